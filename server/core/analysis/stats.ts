import type { Stats } from '../../../shared/grid-requests';
import type { RowRange } from '../../../shared/table';
import { scaleProgress, type Work } from '../../base/work';
import { type ColumnKind, kindsOf } from '../column-kind';
import type { Table } from '../table';
import { checkIndexes, sweepRanges } from './ranges';
import { looksSummed, NO_TOTAL_ROWS, type TotalRows, totalRowsIn } from './total-row';
import { Totals } from './totals';

interface Summing {
  totalRows: TotalRows;
  /** Set where all of one column was summed. */
  kind?: ColumnKind;
  column: number;
}

/** A total row that is all that a view shows is added up like any other. */
export function* totalRowsToSkip(table: Table, ranges?: readonly RowRange[]): Work<TotalRows> {
  const totalRows = yield* totalRowsIn(table, ranges);
  if (table.size > 1) return totalRows;
  return { ...NO_TOTAL_ROWS, all: totalRows.all.filter(({ counted }) => counted) };
}

/** The figures, with a word on the total row that they met. */
export function withTotalRow(
  table: Table,
  totals: Totals,
  { totalRows: { all }, kind, column }: Summing,
): Stats {
  const { figures } = totals;
  if (all.length > 0) return { ...figures, totalRow: all[0], ...(all.length > 1 && { totalRows: all }) };
  const { base } = table;
  if (!kind || !base.complete || table.size !== base.size || table.size === 0) return figures;
  const row = base.size - 1;
  const last =
    table.columns[column] === base.columns[column] ? kind.decimal(base.row(row).cell(column)) : undefined;
  return looksSummed(last, totals.amounts) ? { ...figures, totalRow: { row, counted: true } } : figures;
}

export function* statsOf(table: Table, areas: (RowRange & { columns: number[] })[]): Work<Stats> {
  const kinds: ColumnKind[] = [];
  for (const { row, count, columns } of areas) {
    checkIndexes(table, 'row', [row, count]);
    checkIndexes(table, 'column', columns);
    for (const column of columns) kinds[column] ??= yield* scaleProgress(kindsOf(table).of(column), 0, 0);
  }
  // A total row that is selected alone is added up like any other.
  const several = areas.some(({ row, count }) => count > 1 || row !== areas[0].row);
  const summed = several && kinds.some(({ kind }) => kind === 'number');
  const totalRows = summed ? yield* scaleProgress(totalRowsToSkip(table, areas), 0, 0.1) : NO_TOTAL_ROWS;
  const totals = new Totals();
  const sweep = sweepRanges(
    table,
    areas,
    (row, index, area) => {
      if (!totalRows.skipped.has(index))
        area?.columns.forEach((column) => totals.add(row.cell(column), kinds[column]));
    },
    true,
  );
  yield* scaleProgress(sweep, 0.1, 1);
  const [first] = areas;
  const whole =
    areas.length === 1 && first.columns.length === 1 && first.row === 0 && first.count >= table.size;
  const column = whole ? first.columns[0] : -1;
  const notes = kinds.flatMap(({ note }) => note ?? []);
  const stats = withTotalRow(table, totals, { totalRows, kind: kinds[column], column });
  return notes.length ? { ...stats, notes } : stats;
}
