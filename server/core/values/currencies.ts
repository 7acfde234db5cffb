let names: Set<string> | undefined;

/** Amounts in Chinese, Japanese and Korean end in the currency's name, which is one character. */
const NAMED_IN_FULL = [
  ['ja', 'JPY'],
  ['zh-Hant', 'TWD'],
  ['ko', 'KRW'],
];

/** Abbreviations in daily use that `Intl` has replaced by a code or a sign. */
const CUSTOMARY = ['Fr', 'SFr', 'TL', 'RMB', 'руб', 'грн', 'Dhs', 'S/'];

function currencyIn(locale: string, currency: string, currencyDisplay: 'narrowSymbol' | 'name'): string {
  const format = new Intl.NumberFormat(locale, { style: 'currency', currency, currencyDisplay });
  return format.formatToParts(1).find(({ type }) => type === 'currency')?.value ?? currency;
}

function allNames(): Set<string> {
  const codes = Intl.supportedValuesOf('currency');
  // A currency's code starts with that of its country.
  const home = (code: string): string => new Intl.Locale(`und-${code.slice(0, 2)}`).maximize().baseName;
  const symbols = codes.flatMap((code) =>
    ['en', home(code)].map((one) => currencyIn(one, code, 'narrowSymbol')),
  );
  const inFull = NAMED_IN_FULL.map(([locale, code]) => currencyIn(locale, code, 'name').slice(-1));
  const abbreviations = [...symbols, ...inFull, ...CUSTOMARY].map((name) => name.replace(/\.$/, ''));
  // Only a code is written in capitals alone, so "Ft" and "kr" may have either case but "ft" is a length.
  const capitalized = abbreviations.map((name) => name[0].toUpperCase() + name.slice(1));
  return new Set([...codes, ...abbreviations, ...capitalized]);
}

/** Whether these letters name a currency: an ISO 4217 code, or an abbreviation such as `kr` or `Kč`. */
export function isCurrency(letters: string): boolean {
  names ??= allNames();
  return names.has(letters.replace(/\.$/, ''));
}
