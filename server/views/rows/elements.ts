/** How the callback of a view sees the elements of its source. */
import type { Work } from '../../base/work';
import type { ColumnKind, ColumnKinds } from '../../core/column-kind';
import { valueIn } from '../../core/expression/column-value';
import { indexesOf, isExpression, membersOf } from '../../core/expression/compile';
import { copyText, type Row } from '../../core/row';
import type { TiedArray } from '../../core/shapes/array';

/**
 * A function gets the elements as they are. An expression gets a file's row as an object with its columns by name and
 * by number, which is far quicker than a live row. The cells that it names are read as their columns spell them.
 */
export function* elementsFor(
  callback: object,
  from: TiedArray,
  kinds: ColumnKinds,
): Work<(row: Row, index: number) => unknown> {
  const { table } = from;
  if (!isExpression(callback) || table.base.history?.path === undefined)
    return (_, index) => from.peek(from.indexOfRow(index));
  const named = membersOf(callback).map(({ name }) => table.columns.indexOf(name));
  const kindsByColumn: (ColumnKind | undefined)[] = [];
  for (const column of [...named, ...indexesOf(callback)]) {
    if (column in table.columns) kindsByColumn[column] = yield* kinds.of(column);
  }
  return (row) => {
    const cells = row.cells().map((cell, column) => {
      return valueIn(typeof cell === 'string' ? copyText(cell) : cell, kindsByColumn[column]);
    });
    const byName = table.columns.map((name, column) => [name, cells[column]] as const);
    return Object.fromEntries([...cells.entries(), ...byName.reverse()]) as unknown;
  };
}
