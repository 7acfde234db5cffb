/** Cells that are copied within a view of several files keep their values, although those files spell them differently. */
import type { ColumnReading, RowRange } from '../../../shared/table';
import type { Work } from '../../base/work';
import { sweepRanges } from '../analysis/ranges';
import type { Edit } from '../edits';
import type { Cell, Row } from '../row';
import { sourcesOf, type Table } from '../table';
import { type ColumnType, plainType } from '../types/column-type';
import { typeOf } from '../types/column-types';
import { Changes } from './cells';

function readingOf({ reading, numberStyle, dateStyle }: ColumnType): ColumnReading {
  return { ...reading, decimal: numberStyle.decimal, order: dateStyle.order };
}

/** How each of these cells is read, in the columns that have several spellings. Undefined if none has. */
export function* readingsIn(
  table: Table,
  rows: RowRange[] | undefined,
  columns: number[] = [...table.columns.keys()],
): Work<(ColumnReading | null)[][] | undefined> {
  const types: (ColumnType | undefined)[] = [];
  for (const column of columns) {
    const isUnited = column < table.columns.length && sourcesOf({ table, column }).length > 1;
    const type = isUnited ? yield* typeOf(table, column) : undefined;
    types.push(type?.parts && type.measure ? type : undefined);
  }
  if (!types.some(Boolean)) return undefined;
  const readings: (ColumnReading | null)[][] = [];
  yield* sweepRanges(table, rows, (row) => {
    readings.push(types.map((type, at) => (type ? readingOf(type.at(row, columns[at])) : null)));
  });
  return readings;
}

/** The edits that stand for one. Only a fill with `readings` becomes others. */
export function* inOwnSpellings(table: Table, edit: Edit): Work<Edit[]> {
  if (edit.op !== 'fill' || !edit.readings) return [edit];
  const changes = new Changes(table);
  const plain = { ...edit, columns: [] as number[], values: [] as Cell[] };
  for (const [at, column] of edit.columns.entries()) {
    const value = edit.values[at];
    const reading = edit.readings.at(at);
    const type = reading && column < table.columns.length ? yield* typeOf(table, column) : undefined;
    if (!reading || !type || type.kind !== reading.as) {
      plain.columns.push(column);
      plain.values.push(value);
      continue;
    }
    const from = plainType(type.kind).readAs(reading);
    const store = (row: Row, index: number): void =>
      changes.store(index, column, row.cell(column), type.at(row, column).spell(value, from));
    yield* sweepRanges(table, [edit], store);
  }
  return [...(plain.columns.length > 0 ? [plain] : []), ...changes.plan().edits];
}
