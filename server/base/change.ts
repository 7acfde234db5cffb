/** How a list of rows or records changed. */
export type Change =
  /** The same rows, with other content. With `isExtended` that is no edit: another program has written more of them. */
  | { kind: 'update'; row: number; count: number; isExtended?: boolean }
  | { kind: 'splice'; row: number; removed: number; inserted: number }
  /** Anything may have changed, the columns too. With `order`, row `i` is what was row `order[i]`, and that is all. */
  | { kind: 'reset'; order?: Uint32Array }
  /** No known row changed: more were found, or the progress, dirty mark or problems changed. */
  | { kind: 'status' };

/** Where `row` is after `change`; undefined once it is gone. */
export function followRow(row: number, change: Change): number | undefined {
  if (change.kind === 'reset') return undefined;
  if (change.kind !== 'splice' || row < change.row) return row;
  return row < change.row + change.removed ? undefined : row + change.inserted - change.removed;
}

/** `count` rows from `row` on; with `only`, just those of them, in ascending order. */
export interface Rows {
  row: number;
  count: number;
  only?: Uint32Array;
}

/** Rows that are given in any order, as `Rows`. */
export function rowsFrom(indexes: ArrayLike<number>): Rows {
  if (indexes.length === 0) return { row: 0, count: 0 };
  let [row, last] = [Infinity, 0];
  for (let at = 0; at < indexes.length; at++) {
    row = Math.min(row, indexes[at]);
    last = Math.max(last, indexes[at]);
  }
  const count = last - row + 1;
  // Marking takes linear time; sorting millions of rows would keep other requests waiting.
  if (indexes.length * 64 < count)
    return { row, count, only: Uint32Array.from(new Set(Array.from(indexes))).sort() };
  const marked = new Uint8Array(count);
  for (let at = 0; at < indexes.length; at++) marked[indexes[at] - row] = 1;
  const only = new Uint32Array(indexes.length);
  let size = 0;
  for (let at = 0; at < count; at++) if (marked[at]) only[size++] = row + at;
  return size === count ? { row, count } : { row, count, only: only.subarray(0, size) };
}

/** The unbroken runs among `rows`, in order. */
export function* runsOf({ row, count, only }: Rows): Generator<{ row: number; count: number }, void> {
  if (!only) {
    if (count > 0) yield { row, count };
    return;
  }
  for (let first = 0, next = 1; first < only.length; first = next++) {
    while (next < only.length && only[next] === only[next - 1] + 1) next++;
    yield { row: only[first], count: next - first };
  }
}

/** The first place in an ascending list that holds `value` or more. */
export function lowerBound(sorted: ArrayLike<number>, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
