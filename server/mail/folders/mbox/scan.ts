import type { Bytes } from '../../../storage/bytes';
import { isSeparator, SEPARATOR_CONTEXT } from '../../message/from-line';
import { CR, LF } from '../../message/mime/lines';
import { readRecordStart, type RecordStart } from '../../summary/record-start';
import { LOOKBEHIND_BYTES, plainSearch, type SeparatorSearch } from './separator-search';

const SPACE = 32;
/** Messages between two yields. */
const BATCH = 128;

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
 * `bytes`, which may grow as they are read. A record runs from its separator to the next. The scan ends with
 * the first record that reaches `until`.
 */
export function* scanMessages(
  bytes: Bytes,
  from: number,
  found: (end: number, recordStart: RecordStart) => void,
  { until = Infinity, search = plainSearch() }: { until?: number; search?: SeparatorSearch } = {},
): Generator<number, void> {
  const { blockSize, spare } = search;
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
    const recordStart = readRecordStart(nearby, start, next);
    const stated = recordStart.bodyStart + Number(recordStart.fields['content-length'] ?? NaN);
    start = (stated > next && Number.isSafeInteger(stated) && recordAfter(nearby, stated)) || next;
    found(start, recordStart);
  };
  for (let base = from; ; base += blockSize) {
    origin = Math.max(0, base - LOOKBEHIND_BYTES);
    block = bytes.read(origin, base + blockSize + SEPARATOR_CONTEXT, spare);
    const limit = base + blockSize - origin;
    for (let at = search.next(block, base - origin); at >= 0 && at < limit; at = search.next(block, at + 1)) {
      if (block[at - 1] !== LF || block[at + 'From'.length] > SPACE || origin + at <= start) continue;
      const afterBlankLine = block[at - 2] === LF || (block[at - 2] === CR && block[at - 3] === LF);
      if (isSeparator(block.toString('latin1', at, at + SEPARATOR_CONTEXT), afterBlankLine))
        close(origin + at);
      if (start >= until) return;
      if (++count % BATCH === 0) yield origin + at;
    }
    if (block.length <= limit) break;
    yield base + blockSize;
  }
  if (origin + block.length > start) close(origin + block.length);
}
