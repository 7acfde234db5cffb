import { statSync } from 'node:fs';
import { TieError } from '../../base/errors';
import { stretch, type Work } from '../../base/work';
import { checkIndexes, type RowRange, sweepRanges } from '../../core/analysis/ranges';
import { columnLetters } from '../../core/columns';
import type { Cell, Table } from '../../core/table';
import { writeFile } from '../../storage/write-file';
import { CsvTable } from '../csv/table';
import { type Format, FORMATS, type Heading } from './formats';

/** What to write of a table. Without `rows` it is all rows, and without `columns` every cell of each. */
export interface Extract {
  format: Format;
  rows?: RowRange[];
  columns?: number[];
}

/** The clipboard's text passes through several processes, each of which holds it whole. */
const MAX_COPY = 32_000_000;

function* widestRow(table: Table, rows?: RowRange[]): Work<number> {
  let widest = 0;
  yield* sweepRanges(table, rows, (row) => (widest = Math.max(widest, row.cells().length)), true);
  return widest;
}

/** Hands the text to `write` piece by piece, and gives the number of rows. */
function* encode(
  table: Table,
  { format, rows, columns }: Extract,
  style: Omit<Heading, 'names'>,
  write: (text: string) => Work,
  seen?: (cells: Cell[]) => void,
): Work<number> {
  if (!Object.hasOwn(FORMATS, format))
    throw new TieError(`"${format}" is not a format. There are ${Object.keys(FORMATS).join(', ')}.`);
  checkIndexes(table, 'column', columns);
  const { fixed, encoder } = FORMATS[format];
  const mayBeRagged = fixed && !columns && table.base instanceof CsvTable;
  const share = mayBeRagged ? 0.3 : 0;
  const widest = mayBeRagged ? yield* stretch(widestRow(table, rows), 0, share) : 0;
  yield* table.load(1);
  const all = Array.from({ length: Math.max(widest, table.columns.length) }, (_, column) => column);
  const names = (columns ?? all).map((column) => table.columns[column] ?? columnLetters(column));
  const { head, row: line, tail } = encoder({ names, ...style });
  let pending = head;
  let count = 0;
  const sweep = sweepRanges(table, rows, (row, index) => {
    const cells = columns?.map((column) => row.cell(column)) ?? row.cells();
    seen?.(cells);
    pending += line(cells, index);
    count++;
  });
  for (const step of stretch(sweep, share, 1)) {
    const text = pending;
    pending = '';
    yield* write(text);
    yield step;
  }
  yield* write(pending + (tail?.() ?? ''));
  return count;
}

function isSameFile(a: string, b: string): boolean {
  try {
    const [one, other] = [statSync(a, { bigint: true }), statSync(b, { bigint: true })];
    return one.dev === other.dev && one.ino === other.ino;
  } catch {
    return false; // The write says what is wrong with the path, if anything.
  }
}

function hasNames({ base }: Table): boolean {
  return !(base instanceof CsvTable) || base.hasNames;
}

/** Writes rows to a file, whole or not at all, and gives their number. */
export function* exportTable(table: Table, path: string, extract: Extract): Work<number> {
  const source = table.history?.path;
  if (source && isSameFile(source, path))
    throw new TieError(`Cannot export to ${path}: the rows come from that file. Choose another name.`);
  const style = { header: hasNames(table), guard: !(table.base instanceof CsvTable) };
  let count = 0;
  yield* writeFile(path, function* (output) {
    count = yield* encode(table, extract, style, (text) => output.write(text));
  });
  return count;
}

/** Rows as text for the clipboard, with their `cells` if some of those hold several values. */
export function* copyTable(table: Table, extract: Extract): Work<{ text: string; cells?: Cell[][] }> {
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
  yield* encode(table, extract, style, gather, (row) => keep && cells.push(row));
  return { text, cells: cells.some((row) => row.some(Array.isArray)) ? cells : undefined };
}
