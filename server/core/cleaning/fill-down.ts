/** Values that are copied down a column of several files are written in each file's own spelling. */
import type { Work } from '../../base/work';
import type { Edit } from '../edits';
import { cellSources, type Row } from '../row';
import type { Table } from '../table';
import { typeOf } from '../types/column-types';
import { Changes } from './cells';

/** The edits that stand for one. Only a fill that `copiesAbove` becomes others. */
export function* inOwnSpellings(table: Table, edit: Edit): Work<Edit[]> {
  if (edit.op !== 'fill' || !edit.copiesAbove || edit.row < 1 || edit.row > table.size) return [edit];
  const above = table.row(edit.row - 1);
  const changes = new Changes(table);
  const plain = { ...edit, columns: [] as number[], values: [] as typeof edit.values };
  for (const [at, column] of edit.columns.entries()) {
    const value = edit.values[at];
    const isUnited = cellSources(above, column).some((source) => source.table);
    const type = isUnited ? yield* typeOf(table, column) : undefined;
    if (!type?.parts || !type.measure) {
      plain.columns.push(column);
      plain.values.push(value);
      continue;
    }
    const from = type.at(above, column);
    const store = (row: Row, index: number): void =>
      changes.store(index, column, row.cell(column), type.at(row, column).spell(value, from));
    yield* table.sweep(store, { from: edit.row, to: edit.row + edit.count });
  }
  return [...(plain.columns.length > 0 ? [plain] : []), ...changes.plan().edits];
}
