/** Exports to the formats whose columns have types. */
import { scaleProgress, type Work } from '../../base/work';
import { columnLetters } from '../../core/columns';
import { type Cell, type Row, textOf } from '../../core/row';
import { sourcesOf, type Table } from '../../core/table';
import { typeOf } from '../../core/types/column-types';
import type { ExportedRows } from './exported-rows';
import { uniqueNames } from './formats';
import { TypedColumn } from './typed-column';

export interface BinaryEncoder {
  /** Each cell has a type of its own, and can show a currency. */
  hasCellFormats: boolean;
  /** The result takes rows in batches, and gives the bytes that are ready. */
  start(table: { names: string[]; columns: TypedColumn[]; header: boolean; rows: number }): {
    batchRows: number;
    write(rows: Cell[][]): Buffer;
    end(): Buffer;
  };
}

/** The rows that a filter hides count too, so that a column has one type in every export. */
function* surveySources({ table, part, columns }: ExportedRows, typed: TypedColumn[]): Work {
  const surveys = new Map<Table, ((row: Row) => void)[]>();
  for (const [at, column] of columns.entries()) {
    for (const source of typed[at].isSureText ? [] : sourcesOf({ table, column })) {
      const isSurveyed = source.table === table && !part.rows && !(table.size > 0 && table.row(0).json);
      if (source.table.endless || isSurveyed) continue;
      const type = yield* typeOf(source.table, source.column);
      const survey = (row: Row): void => {
        const cell = row.cell(source.column);
        typed[at].survey(cell, type);
        if (row.json && type.kind === 'number' && /^\d+$/.test(textOf(cell)) && !row.json(source.column))
          typed[at].meetString();
      };
      surveys.set(source.table, [...(surveys.get(source.table) ?? []), survey]);
    }
  }
  for (const [source, each] of surveys)
    yield* source.sweep((row) => each.forEach((survey) => survey(row)), { anyOrder: true });
}

/** It reads the rows twice: for their types, and to write them. It gives their number. */
export function* writeTyped(
  exported: ExportedRows,
  header: boolean,
  encoder: BinaryEncoder,
  write: (bytes: Buffer) => Work,
): Work<number> {
  const { table } = exported;
  const { columns } = exported.part;
  const typed: TypedColumn[] = [];
  for (const column of exported.columns)
    typed.push(new TypedColumn(yield* exported.typeOf(column), encoder.hasCellFormats));
  let count = 0;
  const survey = (cells: Cell[]): void => {
    count++;
    for (const [at, cell] of cells.entries()) {
      // A row may have more cells than there are columns.
      typed[at] ??= new TypedColumn(undefined, encoder.hasCellFormats);
      typed[at].survey(cell);
    }
  };
  yield* scaleProgress(exported.sweep(survey, true), 0, 0.15);
  yield* scaleProgress(surveySources(exported, typed), 0.15, 0.3);
  const nameOf = uniqueNames(typed.map((_, at) => table.columns[columns?.[at] ?? at] ?? columnLetters(at)));
  const writer = encoder.start({
    names: typed.map((_, at) => nameOf(at)),
    columns: typed,
    header,
    rows: count,
  });
  const batch: Cell[][] = [];
  const sweep = exported.sweep((cells) => {
    batch.push(typed.map((column, at) => column.valueOf(cells[at] ?? null)));
  });
  for (const step of scaleProgress(sweep, 0.3, 1)) {
    if (batch.length >= writer.batchRows) yield* write(writer.write(batch.splice(0)));
    yield step;
  }
  if (batch.length) yield* write(writer.write(batch));
  yield* write(writer.end());
  return count;
}
