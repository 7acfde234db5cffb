const BREAK = /\r\n|\r|\n/g;

/**
 * A text box turns every line break into LF. This gives `typed` the breaks of `old` again: each that is
 * still there as it was, and new ones like the first.
 */
export function withBreaksOf(old: string, typed: string): string {
  const breaks: string[] = old.match(BREAK) ?? [];
  if (breaks.every((one) => one === '\n')) return typed;
  const before = old.split(BREAK);
  const after = typed.split('\n');
  let same = 0;
  while (same < before.length && before[same] === after[same]) same++;
  const shift = before.length - after.length;
  // Breaks above the first changed line count from the top, and the others from the bottom.
  const breakAfter = (line: number): string => {
    if (line < same) return breaks[line] ?? breaks[0];
    return line + shift >= same ? (breaks[line + shift] ?? breaks[0]) : breaks[0];
  };
  return after.map((text, line) => (line < after.length - 1 ? text + breakAfter(line) : text)).join('');
}
