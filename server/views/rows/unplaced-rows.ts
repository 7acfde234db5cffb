import type { Rows } from '../../base/change';

/** Up to this many changed rows are put in their places one by one; for more, all are chosen again. */
export const FEW = 200;

/** The rows of a source that have changed, and that a view still shows where they were. */
export class UnplacedRows {
  private rows = new Set<number>();
  /** They are not listed then. */
  areMany = false;

  get size(): number {
    return this.rows.size;
  }

  has(row: number): boolean {
    return this.rows.has(row);
  }

  add(row: number, count: number): void {
    this.areMany ||= count > FEW;
    for (let offset = 0; offset < count && !this.areMany; offset++) this.rows.add(row + offset);
    this.areMany ||= this.rows.size > FEW;
  }

  /** The source has lost `gone`, and has `inserted` rows in their place. */
  renumber({ row, count, only }: Rows, inserted: number): void {
    if (this.rows.size === 0) return;
    this.areMany ||= only !== undefined;
    const left = [...this.rows].filter((one) => one < row || one >= row + count);
    this.rows = new Set(left.map((one) => (one < row ? one : one + inserted - count)));
  }

  /** Gives each row, and forgets it. */
  *take(): Generator<number, void> {
    for (const row of this.rows) {
      this.rows.delete(row);
      yield row;
    }
  }
}
