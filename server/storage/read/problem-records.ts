import { type Change, followRow } from '../../base/change';

/** Enough to work through by hand; a query finds the rest. */
export const MAX_PROBLEM_RECORDS = 1000;

/** The records that may have a problem: those that the scan doubted, and those changed since. */
export class ProblemRecords {
  /** How many the scan found, those past the limit included. */
  found = 0;
  /** False once a record that may have a problem is not among `rows`. */
  exhaustive = true;
  private doubted = new Set<number>();
  private touched = new Set<number>();

  /** No row after this one is among them, so a change further down moves none. */
  private last = -1;

  get rows(): number[] {
    return [...new Set([...this.doubted, ...this.touched])].sort((a, b) => a - b);
  }

  add(row: number): void {
    this.found++;
    this.last = Math.max(this.last, row);
    if (this.doubted.size < MAX_PROBLEM_RECORDS) this.doubted.add(row);
    else this.exhaustive = false;
  }

  /** A record that was looked at: one that has a problem stays, even if its next edit is far off. */
  settle(row: number, hasProblem: boolean): void {
    this.touched.delete(row);
    this.last = Math.max(this.last, row);
    if (!hasProblem) this.doubted.delete(row);
    else if (this.doubted.size < MAX_PROBLEM_RECORDS) this.doubted.add(row);
  }

  follow(change: Change): void {
    if (change.kind === 'status') return;
    if (change.kind === 'reset') {
      this.exhaustive = false;
      return;
    }
    if (change.kind === 'splice' && change.row <= this.last) {
      const moved = (rows: Set<number>): Set<number> =>
        new Set([...rows].flatMap((row) => followRow(row, change) ?? []));
      if (this.doubted.size) this.doubted = moved(this.doubted);
      if (this.touched.size) this.touched = moved(this.touched);
      this.last += change.inserted;
    }
    const count = change.kind === 'splice' ? change.inserted : change.count;
    if (this.touched.size + count > MAX_PROBLEM_RECORDS) {
      this.exhaustive = false;
      return this.touched.clear();
    }
    this.last = Math.max(this.last, change.row + count - 1);
    for (let row = change.row; row < change.row + count; row++) this.touched.add(row);
  }
}
