export type DecimalMark = '.' | ',';

const SIGN = '[-+\u2212]';
const UNIT = '(?:[A-Z]{0,2}\\p{Sc}|%|USD|EUR|GBP|CHF|JPY|kr\\.?|zł)';
const DIGITS = "\\d(?:[\\d.,'’]|\\s(?=\\d{3}(?!\\d)))*|[.,]\\d+";
const NUMBER = new RegExp(
  `^(\\()?(${SIGN})?(?:${UNIT}\\s?)?(${SIGN})?(${DIGITS})([eE][-+]?\\d+)?(?:\\s?${UNIT})?(\\)|-)?$`,
  'u',
);
const LONGEST = 400;

const FORMS: Record<DecimalMark, RegExp> = {
  '.': /^(?:\d*|[1-9]\d{0,2}(?:(?:,\d\d)*,\d{3})+|[1-9]\d{0,2}(?:['’\s]\d{3})+)(?:\.\d*)?$/,
  ',': /^(?:\d*|[1-9]\d{0,2}(?:[.'’\s]\d{3})+)(?:,\d+)?$/,
};

const POWERS = Array.from({ length: 16 }, (_, power) => 10 ** power);

/** Digits with at most a minus and a decimal mark, which is nearly every number in a table. NaN for the rest. */
function plain(text: string, mark: number): number {
  const { length } = text;
  const start = text.charCodeAt(0) === 45 ? 1 : 0;
  if (length > 15 || length === start) return NaN;
  let whole = 0;
  let point = -1;
  for (let at = start; at < length; at++) {
    const code = text.charCodeAt(at);
    if (code >= 48 && code <= 57) whole = whole * 10 + (code - 48);
    else if (code === mark && point < 0 && at < length - 1) point = at;
    else return NaN;
  }
  // Both are exact, so the quotient is the double that the digits stand for.
  const value = point < 0 ? whole : whole / POWERS[length - 1 - point];
  return start ? -value : value;
}

function partsOf(text: string): RegExpExecArray | undefined {
  const parts = text.length > LONGEST ? null : NUMBER.exec(text.trim());
  return parts && (parts[1] === '(') === (parts[6] === ')') ? parts : undefined;
}

/** The decimal marks under which the text is a number: none, one, or both. */
export function decimalMarks(text: string): DecimalMark[] {
  const digits = partsOf(text)?.[4];
  return digits === undefined ? [] : (['.', ','] as const).filter((mark) => FORMS[mark].test(digits));
}

/**
 * Reads `1,234.56`, `1.234,56`, `$5`, `12%` (as 12), `(5)` and `1e5`; NaN for anything else.
 * `preferred` settles a number such as `1,234`, which can be read both ways.
 */
export function parseNumber(text: string, preferred: DecimalMark = '.'): number {
  const quick = plain(text, preferred === '.' ? 46 : 44);
  if (!Number.isNaN(quick) || text === '') return quick;
  const parts = partsOf(text);
  if (!parts) return NaN;
  const [, , before, after, digits, exponent = '', trailing] = parts;
  const mark = ([preferred, preferred === '.' ? ',' : '.'] as const).find((one) => FORMS[one].test(digits));
  if (!mark) return NaN;
  const value = Number(digits.replace(mark === '.' ? /[^\d.]/g : /[^\d,]/g, '').replace(',', '.') + exponent);
  return trailing || (before ?? after ?? '+') !== '+' ? -value : value;
}
