/** Turns an edit of a Join into edits of the tables that its columns come from. */
import { type Rows, rowsFrom } from '../../base/change';
import { TieError } from '../../base/errors';
import { NONE } from '../../core/analysis/key-index';
import { abilitiesOf, applyByDefault, type Editable } from '../../core/editing';
import { type Edit, storeAsFill } from '../../core/edits';
import { textOf } from '../../core/row';
import { compileSearch } from '../../core/search';
import type { ColumnOf, Table } from '../../core/table';

export interface EditedJoin {
  table: Table & Editable;
  sourceOf(column: number): ColumnOf;
  /** For each row of the Join, its row in the table that the column comes from, or NONE. */
  rowsBehind(column: number): ArrayLike<number>;
  /** It throws unless these rows can be edited now. */
  checkRows(row: number, count: number): void;
  /** Applies an edit to the table that the column comes from. `editFor` gets the column's number there. */
  pass(column: number, editFor: (column: number) => Edit): void;
}

function listed(join: EditedJoin, { row, count, only }: Rows): Uint32Array {
  join.checkRows(row, count);
  return only ?? Uint32Array.from({ length: count }, (_, at) => row + at);
}

/** The rows of the table that a column comes from. Rows with no match are passed over only if `maySkip`. */
function rowsBelow(join: EditedJoin, rows: Uint32Array, column: number, maySkip: boolean): Uint32Array {
  const behind = join.rowsBehind(column);
  const below = rows.map((row) => behind[row]);
  if (maySkip) return below.filter((row) => row !== NONE);
  if (!below.includes(NONE)) return below;
  const [other, name] = [join.sourceOf(column).table.name, join.table.columns[column]];
  throw new TieError(`A row has no match in ${other}, so it has no "${name}" to change.`);
}

function fill(join: EditedJoin, edit: Edit & { op: 'fill' }): void {
  for (const [at, column] of edit.columns.entries()) {
    const value = edit.values[at];
    const rows = rowsFrom(rowsBelow(join, listed(join, edit), column, textOf(value) === ''));
    join.pass(column, (own) => ({ op: 'fill', ...rows, columns: [own], values: [value] }));
  }
}

/** Replacing in all columns passes over those of a read-only table, unless it would have to change them. */
function checkNoMatch(join: EditedJoin, edit: Edit & { op: 'replace' }, column: number): void {
  const { table } = join;
  const finder = compileSearch(edit.search);
  if (!listed(join, edit).some((row) => finder.test(textOf(table.row(row).cell(column))))) return;
  const source = join.sourceOf(column).table.name;
  throw new TieError(`"${table.columns[column]}" comes from ${source}, which is read-only.`);
}

function replace(join: EditedJoin, edit: Edit & { op: 'replace' }): void {
  for (const column of edit.columns ?? [...join.table.columns.keys()]) {
    if (!edit.columns && !abilitiesOf(join.sourceOf(column).table).includes('cells')) {
      checkNoMatch(join, edit, column);
      continue;
    }
    const rows = rowsFrom(rowsBelow(join, listed(join, edit), column, true));
    join.pass(column, (own) => ({ ...edit, only: undefined, ...rows, columns: [own] }));
  }
}

export function applyToJoin(edit: Edit, join: EditedJoin): void {
  switch (edit.op) {
    case 'store':
      return applyToJoin(storeAsFill(edit), join);
    case 'fill':
      return fill(join, edit);
    case 'replace':
      return replace(join, edit);
    case 'storeEach': {
      join.checkRows(0, 0);
      const rows = rowsBelow(join, edit.rows, edit.column, false);
      return join.pass(edit.column, (column) => ({ ...edit, column, rows }));
    }
    default:
      return applyByDefault(join.table, edit);
  }
}
