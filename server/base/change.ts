/** How a list of rows or records changed. */
export type Change =
  /** The same rows, with other content. */
  | { kind: 'update'; row: number; count: number }
  | { kind: 'splice'; row: number; removed: number; inserted: number }
  /** Anything may have changed, the columns too. */
  | { kind: 'reset' }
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
