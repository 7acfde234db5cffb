/**
 * Reads one sheet of a workbook as a table. It runs on a worker. No ready reader serves: ExcelJS and SheetJS take
 * more memory, and read-excel-file tells nothing of merged cells, hidden rows or number formats.
 */
import { TieError } from '../../base/errors';
import { columnLetters } from '../../core/columns';
import type { Cell, Problem } from '../../core/row';
import { readAt, withFile } from '../../storage/disk';
import { Archive } from './archive';
import { checkCells, countValues, type Grid, readGrid } from './grid';
import { type Heading, headingOf, type HeadingOptions } from './heading';
import { readWorkbook, type SheetEntry } from './workbook';

/** A sheet of so few rows may be only notes, if it has no more than two columns or another sheet is far larger. */
const NOTES = { rows: 100, columns: 2, timesSmaller: 5 };
const MAX_NAMED = 10;

export interface SheetRequest extends HeadingOptions {
  path: string;
  /** A name, or a number from 0. By default it is the first that is neither hidden nor a chart. */
  sheet?: string | number;
}

export interface Sheet extends Heading {
  sheets: string[];
  sheet: string;
  rows: Cell[][];
  problems: Problem[];
}

function checkKind(path: string): void {
  const start = withFile(path, 'r', (fd) => readAt(fd, 0, 64)).toString('latin1');
  if (start.startsWith('PK')) return;
  if (start === '') throw new Error('it is empty');
  if (start.startsWith('\xd0\xcf\x11\xe0'))
    throw new Error('it has a password, or is an old .xls workbook. Save it as .xlsx without a password');
  if (/^(\xef\xbb\xbf)?\s*</.test(start))
    throw new Error(
      'it is a web page or XML, whatever its name says. Open it in a spreadsheet, and save it as .xlsx',
    );
  throw new Error('it is no .xlsx workbook. If it is text, give it the ending .csv');
}

function listed(names: string[]): string {
  const more = names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : '';
  return (
    names
      .slice(0, MAX_NAMED)
      .map((name) => `"${name}"`)
      .join(', ') + more
  );
}

/**
 * Gives each row of a merged cell its value. A number is repeated only in the first column, where it names its
 * rows; elsewhere it would count several times. It gives the number of merged cells that span rows.
 */
function fillMerged({ rows, merged }: Grid, first: number): number {
  const tall = merged.filter(
    ({ top, left, bottom }) => top >= first && bottom > top && (rows[top]?.[left] ?? null) !== null,
  );
  const firstColumn = rows[first]?.findIndex((cell) => cell !== null);
  let cells = 0;
  for (const { top, left, bottom } of tall) {
    const value = rows[top][left];
    if (typeof value === 'number' && left !== firstColumn) continue;
    for (const row of rows.slice(top + 1, bottom + 1)) {
      cells += Math.max(1, left + 1 - row.length);
      checkCells(cells);
      if (row.length === 0) continue;
      while (row.length < left) row.push(null);
      row[left] = value;
    }
  }
  return tall.length;
}

/** How many columns at the left of a table have neither a name nor a value. */
function marginOf({ rows }: Grid, { columns, first }: Heading): number {
  let margin = Math.max(0, columns.findIndex(Boolean));
  for (let row = first; row < rows.length && margin > 0; row++) {
    const filled = rows[row].findIndex((cell) => cell !== null);
    if (filled >= 0) margin = Math.min(margin, filled);
  }
  return margin;
}

function notesOn(grid: Grid, heading: Heading, request: SheetRequest, mergedCells: number): Problem[] {
  const { rows, uncalculated } = grid;
  const titles = rows.slice(0, heading.skip).filter(({ length }) => length > 0).length;
  const hiddenRows = grid.hiddenRows.filter((row) => row >= heading.first && rows[row]?.length).length;
  const hiddenColumns = grid.hiddenColumns
    .filter((column) => column < heading.columns.length)
    .map((column) => heading.columns[column] || columnLetters(column));
  const notes: [applies: unknown, code: Problem['code'], message: string][] = [
    [titles && request.skip === undefined, 'leftOut', `Rows above the header are not shown: ${titles}.`],
    [
      uncalculated,
      'leftOut',
      `Formulas that were saved without their values show as empty: ${uncalculated}. Save the workbook in a spreadsheet to have them.`,
    ],
    [
      mergedCells,
      'caveat',
      `Cells that are merged over several rows: ${mergedCells}. Their text stands in each of those rows, and an amount only in the first.`,
    ],
    [
      hiddenRows,
      'caveat',
      `Rows that the workbook hides or filters out are shown and counted here: ${hiddenRows}.`,
    ],
    [
      hiddenColumns.length,
      'caveat',
      `Columns that the workbook hides are shown here: ${listed(hiddenColumns)}.`,
    ],
    [
      heading.isDoubtful,
      'caveat',
      `Row ${heading.skip + 1} of the sheet is taken as the header, but looks like data. If it is, set "header" to false; if not, set "skip" to ${heading.skip}.`,
    ],
  ];
  return notes.filter(([applies]) => applies).map(([, code, message]) => ({ code, message }));
}

/** Names the other sheets, if the one that was taken unasked looks like a cover or notes. */
async function otherSheetsNote(
  archive: Archive,
  sheets: SheetEntry[],
  taken: SheetEntry,
  { rows }: Grid,
): Promise<Problem[]> {
  if (rows.length > NOTES.rows) return [];
  const others: SheetEntry[] = [];
  for (const sheet of sheets) {
    if (sheet !== taken && !sheet.isHidden && sheet.part && (await countValues(archive, sheet.part, 0)))
      others.push(sheet);
  }
  const sizeOf = ({ part = '' }: SheetEntry): number => archive.sizeOf(part);
  const isNarrow = rows.every((cells) => cells.filter((cell) => cell !== null).length <= NOTES.columns);
  const isSmall = others.some((sheet) => sizeOf(sheet) > sizeOf(taken) * NOTES.timesSmaller);
  if (others.length === 0 || !(isNarrow || isSmall)) return [];
  const names = listed(others.map(({ name }) => name));
  return [
    { code: 'caveat', message: `Only the sheet "${taken.name}" is shown. The workbook also has ${names}.` },
  ];
}

function chooseSheet(sheets: SheetEntry[], { path, sheet: wanted }: SheetRequest): SheetEntry {
  if (wanted === undefined) return sheets.find(({ isHidden, isChart }) => !isHidden && !isChart) ?? sheets[0];
  const chosen = sheets.find(({ name }, at) => name === wanted || at === wanted);
  if (chosen) return chosen;
  throw new TieError(
    `${path} has no sheet "${wanted}". It has ${sheets.map(({ name }) => name).join(', ')}.`,
  );
}

export async function readSheet(request: SheetRequest): Promise<Sheet> {
  checkKind(request.path);
  const archive = await Archive.open(request.path);
  try {
    const workbook = await readWorkbook(archive);
    const { sheets } = workbook;
    const sheet = chooseSheet(sheets, request);
    if (!sheet.part || !archive.has(sheet.part))
      throw new Error(`it is damaged: its sheet "${sheet.name}" is missing`);
    const grid = await readGrid(archive, workbook, sheet.part);
    const heading = headingOf(grid, request);
    const problems = [
      ...(request.sheet === undefined ? await otherSheetsNote(archive, sheets, sheet, grid) : []),
      ...notesOn(grid, heading, request, fillMerged(grid, heading.first)),
      ...heading.columns.flatMap((name, column) =>
        grid.units.notesOn(column, name || columnLetters(column), heading.first),
      ),
    ];
    const margin = marginOf(grid, heading);
    if (margin > 0) for (const cells of grid.rows) cells.splice(0, margin);
    return {
      ...heading,
      columns: heading.columns.slice(margin).map((name, column) => name || columnLetters(margin + column)),
      sheets: sheets.map(({ name }) => name),
      sheet: sheet.name,
      rows: grid.rows,
      problems,
    };
  } finally {
    archive.close();
  }
}
