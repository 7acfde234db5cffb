import type { Work } from '../../base/work';
import type { Row } from '../row';
import type { Sorter } from './row-sorter';

/** How many comparisons are made between two yields. */
const BATCH = 2000;

/** Sorts rows by comparing the values that they stand for. All those values are in memory meanwhile. */
export class ValueSorter<T> implements Sorter {
  private readonly values: T[] = [];

  constructor(
    private readonly read: (row: Row, index: number) => T,
    private readonly compare: (a: T, b: T) => number,
  ) {}

  add(row: Row, index: number): void {
    this.values.push(this.read(row, index));
  }

  comparingWith(row: Row, index: number): (other: Row, index: number) => number {
    const own = this.read(row, index);
    return (...other) => this.compare(own, this.read(...other));
  }

  /** A merge sort, since the built-in sort cannot pause. */
  *order(): Work<Uint32Array> {
    const { values, compare } = this;
    const size = values.length;
    let [from, to] = [Uint32Array.from(values.keys()), new Uint32Array(size)];
    for (let width = 1; width < size; width *= 2) {
      for (let start = 0; start < size; start += 2 * width) {
        const [middle, end] = [Math.min(start + width, size), Math.min(start + 2 * width, size)];
        for (let at = start, left = start, right = middle; at < end; at++) {
          const first =
            left < middle && (right === end || !(compare(values[from[left]], values[from[right]]) > 0));
          to[at] = from[first ? left++ : right++];
          if (at % BATCH === 0) yield Math.log2(width) / Math.log2(size);
        }
      }
      [from, to] = [to, from];
    }
    return from;
  }
}
