import type { ExportFormat } from '../../../shared/grid-requests';
import type { RowRange } from '../../../shared/table';
import { TieError } from '../../base/errors';
import { scaleProgress, type Work } from '../../base/work';
import { checkIndexes, sweepRanges } from '../../core/analysis/ranges';
import { columnLetters } from '../../core/columns';
import { type Cell, jsonOf, type Problem, type Row } from '../../core/row';
import { columnsWhere, type Table } from '../../core/table';
import type { ColumnType } from '../../core/types/column-type';
import { isSameFile } from '../../storage/disk';
import { writeFile } from '../../storage/write/write-file';
import { CsvTable } from '../csv/table';
import { parquetEncoder } from '../parquet/write';
import { xlsxEncoder } from '../xlsx/write';
import { ExportedRows, type Part } from './exported-rows';
import { type EncoderOptions, type Format, FORMATS } from './formats';
import { typedCell } from './typed-json';
import { writeTyped } from './write-typed';

export interface ExportRequest extends Part {
  format: Format;
  /** In JSON, a number is a number, a date is in ISO 8601, and a missing value is null. */
  typed?: boolean;
}

/** How many rows were written, and what one should know of them. */
export interface Exported {
  rows: number;
  notes: Problem[];
}

/** The clipboard's text passes through several processes, each of which holds it whole. */
const MAX_COPY = 32_000_000;

function* widestRow(table: Table, rows?: RowRange[]): Work<number> {
  let widest = 0;
  const measure = (row: Row): void => {
    widest = Math.max(widest, row.cells().length);
  };
  yield* sweepRanges(table, rows, measure, true);
  return widest;
}

/** Hands the text to `write` piece by piece, and gives the number of rows. */
function* encode(
  exported: ExportedRows,
  { format, typed }: Pick<ExportRequest, 'format' | 'typed'>,
  style: Omit<EncoderOptions, 'names'>,
  write: (text: string) => Work,
  seen?: (cells: Cell[]) => void,
): Work<number> {
  if (!Object.hasOwn(FORMATS, format))
    throw new TieError(`"${format}" is not a format. There are ${Object.keys(FORMATS).join(', ')}.`);
  const { table } = exported;
  const { rows, columns } = exported.part;
  const { fixed, encoder } = FORMATS[format];
  const mayBeRagged = fixed && !columns && table.base instanceof CsvTable;
  const share = mayBeRagged ? 0.3 : 0;
  const widest = mayBeRagged ? yield* scaleProgress(widestRow(table, rows), 0, share) : 0;
  yield* table.load(1);
  const all = Array.from({ length: Math.max(widest, table.columns.length) }, (_, column) => column);
  const names = (columns ?? all).map((column) => table.columns[column] ?? columnLetters(column));
  const { head, row: line, tail } = encoder({ names, ...style });
  const types: (ColumnType | undefined)[] = [];
  for (const column of typed ? exported.columns : []) types.push(yield* exported.typeOf(column));
  let pending = head;
  let count = 0;
  const sweep = exported.sweep((cells, index, row) => {
    seen?.(cells);
    const values = typed ? cells.map((cell, at) => typedCell(cell, types[at])) : undefined;
    const json = (at: number): string | undefined => values?.[at].json ?? jsonOf(row, columns?.[at] ?? at);
    pending += line(values?.map(({ cell }) => cell) ?? cells, index, json);
    count++;
  });
  for (const step of scaleProgress(sweep, share, 1)) {
    const text = pending;
    pending = '';
    yield* write(text);
    yield step;
  }
  yield* write(pending + (tail?.() ?? ''));
  return count;
}

function hasNames({ base }: Table): boolean {
  return !(base instanceof CsvTable) || base.hasNames;
}

/** What a view has added may come from anywhere. */
function isCsvText(table: Table): boolean {
  return table.base instanceof CsvTable && columnsWhere(table, 'isAdded').length === 0;
}

function styleOf(table: Table): Omit<EncoderOptions, 'names'> {
  return { header: hasNames(table), guard: !isCsvText(table) };
}

/** Hands the text of the rows to `write` as they are found. A script counts on one spelling, whichever rows it gets. */
export function* writeTable(
  table: Table,
  request: ExportRequest,
  write: (text: string) => Work,
): Work<Exported> {
  const exported = yield* ExportedRows.of(table, request, { keepsSpelling: true });
  const rows = yield* encode(exported, request, styleOf(table), write);
  return { rows, notes: exported.notes };
}

/** Writes rows to a file, whole or not at all. It never writes over one of `sources`. */
export function* exportTable(
  table: Table,
  path: string,
  { format, typed, ...part }: Omit<ExportRequest, 'format'> & { format: ExportFormat },
  sources: Iterable<string> = [],
): Work<Exported> {
  if (
    [table.history?.path, ...(table.history?.paths ?? []), ...sources].some(
      (source) => source && isSameFile(source, path),
    )
  )
    throw new TieError(`Cannot export to ${path}: the rows come from that file. Choose another name.`);
  const exported = yield* ExportedRows.of(table, part);
  let rows = 0;
  yield* writeFile(path, function* (output) {
    const write = (data: Buffer | string): Work => output.write(data);
    if (format === 'xlsx' || format === 'parquet')
      rows = yield* writeTyped(
        exported,
        hasNames(table),
        format === 'xlsx' ? xlsxEncoder : parquetEncoder,
        write,
      );
    else rows = yield* encode(exported, { format, typed }, styleOf(table), write);
  });
  return { rows, notes: exported.notes };
}

/** Rows as text for the clipboard, with their `cells` if some of those hold several values. */
export function* copyTable(table: Table, extract: ExportRequest): Work<{ text: string; cells?: Cell[][] }> {
  const style = { header: extract.format !== 'tsv' && hasNames(table), guard: false };
  const cells: Cell[][] = [];
  const keep = extract.format === 'tsv' && !(table.base instanceof CsvTable);
  let text = '';
  function* gather(piece: string): Work {
    text += piece;
    if (text.length <= MAX_COPY) return;
    throw new TieError(
      `Cannot copy more than ${MAX_COPY / 1e6} million characters of ${table.name}. Export the rows instead.`,
    );
  }
  checkIndexes(table, 'column', extract.columns);
  yield* scaleProgress(table.loadColumns(), 0, 0);
  yield* encode(new ExportedRows(table, extract), extract, style, gather, (row) => keep && cells.push(row));
  return { text, cells: cells.some((row) => row.some(Array.isArray)) ? cells : undefined };
}
