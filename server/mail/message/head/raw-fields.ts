/** The fast path to a few fields of a head: they are found in its text, and no object is made for the others. */

const [TAB, SPACE, COLON] = [9, 32, 58];
/** As many blanks may stand between a name and its colon. */
const MAX_BLANKS = 99;

/** Where the field that starts at `start` ends, with its continuation lines and its line break. */
export function fieldEnd(raw: string, start: number): number {
  let end = start;
  let next: number;
  do {
    end = raw.indexOf('\n', end) + 1 || raw.length;
    next = end < raw.length ? raw.charCodeAt(end) : 0;
  } while (next === SPACE || next === TAB);
  return end;
}

export function fieldStarts(raw: string): number[] {
  const starts: number[] = [];
  for (let start = 0; start < raw.length; start = fieldEnd(raw, start)) starts.push(start);
  return starts;
}

/** Where the body starts if the field at `start` has this name, which is in lower case; else 0. */
export function bodyOfNamed(raw: string, start: number, name: string): number {
  if (start + name.length >= raw.length) return 0;
  for (let at = 0; at < name.length; at++) {
    const code = raw.charCodeAt(start + at);
    if ((code >= 65 && code <= 90 ? code + 32 : code) !== name.charCodeAt(at)) return 0;
  }
  for (let at = start + name.length, last = Math.min(raw.length - 1, at + MAX_BLANKS); at <= last; at++) {
    const code = raw.charCodeAt(at);
    if (code !== SPACE && code !== TAB) return code === COLON ? at + 1 : 0;
  }
  return 0;
}

/** A body on one line. */
export function unfold(body: string): string {
  const text = body.trim();
  if (!text.includes('\n')) return text;
  return text
    .split('\n')
    .map((line) => line.trim())
    .join(' ');
}
