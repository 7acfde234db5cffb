import type { Work } from '../../base/work';
import { type Bytes, bytesOf, readAll } from '../bytes';
import { BLOCK } from '../disk';
import type { Rope } from '../edit/rope';
import type { Entry, RecordFormat } from '../format';
import type { RecordIndex } from '../read/record-index';
import { isPlain } from '../read/records';
import type { Output } from './output';

/** How many records are handled between two yields: one by one, and as a run of a file. */
const BATCH = 256;
const RUN_BATCH = 1 << 16;

export interface WriteOptions {
  /** Fits each record to its new neighbour. Without it, records are written just as they are. */
  format?: Pick<RecordFormat, 'seal'>;
  /** Told of each record that is written on its own, with its number in `index`. */
  onEntry?: (entry: Entry, number: number) => void;
}

/** Writes records, and adds their lengths to `index`. Runs of a file are copied without being looked at. */
export function* writeRecords(
  rope: Rope,
  output: Output,
  index: RecordIndex,
  writing: WriteOptions = {},
): Work {
  let row = 0;
  for (const { source, from, count } of rope.pieces()) {
    let done = 0;
    if (isPlain(source) && count > 1) {
      done = count - 1; // The last has a new neighbour.
      const span = source.span(from, done);
      yield* output.copy(span, (copied) => (row + (done * copied) / span.size) / rope.count);
      yield* copyLengths(source.index, from, done, index);
    }
    const after = row + count < rope.count ? rope.entry(row + count) : undefined;
    for (let entry: Entry | undefined = source.entry(from + done); entry && done < count;) {
      const next: Entry | undefined = ++done < count ? source.entry(from + done) : after;
      // One read serves the seal and the copy.
      const own: Bytes = entry.bytes.size > BLOCK ? entry.bytes : bytesOf(readAll(entry.bytes));
      const bytes: Bytes = writing.format?.seal(own, next?.bytes) ?? own;
      writing.onEntry?.(entry, index.count);
      if (bytes.size > BLOCK || !output.put(readAll(bytes))) yield* output.copy(bytes);
      index.add(bytes.size);
      if (index.count % BATCH === 0) yield (row + done) / rope.count;
      entry = next;
    }
    row += count;
    yield row / rope.count;
  }
}

export function* copyLengths(source: RecordIndex, from: number, count: number, target: RecordIndex): Work {
  for (let start = from; start < from + count; start += RUN_BATCH) {
    target.addMany(source.lengthsOf(start, Math.min(RUN_BATCH, from + count - start)));
    yield;
  }
}
