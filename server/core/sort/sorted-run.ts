/**
 * A run is some neighbouring rows in their order, as 32-bit words. Each entry is a row, a head, and what its key does
 * not share with the key before it. The head has the number of shared words in its upper half, and that of the others
 * in its lower one. A row that ties with the one before it has a head of 0.
 */
import type { Work } from '../../base/work';
import type { KeyStore } from './key-store';

export const HEAD_WORDS = 2;
export const SHARED_SHIFT = 16;

export interface PackedRun {
  words: Int32Array<ArrayBuffer>;
  rows: number;
}

/** Fills an array with a run's words from `from` on. */
export type ReadWords = (from: number, into: Int32Array) => void;

/** A run in memory or on the disk. */
export interface StoredRun {
  /** The number of the row that its rows count from. */
  base: number;
  /** The number of its words. */
  size: number;
  read: ReadWords;
}

/** Rows between two yields. */
const BATCH = 1 << 14;

/** `order` has indexes into `places`, which are those of the keys, and into `rows`. */
export function* packRun(
  keys: KeyStore,
  places: Uint32Array,
  rows: Uint32Array,
  order: Uint32Array,
): Work<PackedRun> {
  const words = new Int32Array(order.length * HEAD_WORDS + keys.words);
  let size = 0;
  const write = (at: number): void => {
    const place = places[order[at]];
    const length = keys.length(place);
    const shared = at === 0 ? 0 : keys.mismatch(place, places[order[at - 1]]);
    words[size++] = rows[order[at]];
    words[size++] = shared === length ? 0 : (shared << SHARED_SHIFT) | (length - shared);
    for (let depth = shared; depth < length; depth++) words[size++] = keys.word(place, depth);
  };
  for (let at = 0; at < order.length; at++) {
    write(at);
    if (at % BATCH === 0) yield;
  }
  return { words: words.slice(0, size), rows: order.length };
}
