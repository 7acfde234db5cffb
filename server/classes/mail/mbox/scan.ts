import type { Bytes } from '../../../storage/bytes';
import { quickFields, type TellingFields } from '../facts/quick-fields';
import { CR, type HeadText, LF, readHead } from '../mime/lines';
import { isSeparator, SEPARATOR_CONTEXT } from './separator';

const FROM = Buffer.from('From');
const SPACE = 32;
/** Enough to see a blank line before a separator. */
const BEFORE = 3;
const BLOCK = 512 << 10;
/** Messages between two yields. */
const BATCH = 128;

/** How a record starts. */
export interface Opening extends HeadText {
  /** Its `From ` line with the line break; empty if it has none. */
  separator: string;
  fields: TellingFields;
}

/** No separator is longer, though a broken record's first line may be. */
export function separatorAt(bytes: Bytes, start: number, end: number): string {
  const text = bytes.read(start, Math.min(end, start + SEPARATOR_CONTEXT));
  const line = text.toString('latin1', 0, text.indexOf(LF) + 1 || text.length);
  return /^From(?: (?![ \t]*:)|\r?\n)/.test(line) ? line : '';
}

export function readOpening(bytes: Bytes, start = 0, end = bytes.size): Opening {
  const separator = separatorAt(bytes, start, end);
  const { raw, bodyStart, tooLarge } = readHead(bytes, start + separator.length, end);
  return { separator, raw, bodyStart, tooLarge, fields: quickFields(raw) };
}

/** Where the next record starts if a body ends at `end`; undefined unless a separator or the file's end is there. */
function recordAfter(bytes: Bytes, end: number): number | undefined {
  const text = bytes.read(end - 1, end + SEPARATOR_CONTEXT).toString('latin1');
  if (text === '') return undefined;
  const next = 1 + (/^(?:\r?\n){0,2}/.exec(text.slice(1))?.[0].length ?? 0);
  const fits = next === text.length || (text[next - 1] === '\n' && isSeparator(text.slice(next), true));
  return fits ? end - 1 + next : undefined;
}

/**
 * Finds the messages from `from` on, and yields how far it has read. It never asks for the size of
 * `bytes`, which may grow as they are read. A record runs from its separator to the next.
 */
export function* scanMessages(
  bytes: Bytes,
  from: number,
  found: (end: number, opening: Opening) => void,
  blockSize = BLOCK,
): Generator<number, void> {
  const spare = Buffer.allocUnsafe(BEFORE + blockSize + SEPARATOR_CONTEXT);
  let block: Buffer = spare;
  let origin = 0;
  const nearby: Bytes = {
    size: Infinity,
    read: (start, end) =>
      start >= origin && end <= origin + block.length
        ? block.subarray(start - origin, end - origin)
        : bytes.read(start, end),
  };
  let start = from;
  let count = 0;
  const close = (next: number): void => {
    const opening = readOpening(nearby, start, next);
    const stated = opening.bodyStart + Number(opening.fields['content-length'] ?? NaN);
    start = (stated > next && Number.isSafeInteger(stated) && recordAfter(nearby, stated)) || next;
    found(start, opening);
  };
  for (let base = from; ; base += blockSize) {
    origin = Math.max(0, base - BEFORE);
    block = bytes.read(origin, base + blockSize + SEPARATOR_CONTEXT, spare);
    const limit = base + blockSize - origin;
    for (
      let at = block.indexOf(FROM, base - origin);
      at >= 0 && at < limit;
      at = block.indexOf(FROM, at + 1)
    ) {
      if (block[at - 1] !== LF || block[at + FROM.length] > SPACE || origin + at <= start) continue;
      const afterBlankLine = block[at - 2] === LF || (block[at - 2] === CR && block[at - 3] === LF);
      if (isSeparator(block.toString('latin1', at, at + SEPARATOR_CONTEXT), afterBlankLine))
        close(origin + at);
      if (++count % BATCH === 0) yield origin + at;
    }
    if (block.length <= limit) break;
    yield base + blockSize;
  }
  if (origin + block.length > start) close(origin + block.length);
}
