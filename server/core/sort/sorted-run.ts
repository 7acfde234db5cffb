/**
 * A run is some neighbouring rows in their order, as 32-bit words. Each entry is a row, a head, and what its key does
 * not share with the key before it. The head has the number of shared words in its upper half, and that of the others
 * in its lower one. A row that ties with the one before it has a head of 0.
 */
import type { Work } from '../../base/work';
import type { KeyStore } from './key-store';

export const HEAD_WORDS = 2;
export const SHARED_SHIFT = 16;
/** Rows between two yields. */
const BATCH = 1 << 14;
/** So many keys are fetched together. They must still be in the processor's nearest cache when they are written. */
const FETCHED = 256;

class RunWriter {
  size = 0;
  /** The place of the last key. */
  private last = -1;
  private readonly fetched = {
    places: new Int32Array(FETCHED),
    rows: new Int32Array(FETCHED),
    lengths: new Int32Array(FETCHED),
  };

  constructor(
    private readonly keys: KeyStore,
    private readonly places: Uint32Array,
    private readonly rows: Uint32Array,
    private readonly run: Int32Array,
  ) {}

  add(order: Uint32Array): void {
    for (let from = 0; from < order.length; from += FETCHED) {
      const count = Math.min(FETCHED, order.length - from);
      this.fetch(order, from, count);
      this.write(count);
    }
  }

  /** In a loop where no read waits for another, the processor fetches many at once. */
  private fetch(order: Uint32Array, from: number, count: number): void {
    const { keys, places, rows, fetched } = this;
    for (let item = 0; item < count; item++) {
      fetched.places[item] = places[order[from + item]];
      fetched.rows[item] = rows[order[from + item]];
    }
    for (let item = 0; item < count; item++) fetched.lengths[item] = keys.length(fetched.places[item]);
  }

  private write(count: number): void {
    const { keys, run } = this;
    const { places, rows, lengths } = this.fetched;
    let { size, last } = this;
    for (let item = 0; item < count; item++) {
      const place = places[item];
      const length = lengths[item];
      const shared = last < 0 ? 0 : keys.mismatch(place, last);
      run[size++] = rows[item];
      run[size++] = shared === length ? 0 : (shared << SHARED_SHIFT) | (length - shared);
      for (let depth = shared; depth < length; depth++) run[size++] = keys.word(place, depth);
      last = place;
    }
    this.size = size;
    this.last = last;
  }
}

/** Gives a view of `spare`, or of a larger array. */
export function* packRun(
  keys: KeyStore,
  places: Uint32Array,
  rows: Uint32Array,
  order: Uint32Array,
  spare?: Int32Array,
): Work<Int32Array> {
  const most = order.length * HEAD_WORDS + keys.words;
  const run = spare && spare.length >= most ? spare : new Int32Array(most);
  const writer = new RunWriter(keys, places, rows, run);
  for (let from = 0; from < order.length; from += BATCH) {
    writer.add(order.subarray(from, from + BATCH));
    yield;
  }
  return run.subarray(0, writer.size);
}
