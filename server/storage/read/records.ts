import { type Bytes, sliceBytes } from '../bytes';
import type { Entry } from '../format';
import { RecordIndex } from './record-index';

/** A list of records that never changes, though it may grow at its end. */
export interface Records {
  readonly count: number;
  entry(index: number): Entry;
}

/** Records that lie one after another in a file. */
export class StoredRecords implements Records {
  constructor(
    readonly bytes: Bytes,
    readonly index = new RecordIndex(0),
  ) {}

  get count(): number {
    return this.index.count;
  }

  /** Its records are just bytes, none of them marked for removal, so runs of them can be handled unseen. */
  get plain(): boolean {
    return true;
  }

  entry(number: number): Entry {
    const start = this.index.start(number);
    return { bytes: sliceBytes(this.bytes, start, start + this.index.length(number)), number };
  }

  span(from: number, count: number): Bytes {
    return sliceBytes(this.bytes, this.index.start(from), this.index.start(from + count));
  }
}

export function isPlain(source: Records): source is StoredRecords {
  return source instanceof StoredRecords && source.plain;
}

/** Each edit keeps one of these, so it is a class, which takes far less memory than a closure. */
class ListedRecords implements Records {
  constructor(private readonly entries: readonly Entry[]) {}

  get count(): number {
    return this.entries.length;
  }

  entry(index: number): Entry {
    return this.entries[index];
  }
}

export function listOf(entries: readonly Entry[]): Records {
  return new ListedRecords(entries);
}

/** Changes each record as it is read, so that a change to a whole file costs nothing until then. */
export function mapped(source: Records, change: (entry: Entry, index: number) => Entry): Records {
  return { count: source.count, entry: (index) => change(source.entry(index), index) };
}

export function picked(source: Records, indexes: Uint32Array): Records {
  return { count: indexes.length, entry: (index) => source.entry(indexes[index]) };
}
