import { NumberList } from '../../core/number-list';
import { type Row, textOf } from '../../core/row';

/** A hash of 64 bits for each row, in two halves. Two rows with the same hash are taken to be the same. */
export class RowHashes {
  readonly highs = new NumberList();
  readonly lows = new NumberList();
  /** The hash of the row that was last read. */
  high = 0;
  low = 0;

  /** `columns` are those that are compared, of `width`. With `asWritten`, a record need not be cut into cells. */
  constructor(
    private readonly columns: readonly number[],
    private readonly width: number,
    private readonly asWritten: boolean,
  ) {}

  get size(): number {
    return this.highs.size;
  }

  read(row: Row): void {
    const written = this.asWritten ? row.written?.() : undefined;
    this.high = written === undefined ? 0x2545f491 : 0x6a09e667;
    this.low = 0x3c6ef372;
    if (written !== undefined) return this.mix(written);
    const cells = row.cells();
    for (const column of this.columns) this.mix(textOf(cells[column] ?? null));
    for (let column = this.width; column < cells.length; column++) this.mix(textOf(cells[column]));
  }

  add(row: Row): void {
    this.read(row);
    this.highs.push(this.high);
    this.lows.push(this.low);
  }

  /** Whether row `index` has the hash that `other` last read. */
  matches(index: number, other: RowHashes): boolean {
    return this.highs.items[index] === other.high >>> 0 && this.lows.items[index] === other.low >>> 0;
  }

  private mix(text: string): void {
    const { length } = text;
    let high = Math.imul(this.high ^ length, 0x9e3779b1);
    let low = Math.imul(this.low + length, 0x27d4eb2f);
    for (let at = 0; at < length; at += 2) {
      const pair = text.charCodeAt(at) | (at + 1 < length ? text.charCodeAt(at + 1) << 16 : 0);
      high = Math.imul(high ^ (high >>> 15) ^ pair, 0x85ebca6b);
      low = Math.imul(((low << 13) | (low >>> 19)) + pair, 0xc2b2ae35);
    }
    this.high = high ^ (high >>> 16);
    this.low = low ^ (low >>> 14);
  }
}
