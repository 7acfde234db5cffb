/** Exports to the formats whose columns have types. A column is one of numbers only if all its values are. */
import type { RowRange } from '../../../shared/table';
import { scaleProgress, type Work } from '../../base/work';
import { sweepRanges } from '../../core/analysis/ranges';
import { type ColumnKind, kindsOf } from '../../core/column-kind';
import { columnLetters } from '../../core/columns';
import { type Cell, copyText, type Row, textOf } from '../../core/row';
import type { Table } from '../../core/table';
import { plainNumber } from '../../core/values/numbers';
import { uniqueNames } from './formats';

export type ColumnType = 'integer' | 'number' | 'boolean' | 'text';

/** Takes rows in batches, and gives the bytes that are ready. */
export type BinaryEncoder = (table: {
  names: string[];
  types: ColumnType[];
  header: boolean;
  rows: number;
}) => {
  batchRows: number;
  write(rows: Cell[][]): Buffer;
  end(): Buffer;
};

/** Text counts as a number only if it is plain digits with no leading zero, so that nothing of it is lost. */
function typed(cell: Cell, kind: ColumnKind | undefined): Cell {
  if (typeof cell !== 'string' || kind?.kind !== 'number' || /^-?0\d/.test(cell)) return cell;
  const number = plainNumber(cell, kind.numberStyle.decimal);
  return Number.isNaN(number) ? cell : number;
}

function widened(type: ColumnType | undefined, cell: Cell): ColumnType | undefined {
  if (cell === null || cell === '') return type;
  if (typeof cell === 'boolean') return (type ?? 'boolean') === 'boolean' ? 'boolean' : 'text';
  if (typeof cell !== 'number' || type === 'text' || type === 'boolean') return 'text';
  return Number.isSafeInteger(cell) ? (type ?? 'integer') : 'number';
}

/** It reads the rows twice: for their types, and to write them. It gives their number. */
export function* writeTyped(
  table: Table,
  { rows, columns, header }: { rows?: RowRange[]; columns?: number[]; header: boolean },
  encoder: BinaryEncoder,
  write: (bytes: Buffer) => Work,
): Work<number> {
  const cellsOf = (row: Row): Cell[] => columns?.map((column) => row.cell(column)) ?? row.cells();
  const kinds: ColumnKind[] = [];
  for (const column of columns ?? table.columns.keys())
    kinds.push(yield* scaleProgress(kindsOf(table).of(column), 0, 0));
  const found: (ColumnType | undefined)[] = kinds.map(() => undefined);
  let count = 0;
  const survey = (row: Row): void => {
    count++;
    for (const [at, cell] of cellsOf(row).entries()) found[at] = widened(found[at], typed(cell, kinds[at]));
  };
  yield* scaleProgress(sweepRanges(table, rows, survey, true), 0, 0.3);
  const types = Array.from(found, (type) => type ?? 'text');
  const nameOf = uniqueNames(types.map((_, at) => table.columns[columns?.[at] ?? at] ?? columnLetters(at)));
  const writer = encoder({ names: types.map((_, at) => nameOf(at)), types, header, rows: count });
  const valueOf = (cell: Cell, at: number): Cell => {
    if (types[at] === 'text') return cell === null ? null : copyText(textOf(cell));
    return cell === '' ? null : typed(cell, kinds[at]);
  };
  const batch: Cell[][] = [];
  const sweep = sweepRanges(table, rows, (row) => {
    const cells = cellsOf(row);
    batch.push(types.map((_, at) => valueOf(cells[at] ?? null, at)));
  });
  for (const step of scaleProgress(sweep, 0.3, 1)) {
    if (batch.length >= writer.batchRows) yield* write(writer.write(batch.splice(0)));
    yield step;
  }
  if (batch.length) yield* write(writer.write(batch));
  yield* write(writer.end());
  return count;
}
