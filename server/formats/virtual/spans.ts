/** Where each value lies in a file. Changes at either end take constant time. */
export class Spans {
  size = 0;
  /** The sum of the lengths. */
  bytes = 0;
  /** An offset and a length for each value, with free room on both sides. */
  private pairs = new Float64Array(0);
  private head = 0;

  offset(index: number): number {
    return this.pairs[this.head + 2 * index];
  }

  length(index: number): number {
    return this.pairs[this.head + 2 * index + 1];
  }

  set(index: number, offset: number, length: number): void {
    this.pairs[this.head + 2 * index] = offset;
    this.pairs[this.head + 2 * index + 1] = length;
    this.bytes += length;
  }

  /** Leaves `inserted` places, each of which must then be `set`. It moves whichever side is shorter. */
  splice(start: number, remove: number, inserted: number): void {
    for (let index = start; index < start + remove; index++) this.bytes -= this.length(index);
    const growth = 2 * (inserted - remove);
    const front = start < this.size - start - remove;
    if (growth > (front ? this.head : this.pairs.length - this.head - 2 * this.size)) this.widen(growth);
    const { pairs, head } = this;
    const tail = head + 2 * (start + remove);
    if (growth && front) {
      this.head -= growth;
      pairs.copyWithin(this.head, head, head + 2 * start);
    } else if (growth) pairs.copyWithin(tail + growth, tail, head + 2 * this.size);
    this.size += inserted - remove;
  }

  private widen(growth: number): void {
    const used = this.pairs.subarray(this.head, this.head + 2 * this.size);
    this.head = this.size + growth + 16;
    this.pairs = new Float64Array(used.length + 2 * this.head);
    this.pairs.set(used, this.head);
  }
}
