const OTHER_DIGIT = /(?![0-9])\p{Nd}/u;
/** Right-to-left locales put these around a sign or a currency. */
const DIRECTION_MARKS = /[\u200e\u200f\u061c]/g;

let western: Map<string, string> | undefined;

function westernForms(): Map<string, string> {
  const forms = new Map([
    ['．', '.'],
    ['，', ','],
    ['－', '-'],
  ]);
  for (const numberingSystem of Intl.supportedValuesOf('numberingSystem')) {
    const format = new Intl.NumberFormat('en', { numberingSystem });
    for (let digit = 0; digit < 10; digit++) forms.set(format.format(digit), String(digit));
    for (const { type, value } of format.formatToParts(1234.5)) {
      if (type === 'decimal' && value > '~') forms.set(value, '.');
      if (type === 'group' && value > '~') forms.set(value, ',');
    }
  }
  return forms;
}

/** The text with 0 to 9 for the digits of any other script, and a dot and a comma for that script's separators. */
export function westernDigits(text: string): string {
  if (!/[^\0-\xff]/.test(text)) return text;
  const unmarked = text.replace(DIRECTION_MARKS, '');
  if (!OTHER_DIGIT.test(unmarked)) return unmarked;
  western ??= westernForms();
  const forms = western;
  return Array.from(unmarked, (character) => forms.get(character) ?? character).join('');
}
