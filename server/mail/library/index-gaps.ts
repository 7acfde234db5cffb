import { lowerBound } from '../../base/change';

/**
 * The indexes whose messages a save has removed from the file. A program may be counting on its indexes when the
 * library saves by itself, so the array keeps a gap for each until the program asks for a save.
 */
export class IndexGaps {
  private indexes: number[] = [];

  get count(): number {
    return this.indexes.length;
  }

  has(index: number): boolean {
    return this.indexes[lowerBound(this.indexes, index)] === index;
  }

  /** The row at `index`. For a gap, it is the row that follows. */
  rowAt(index: number): number {
    return index - lowerBound(this.indexes, index);
  }

  indexOf(row: number): number {
    let [low, high] = [0, this.indexes.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.indexes[middle] - middle <= row) low = middle + 1;
      else high = middle;
    }
    return row + low;
  }

  /** These rows have just been removed. */
  add(rows: Uint32Array): void {
    const added = Array.from(rows, (row) => this.indexOf(row));
    this.indexes = this.indexes.concat(added).sort((a, b) => a - b);
  }

  clear(): void {
    this.indexes = [];
  }
}
