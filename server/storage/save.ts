import fs from 'node:fs';
import { dirname } from 'node:path';
import { rowsFrom, runsOf } from '../base/change';
import { codeOf, fileError } from '../base/errors';
import type { Work } from '../base/work';
import { type Bytes, joinBytes, sliceBytes } from './bytes';
import { isWritable } from './disk';
import type { DotLock } from './dot-lock';
import type { RecordFormat } from './format';
import { writeInPlace } from './in-place';
import { applySwaps, removals, type Swap, swapsFor } from './operations';
import type { Output } from './output';
import type { Reading } from './reading';
import { RecordIndex } from './record-index';
import { isPlain } from './records';
import type { Rope } from './rope';
import { checkWritable, writeFile } from './write-file';
import { copyLengths, writeRecords } from './write-records';

export interface WritePolicy {
  /**
   * `replace` writes a new file and renames it; `inplace` rewrites from the first change on; `either` does
   * the second where the first is not possible. Unset, it is in place only to keep hard links or the owner.
   */
  method?: 'replace' | 'inplace' | 'either';
  lock?: DotLock;
}

/** What a save is to write. */
export interface Content {
  preamble: Bytes;
  rope: Rope;
  /** Left out where the records need no fitting to their neighbours. */
  format?: Pick<RecordFormat, 'seal'>;
}

/** `rope` is what a save leaves of `edited`. */
export function contentOf({ records, format }: Reading<RecordFormat>, rope: Rope, edited: Rope): Content {
  const preamble = sliceBytes(records.bytes, 0, format.start);
  const remains = rope.count === 0 && edited.count > 0 && format.remains?.(edited.entry(0));
  return { preamble: remains ? joinBytes([preamble, remains]) : preamble, rope, format };
}

/** Takes the doomed records out: gives what remains, the swaps that did it, and those that take it back. */
export function* expunge(
  rope: Rope,
  format: RecordFormat,
): Work<{ rope: Rope; made: Swap[]; inverse: Swap[] }> {
  const doomed: number[] = [];
  let row = 0;
  for (const { source, from, count } of format.expunges ? rope.pieces() : []) {
    for (let at = isPlain(source) ? count : 0; at < count; at++) {
      if (source.entry(from + at).doomed) doomed.push(row + at);
      yield;
    }
    row += count;
  }
  const made = removals(runsOf(rowsFrom(doomed)));
  const removed = applySwaps(rope, made);
  const rewrite = doomed[0] === 0 && removed.rope.count ? format.bequeath?.(rope.entry(0)) : undefined;
  if (rewrite === undefined) return { ...removed, made };
  const legacy = swapsFor({ op: 'rewrite', row: 0, count: 1, rewrite }, removed.rope, format);
  const result = applySwaps(removed.rope, legacy);
  return { rope: result.rope, made: [...made, ...legacy], inverse: [...result.inverse, ...removed.inverse] };
}

/** A save fits a record to a new neighbour, as by ending its line. These swaps give it its old bytes back. */
export function* unsealing(rope: Rope, format: RecordFormat): Work<Swap[]> {
  const swaps: Swap[] = [];
  let row = -1;
  for (const { source, from, count } of rope.pieces()) {
    row += count;
    const { bytes } = source.entry(from + count - 1);
    const next = row + 1 < rope.count ? rope.entry(row + 1).bytes : undefined;
    if (format.seal(bytes, next).size !== bytes.size)
      swaps.push({ kind: 'update', row, remove: 1, records: rope.slice(row, row + 1) });
    yield;
  }
  return swaps;
}

/** Writes a whole new file, and gives its index. */
export function* writeContent(
  path: string,
  content: Content,
  options?: Parameters<typeof writeFile>[2],
): Work<RecordIndex> {
  const index = new RecordIndex(content.preamble.size);
  function* write(output: Output): Work {
    yield* output.copy(content.preamble);
    yield* writeRecords(content.rope, output, index, content);
  }
  yield* writeFile(path, write, options);
  return index;
}

/** Writes `content` over the file that was read. `ready` is called at the last moment, and may throw. */
export function* saveOver(
  reading: Reading<RecordFormat>,
  content: Content,
  { method }: WritePolicy,
  ready: () => void,
): Work<RecordIndex> {
  const { path } = reading.bytes;
  try {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    if (stats) checkWritable(path, stats);
    const inPlace =
      method === 'inplace' ||
      (method !== 'replace' && (stats?.nlink ?? 1) > 1) ||
      (method === 'either' && !isWritable(dirname(path)));
    if (!stats || !inPlace) {
      try {
        return yield* writeContent(path, content, {
          keepOwner: method !== 'replace',
          commit: (rename) => replaceOpenFile(reading, ready, rename),
        });
      } catch (error) {
        if (codeOf(error) !== 'owner') throw error;
      }
    }
    return yield* saveInPlace(reading, content, ready);
  } catch (error) {
    throw fileError('save', path, error);
  }
}

function replaceOpenFile({ bytes }: Reading<RecordFormat>, ready: () => void, rename: () => void): void {
  ready();
  if (process.platform !== 'win32') return rename();
  // Windows does not rename over a file that is open.
  bytes.whileClosed(rename);
}

function* saveInPlace(
  reading: Reading<RecordFormat>,
  content: Content,
  ready: () => void,
): Work<RecordIndex> {
  const { rope, preamble } = content;
  const { records, bytes } = reading;
  const [first] = rope.pieces();
  // Nothing can be kept of a file that another program has changed.
  const sameStart = first?.source === records && first.from === 0 && bytes.compare() === 'same';
  const kept = sameStart ? first.count - 1 : 0;
  const index = new RecordIndex(preamble.size);
  yield* copyLengths(records.index, 0, kept, index);
  const start = kept ? index.end : 0;
  function* write(output: Output): Work {
    if (!kept) yield* output.copy(preamble);
    yield* writeRecords(rope.slice(kept), output, index, content);
  }
  yield* writeInPlace(bytes, start, write, ready);
  return index;
}
