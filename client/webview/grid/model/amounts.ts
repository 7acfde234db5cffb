const SIGN = '[-+−–]';
const UNIT = '(?:\\p{Sc}|%|[A-Z]{3}|CR|DR|kr\\.?|zł|Kč|Ft)';
const DIGITS = "\\d[\\d.,'’\\s]*(?:[eE][-+]?\\d+)?";
const AMOUNT = new RegExp(
  `^\\(?${SIGN}?\\s?(?:\\p{Sc}\\s?|[A-Z]{3}\\s)?${SIGN}?${DIGITS}${SIGN}?\\s?${UNIT}?\\)?$`,
  'u',
);
const DOTTED_DATE = /^\d+\.\s?\d\d?\.\s?\d/;

/** It only decides how a column is aligned. What a cell is worth is the server's to say. */
export function looksLikeAmount(text: string): boolean {
  const bare = text.trim();
  return AMOUNT.test(bare) && !DOTTED_DATE.test(bare);
}
