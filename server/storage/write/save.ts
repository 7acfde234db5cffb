import fs from 'node:fs';
import { rowsFrom, runsOf } from '../../base/change';
import { fileError, TieError } from '../../base/errors';
import type { Work } from '../../base/work';
import { type Bytes, joinBytes, sliceBytes } from '../bytes';
import { applySwaps, removals, type Swap, swapsFor } from '../edit/operations';
import type { Rope } from '../edit/rope';
import type { RecordFormat } from '../format';
import type { FileScan } from '../read/file-scan';
import { RecordIndex } from '../read/record-index';
import { isPlain, type Records } from '../read/records';
import { type Writer, writersOf } from '../sharing/writers';
import { writeInPlace } from './in-place';
import type { Output } from './output';
import { checkWritable, replaceFile } from './replace-file';
import { checkNewName } from './windows-names';
import { tryRename, type WritePolicy } from './write-file';
import { copyLengths, writeRecords } from './write-records';

/** A program that appended this lately may well do so again. */
const GROWING_MS = 60_000;
/** A program that appended this lately may be in the middle of a record. */
const WRITING_MS = 2000;

/** What a save is to write. */
export interface SaveContent {
  preamble: Bytes;
  rope: Rope;
  /** Left out where the records need no fitting to their neighbours. */
  format?: Pick<RecordFormat, 'seal'>;
}

/** `rope` is what a save leaves of `edited`. */
export function contentOf(
  { records, format }: FileScan<RecordFormat>,
  rope: Rope,
  edited: Rope,
): SaveContent {
  const preamble = sliceBytes(records.bytes, 0, format.start);
  const leftBehind = rope.count === 0 && edited.count > 0 && format.keptWhenEmptied?.(edited.entry(0));
  // The last record stays as it is if it stays last: another program may be in the middle of writing it.
  const keepsEnd = endsAsRead(rope, records);
  return {
    preamble: leftBehind ? joinBytes([preamble, leftBehind]) : preamble,
    rope,
    format: { seal: (record, next) => (keepsEnd && !next ? record : format.seal(record, next)) },
  };
}

function endsAsRead(rope: Rope, records: Records): boolean {
  if (rope.count === 0) return false;
  const { source, from } = rope.pieceAt(rope.count - 1);
  return source === records && from === records.count - 1;
}

/** Takes the records that are marked for removal out: gives what remains, the swaps that did it, and those that take it back. */
export function* expunge(
  rope: Rope,
  format: RecordFormat,
): Work<{ rope: Rope; made: Swap[]; inverse: Swap[] }> {
  const toRemove: number[] = [];
  let row = 0;
  for (const { source, from, count } of format.expunges ? rope.pieces() : []) {
    for (let at = isPlain(source) ? count : 0; at < count; at++) {
      if (source.entry(from + at).toRemove) toRemove.push(row + at);
      yield;
    }
    row += count;
  }
  const made = removals(runsOf(rowsFrom(toRemove)));
  const removed = applySwaps(rope, made);
  const rewrite =
    toRemove[0] === 0 && removed.rope.count ? format.afterFirstRemoved?.(rope.entry(0)) : undefined;
  if (rewrite === undefined) return { ...removed, made };
  const legacy = swapsFor({ op: 'rewrite', row: 0, count: 1, rewrite }, removed.rope, format);
  const result = applySwaps(removed.rope, legacy);
  return { rope: result.rope, made: [...made, ...legacy], inverse: [...result.inverse, ...removed.inverse] };
}

/** A save fits a record to a new neighbour, as by ending its line. These swaps give it its old bytes back. */
export function* unsealing({ rope, format }: SaveContent): Work<Swap[]> {
  const swaps: Swap[] = [];
  let row = -1;
  for (const { source, from, count } of rope.pieces()) {
    row += count;
    const { bytes } = source.entry(from + count - 1);
    const next = row + 1 < rope.count ? rope.entry(row + 1).bytes : undefined;
    if (format && format.seal(bytes, next).size !== bytes.size)
      swaps.push({ kind: 'update', row, remove: 1, records: rope.slice(row, row + 1) });
    yield;
  }
  return swaps;
}

/** Writes all of `content`, and gives its index. */
export function* writeContent(content: SaveContent, output: Output): Work<RecordIndex> {
  const index = new RecordIndex(content.preamble.size);
  yield* output.copy(content.preamble);
  yield* writeRecords(content.rope, output, index, content);
  return index;
}

export interface OverwriteOptions {
  policy: WritePolicy;
  /** The file on the disk is no longer the one that was read, and the user has chosen to write over it. */
  isForeign: boolean;
  /** It is called at the last moment, and may throw. */
  ready: () => void;
}

/** Writes `content` over the file that was read, and gives its index. */
export function* saveOver(
  reading: FileScan<RecordFormat>,
  content: SaveContent,
  how: OverwriteOptions,
): Work<RecordIndex> {
  const { policy, isForeign, ready } = how;
  const { bytes } = reading;
  const { path } = bytes;
  let index = new RecordIndex(0);
  function* writeAll(output: Output): Work {
    index = yield* writeContent(content, output);
  }
  try {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    if (!stats) {
      checkNewName(path);
      const confirm = (): boolean => {
        ready();
        return !fs.existsSync(path);
      };
      const isCreated = yield* replaceFile(path, writeAll, { confirm });
      return isCreated ? index : yield* saveOver(reading, content, how);
    }
    checkWritable(path, stats);
    const size = isForeign ? stats.size : bytes.size;
    const writers = writersOf(path, stats).found;
    const growing = performance.now() - bytes.grewAt < GROWING_MS;
    if (!writers.length && !growing && (yield* tryRename(path, writeAll, { size, policy, ready })))
      return index;

    // A program that takes the dot lock writes whole records, and looks for the end of the file each time.
    const isGuarded = typeof policy.lock === 'object';
    if (!isGuarded && !isForeign) checkLastRecord(reading, content.rope, writers);
    const kept = isForeign ? 0 : recordsKept(reading, content);
    index = new RecordIndex(content.preamble.size);
    yield* copyLengths(reading.records.index, 0, kept, index);
    yield* writeInPlace(
      path,
      kept ? (output) => writeRecords(content.rope.slice(kept), output, index, content) : writeAll,
      {
        start: kept ? index.end : 0,
        size,
        growing: growing && !isGuarded,
        original: isForeign ? undefined : bytes,
        ready: (end) => {
          if (!isGuarded && end !== size) checkOffsets(path, writers);
          ready();
        },
      },
    );
    return index;
  } catch (error) {
    throw fileError('save', path, error);
  }
}

/** How many records at the start of the file need not be written again. */
function recordsKept({ records }: FileScan<RecordFormat>, { rope }: SaveContent): number {
  const [first] = rope.pieces();
  // The last of the run has a new neighbour.
  return first?.source === records && first.from === 0 ? first.count - 1 : 0;
}

/** Refuses to put anything between the two halves of a record that is being written. */
function checkLastRecord(
  { bytes, records, format }: FileScan<RecordFormat>,
  rope: Rope,
  writers: Writer[],
): void {
  const isActive = writers.length > 0 || performance.now() - bytes.grewAt < WRITING_MS;
  if (!isActive || !format.appendable || records.count === 0 || endsAsRead(rope, records)) return;
  const last = records.entry(records.count - 1).bytes;
  if (format.seal(last, last).size === last.size) return;
  throw new TieError(
    `Cannot save ${bytes.path}: another program has not finished writing its last record. ` +
      'Try again when it has, or use Save As.',
    { code: 'grown' },
  );
}

/** After `program > file`, the program would write into the middle of a longer file, or past the end of a shorter. */
function checkOffsets(path: string, writers: Writer[]): void {
  const writer = writers.find(({ keepsOffset }) => keepsOffset);
  if (!writer) return;
  throw new TieError(
    `Cannot save ${path}: ${writer.program} (process ${writer.pid}) is writing to it, and would go on at the ` +
      'wrong place if its size changed. Stop that program, or use Save As.',
    { code: 'locked' },
  );
}
