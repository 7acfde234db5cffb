import { TieError } from '../../base/errors';
import { stretch, type Work } from '../../base/work';
import type { Row, Table } from '../table';

export interface RowRange {
  row: number;
  count: number;
}

export function checkIndexes(table: Table, what: 'row' | 'column', indexes: readonly number[] = []): void {
  const wrong = indexes.findIndex((index) => !Number.isInteger(index) || index < 0);
  if (wrong >= 0) throw new TieError(`${table.name} has no ${what} ${indexes[wrong]}: they count from 0.`);
}

/** Visits the rows of each range, or all. A range may reach past the end. */
export function* sweepRanges<R extends RowRange>(
  table: Table,
  ranges: readonly R[] | undefined,
  visit: (row: Row, index: number, range?: R) => void,
  anyOrder = false,
): Work {
  if (!ranges) return yield* table.sweep((row, index) => void visit(row, index), { anyOrder });
  const { revision } = table;
  const total = ranges.reduce((sum, { count }) => sum + count, 0);
  let done = 0;
  for (const range of ranges) {
    checkIndexes(table, 'row', [range.row, range.count]);
    if (table.revision !== revision)
      throw new TieError(`${table.name} changed while it was being read. Try again.`, { code: 'superseded' });
    const sweep = table.sweep((row, index) => void visit(row, index, range), {
      from: range.row,
      to: range.row + range.count,
      anyOrder,
    });
    yield* stretch(sweep, done / total, (done += range.count) / total);
  }
}

/** All that is known of an endless table; for any other, every row. */
export function knownRows(table: Table): RowRange[] | undefined {
  return table.endless ? [{ row: 0, count: table.size }] : undefined;
}

/** The first window is about what can be read between two frames. */
const FIRST_WINDOW = 512;

/**
 * The first row from `from` up to `to` that passes the test, or going backward the last. It looks in
 * windows that grow, each in the file's order: quick for a near row, and for a far one in a sorted view.
 */
export function* nearestRow(
  table: Table,
  test: (row: Row) => boolean,
  { from, to, backward }: { from: number; to: number; backward?: boolean },
): Work<number | undefined> {
  if (table.endless) to = Math.min(to, table.size);
  else if (backward && to === Infinity) yield* table.load();
  if (backward) to = Math.min(to, table.size);
  const inOrder = table.base === table && !backward;
  let found: number | undefined;
  const visit = (row: Row, index: number): boolean => {
    if ((found === undefined || index > found === Boolean(backward)) && test(row)) found = index;
    return found === undefined || !inOrder;
  };
  for (let done = 0, size = FIRST_WINDOW; found === undefined; done += size, size *= 4) {
    const total = Math.min(to, table.complete ? table.size : Infinity) - from;
    if (done >= total) break;
    const start = backward ? Math.max(from, to - done - size) : from + done;
    const end = backward ? to - done : Math.min(to, start + size);
    const guess = Math.max(done + 1, Math.min(to, table.size / (table.progress || 1)) - from);
    const sweep = table.sweep(visit, { from: start, to: end, anyOrder: true });
    yield* stretch(sweep, done / guess, Math.min(1, (done + size) / guess));
  }
  return found;
}
