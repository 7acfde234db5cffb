import { TieError } from '../../base/errors';
import { NumberList } from '../../base/number-list';
import type { StoreEach } from '../edits';
import type { Cell } from '../row';

/** The new values wait in memory until they are saved. */
const MAX_BYTES = 1 << 30;

/** Gathers new values for one column of many rows, packed, so that they can be stored as one edit. */
export class ColumnValues {
  private readonly rows = new NumberList();
  private readonly starts = new NumberList();
  private values = Buffer.allocUnsafe(1024);
  private used = 0;

  constructor(readonly column: number) {}

  get size(): number {
    return this.rows.size;
  }

  add(row: number, value: Cell): void {
    const line = `${JSON.stringify(value)}\n`;
    this.reserve(this.used + line.length * 3);
    this.rows.push(row);
    this.starts.push(this.used);
    this.used += this.values.write(line, this.used);
  }

  private reserve(bytes: number): void {
    if (bytes <= this.values.length) return;
    if (bytes > MAX_BYTES)
      throw new TieError(
        'One step cannot store more than 1 GB of new values. Do it for fewer rows at a time.',
      );
    const larger = Buffer.allocUnsafe(Math.min(MAX_BYTES, bytes * 2));
    this.values.copy(larger, 0, 0, this.used);
    this.values = larger;
  }

  /** No edit if there are no values. */
  get edits(): StoreEach[] {
    const { column, rows, starts, values, used } = this;
    if (rows.size === 0) return [];
    return [
      { op: 'storeEach', column, rows: rows.all, starts: starts.all, values: values.subarray(0, used) },
    ];
  }
}
