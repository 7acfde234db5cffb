import type { Bytes } from '../../../storage/bytes';
import { MAX_HEAD } from '../../limits';

export const LF = 10;
export const CR = 13;
/** Bodies are read in pieces of this size, however large they are. */
export const CHUNK = 1 << 20;

/** Old Mac files end their lines with CR alone. This shows them with LF, at the same offsets. */
export function withLineFeeds(bytes: Bytes): Bytes {
  return {
    get size() {
      return bytes.size;
    },
    read: (start, end) => replaceByte(bytes.read(start, end), CR, LF),
  };
}

export function replaceByte(bytes: Buffer, from: number, to: number): Buffer {
  const copy = Buffer.from(bytes);
  for (let at = copy.indexOf(from); at >= 0; at = copy.indexOf(from, at + 1)) copy[at] = to;
  return copy;
}

/** Pieces that end where a line does, unless a line is longer than a piece. */
export function* lineChunks(bytes: Bytes, size = CHUNK): Generator<Buffer, void> {
  for (let start = 0; start < bytes.size;) {
    const chunk = bytes.read(start, start + size);
    const end = start + size >= bytes.size ? chunk.length : chunk.lastIndexOf(LF) + 1 || chunk.length;
    yield chunk.subarray(0, end);
    start += end || size;
  }
}

/** The length of the line break that ends at `end`. */
export function breakBefore(bytes: Bytes, end: number, limit = 0): number {
  const tail = bytes.read(Math.max(limit, end - 2), end);
  if (tail.at(-1) !== LF) return 0;
  return tail.at(-2) === CR ? 2 : 1;
}

export interface HeadText {
  /** The fields, a character a byte, without the blank line after them. */
  raw: string;
  bodyStart: number;
  /** It has no end within the limit; the rest counts as body. */
  tooLarge?: boolean;
}

/** Most heads are no longer. */
const FIRST_READ = 2048;
const FIELD = /^[!-9;-~][ -9;-~\t]{0,200}:/m;

/** Finds the head that starts at `start`. Text with no field before its first blank line has none. */
export function readHead(bytes: Bytes, start = 0, end = bytes.size): HeadText {
  for (let length = FIRST_READ; ; length *= 8) {
    const text = bytes.read(start, Math.min(end, start + Math.min(length, MAX_HEAD))).toString('latin1');
    const whole = start + text.length >= end;
    const empty = /^\r?\n/.exec(text);
    // A file may be cut off between the CR and the LF of the blank line.
    const blank = empty ?? /\n\r?\n/.exec(text) ?? (whole && text.endsWith('\r') ? /\n\r$/.exec(text) : null);
    if (!blank && !whole && length < MAX_HEAD) continue;
    let cut = text.length;
    if (blank) cut = empty ? 0 : blank.index + 1;
    const raw = text.slice(0, blank || whole ? cut : text.lastIndexOf('\n') + 1 || cut);
    if (raw !== '' && !FIELD.test(raw)) return { raw: '', bodyStart: start };
    if (blank) return { raw, bodyStart: start + blank.index + blank[0].length };
    return { raw, bodyStart: start + raw.length, tooLarge: !whole };
  }
}
