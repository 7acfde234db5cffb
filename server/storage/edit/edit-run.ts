import type { Bytes } from '../bytes';
import type { Entry } from '../format';
import type { EditedRecords } from './edited-records';
import { Rope } from './rope';

/** A run goes on past this many untouched records, which it copies. */
const MAX_GAP = 8;
/** It holds no record larger than this. */
export const MAX_RUN_RECORD = 64 << 10;

/**
 * Edits that move forward through a file, as those of a program's loop do. They become one piece of the rope, so
 * that a store to every row costs little time and no memory. They cannot be undone.
 */
export class EditRun {
  /** The run stands in the place of this many records of `below`, from `start` on. */
  private removed = 0;
  private readonly first: number;
  /** The run's last record is kept apart, as the next store often goes to the same row. */
  private last?: Entry;

  constructor(
    private readonly below: Rope,
    private readonly start: number,
    private readonly store: EditedRecords,
  ) {
    this.first = store.count;
  }

  /** The row after the run's last. */
  private get end(): number {
    return this.start + this.store.count - this.first + (this.last ? 1 : 0);
  }

  /** The number of records with the run laid over them. */
  get count(): number {
    return this.below.count - this.removed + this.end - this.start;
  }

  entry(row: number): Entry {
    const { start, end, last } = this;
    if (row >= end) return this.below.entry(row - end + start + this.removed);
    if (last && row === end - 1) return last;
    return row < start ? this.below.entry(row) : this.store.entry(this.first + row - start);
  }

  /** Gives false, and changes no record, if the splice does not continue the run. */
  splice(row: number, remove: number, records: readonly Bytes[]): boolean {
    let rest = remove;
    if (this.last && row === this.end - 1 && remove > 0) {
      this.last = undefined;
      rest--;
    } else if (row < this.end || row > this.end + MAX_GAP) return false;
    while (this.end < row) {
      const { bytes } = this.entry(this.end);
      if (bytes.size > MAX_RUN_RECORD) return false;
      this.append(bytes);
      this.removed++;
    }
    this.removed += rest;
    for (const bytes of records) this.append(bytes);
    return true;
  }

  /** Ends the run. */
  toRope(): Rope {
    this.storeLast();
    return this.below.splice(this.start, this.removed, Rope.of(this.store, this.first));
  }

  private append(bytes: Bytes): void {
    this.storeLast();
    this.last = { bytes, edited: true };
  }

  private storeLast(): void {
    if (this.last) this.store.add(this.last.bytes);
    this.last = undefined;
  }
}
