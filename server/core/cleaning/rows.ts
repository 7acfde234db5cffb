/** The cleanings that remove rows. */
import type { RowRange } from '../../../shared/table';
import { rowsFrom } from '../../base/change';
import { NumberList } from '../../base/number-list';
import type { Work } from '../../base/work';
import { KeyIndex } from '../analysis/key-index';
import { sweepRanges } from '../analysis/ranges';
import { type Row, textOf } from '../row';
import type { Table } from '../table';
import { bareText } from '../values/text';
import { isEmptyRow } from './cells';
import { type Plan, planOf } from './plan';

export function* removeRows(table: Table, ranges: RowRange[], goes: (row: Row) => boolean): Work<Plan> {
  const rows = new NumberList();
  yield* sweepRanges(table, ranges, (row, index) => {
    if (goes(row)) rows.push(index);
  });
  return planOf(table, rows.size ? [{ op: 'remove', ...rowsFrom(rows.all) }] : [], { rows: rows.size });
}

/**
 * Cells compare exactly, since a row that goes must say nothing that the one that stays does not. Two people who
 * both lack an address are not one, so an empty key repeats nothing unless the whole row is empty.
 */
export function isRepeated(table: Table, columns: number[]): (row: Row) => boolean {
  const seen = new KeyIndex();
  const { length } = table.columns;
  const isWhole = new Set(columns).size >= length;
  return (row) => {
    const further = isWhole ? row.cells().slice(length) : [];
    const texts = [...columns.map((column) => row.cell(column)), ...further].map(textOf);
    if (texts.every((text) => bareText(text) === '') && !isEmptyRow(row)) return false;
    const { size } = seen;
    return seen.idOf(JSON.stringify(texts), true) < size;
  };
}
