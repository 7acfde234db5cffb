import { type Rows, rowsFrom } from '../../base/change';
import type { Work } from '../../base/work';
import { NumberList } from '../number-list';
import { anyValue } from '../query/compile';
import { compileSearch, screenFor, type Search } from '../search';
import { type Cell, type Row, type Table, textOf } from '../table';
import { checkIndexes, knownRows, nearestRow, type RowRange, sweepRanges } from './ranges';

export interface Place {
  row: number;
  column: number;
}

export interface Searching {
  search: Search;
  /** All, unless given. */
  columns?: number[];
}

/** Gives the columns of a row that match, in ascending order. */
function matcher(table: Table, { search, columns }: Searching): (row: Row) => number[] {
  checkIndexes(table, 'column', columns);
  const finder = compileSearch(search);
  const test = (text: string): boolean => finder.test(text);
  const fits = (cell: Cell): boolean => cell !== null && anyValue(cell, test);
  const ordered = columns?.toSorted((a, b) => a - b);
  const mayMatch = screenFor(search);
  return (row) => {
    if (!mayMatch(row)) return [];
    if (ordered) return ordered.filter((column) => fits(row.cell(column)));
    const cells = row.cells();
    return cells.some(fits) ? [...cells.keys()].filter((column) => fits(cells[column])) : [];
  };
}

/** The next matching cell after `from`, going round the end. */
export function* findCell(
  table: Table,
  searching: Searching,
  from: Place,
  backward = false,
): Work<Place | undefined> {
  checkIndexes(table, 'row', [from.row]);
  const matches = matcher(table, searching);
  const inRow = (row: number): number[] => {
    const columns = row < table.size ? matches(table.row(row)) : [];
    return backward ? columns.reverse() : columns;
  };
  yield* table.load(from.row + 1);
  const beside = inRow(from.row).find((column) => (backward ? column < from.column : column > from.column));
  if (beside !== undefined) return { row: from.row, column: beside };
  const split = from.row + (backward ? 0 : 1);
  const halves = [
    { from: split, to: Infinity, backward },
    { from: 0, to: split, backward },
  ];
  for (const half of backward ? halves.reverse() : halves) {
    const row = yield* nearestRow(table, (one) => matches(one).length > 0, half);
    if (row !== undefined) return { row, column: inRow(row)[0] };
  }
  return undefined;
}

export function* countCells(table: Table, searching: Searching): Work<number> {
  const matches = matcher(table, searching);
  let cells = 0;
  yield* sweepRanges(table, knownRows(table), (row) => (cells += matches(row).length), true);
  return cells;
}

/** The rows and the number of cells that a replacement changes. It throws if one of the results cannot be stored. */
export function* planReplacement(
  table: Table,
  searching: Searching,
  replacement: string,
  range?: RowRange,
): Work<{ rows: Rows; cells: number }> {
  const matches = matcher(table, searching);
  const finder = compileSearch(searching.search);
  const changes = (column: number, value: Cell): boolean => {
    const replaced = finder.replace(textOf(value), replacement);
    table.checkValue?.(column, replaced);
    return replaced !== textOf(value);
  };
  const rows = new NumberList();
  let cells = 0;
  const visit = (row: Row, index: number): void => {
    const changed = matches(row).filter(
      (column) => [row.cell(column)].flat().filter((value) => changes(column, value)).length,
    );
    if (changed.length) rows.push(index);
    cells += changed.length;
  };
  yield* sweepRanges(table, range && [range], visit, true);
  return { rows: rowsFrom(rows.all), cells };
}

/** The end of the run of filled cells that `from` is in; from its end or from a gap, the next filled cell. */
export function* findEdge(table: Table, { row, column }: Place, backward = false): Work<number> {
  checkIndexes(table, 'row', [row]);
  checkIndexes(table, 'column', [column]);
  const step = backward ? -1 : 1;
  const filled = (one: Row): boolean => textOf(one.cell(column)) !== '';
  yield* table.load(row + 2);
  const inRun = [row, row + step].every((one) => one >= 0 && one < table.size && filled(table.row(one)));
  const range = backward ? { from: 0, to: row, backward } : { from: row + 1, to: Infinity };
  const found = yield* nearestRow(table, (one) => filled(one) !== inRun, range);
  if (found === undefined) return backward ? 0 : Math.max(0, table.size - 1);
  return inRun ? found - step : found;
}
