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

/** So many repeated rows are compared with those that stay, and so many that differ are named. */
const MAX_COMPARED = 5000;
const MAX_NAMED = 3;

export function* removeRows(
  table: Table,
  ranges: RowRange[],
  goes: (row: Row, index: number) => boolean,
): Work<Plan> {
  const rows = new NumberList();
  yield* sweepRanges(table, ranges, (row, index) => {
    if (goes(row, index)) rows.push(index);
  });
  return planOf(table, rows.size ? [{ op: 'remove', ...rowsFrom(rows.all) }] : [], { rows: rows.size });
}

/** Names the first few of these rows that have a value which the row that stays in their place lacks. */
function* lossesOf(table: Table, repeats: { row: number; first: number }[]): Work<string[]> {
  const notes: string[] = [];
  for (const { row, first } of repeats) {
    const kept = table.row(first).cells().map(textOf);
    const texts = table.row(row).cells().map(textOf);
    const column = texts.findIndex((text, at) => bareText(text) !== '' && text !== kept[at]);
    const [goes, stays] = [row, first].map((index) => table.origin(index) + 1);
    if (column >= 0)
      notes.push(
        `Row ${goes} goes with a value in "${table.columns[column] ?? column + 1}" that row ${stays} does not have.`,
      );
    if (notes.length > MAX_NAMED) return notes.with(-1, 'So do other rows.');
    yield;
  }
  return notes;
}

/**
 * Cells compare exactly, since a row that goes must say nothing that the one that stays does not. Two people who
 * both lack an address are not one, so an empty key repeats nothing unless the whole row is empty.
 */
export function* removeRepeated(table: Table, ranges: RowRange[], columns: number[]): Work<Plan> {
  const seen = new KeyIndex();
  const firsts = new NumberList();
  const repeats: { row: number; first: number }[] = [];
  const { length } = table.columns;
  const isWhole = new Set(columns).size >= length;
  const plan = yield* removeRows(table, ranges, (row, index) => {
    const further = isWhole ? row.cells().slice(length) : [];
    const texts = [...columns.map((column) => row.cell(column)), ...further].map(textOf);
    if (texts.every((text) => bareText(text) === '') && !isEmptyRow(row)) return false;
    const id = seen.idOf(JSON.stringify(texts), true);
    const isNew = id === firsts.size;
    if (isNew) firsts.push(index);
    else if (repeats.length < MAX_COMPARED) repeats.push({ row: index, first: firsts.items[id] });
    return !isNew;
  });
  if (isWhole) return plan;
  const notes = yield* lossesOf(table, repeats);
  if (plan.rows > MAX_COMPARED && notes.length <= MAX_NAMED)
    notes.push(`Only the first ${MAX_COMPARED} were checked for values that would be lost.`);
  return { ...plan, notes };
}
