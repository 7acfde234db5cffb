/** How databases, spreadsheets and statistics programs write "no value". */
const MARKS = new RegExp(
  '^(?:\\\\N|[<(]?(?:n[/.]?a\\.?|nan|nat|null|none|nil|undefined|missing|unknown)[>)]?|#[A-Z/0]+[!?]?|' +
    '\\p{Sc}?\\s*[-–—?.:*_]+\\s*\\p{Sc}?|0000-00-00(?: 00:00:00)?)$',
  'iu',
);

/** Whether a cell's bare text stands for no value. */
export function isMissing(text: string): boolean {
  return text === '' || MARKS.test(text);
}
