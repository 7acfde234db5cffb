/** Finds the table in a sheet, as it is found in a CSV file. A sheet also has merged cells to go by. */
import { type Cell, type Headed, textOf } from '../../core/row';
import { findLayout, type Layout } from '../layout/layout';
import { isYear, MAX_TITLES, Top } from '../layout/top';
import { isValue } from '../layout/value-kind';
import type { Area, Grid } from './grid';

/** So many rows are looked at, and fewer if they have more than so many cells. */
const SAMPLE = { rows: 200, cells: 20_000 };
const MAX_HEADER_ROWS = 4;

export interface HeadingOptions {
  header: boolean | 'auto';
  skip?: number;
  skipBelow?: number;
}

export interface Heading extends Headed {
  /** A column may have no name, or that of another. */
  columns: string[];
  header: boolean;
  skip: number;
  skipBelow: number;
  /** The row that is taken as the header looks like data. */
  isDoubtful: boolean;
  /** The first row of data. */
  first: number;
}

const filled = (cells: Cell[] = []): string[] => cells.map(textOf).filter((text) => text.trim() !== '');

const firstFilled = (cells: Cell[] = []): number => cells.findIndex((cell) => cell !== null);

/** The rows as a CSV file would have them. An empty margin at the left is no part of that. */
function topOf(rows: Cell[][]): Top {
  const width = Math.max(...rows.map(({ length }) => length));
  const margin = Math.min(width, ...rows.map(firstFilled).filter((column) => column >= 0));
  const counts = rows.map((cells) => filled(cells).length);
  const firstWide = counts.findIndex((count) => count > 1);
  // A lone cell above the table is a title. A list with a few remarks beside it has such cells further down too.
  const below = counts.slice(firstWide).filter(Boolean);
  const isList = below.filter((count) => count > 1).length <= Math.max(1, below.length / 2);
  const records = rows.map((cells, row) => {
    const isTitle = !isList && row < firstWide && cells.length <= margin + 1;
    const length = isTitle ? 1 : width - margin;
    return { cells: Array.from({ length }, (_, column) => textOf(cells[margin + column] ?? null)) };
  });
  return new Top(records, width - margin);
}

class SheetTop {
  private readonly merged: Area[];
  private readonly sampleRows: number;

  constructor(
    private readonly grid: Grid,
    readonly width: number,
  ) {
    this.merged = grid.merged.filter(({ top, left }) => (grid.rows[top]?.[left] ?? null) !== null);
    this.sampleRows = Math.min(SAMPLE.rows, Math.max(MAX_HEADER_ROWS * 2, Math.floor(SAMPLE.cells / width)));
  }

  private sample(from: number): Cell[][] {
    return this.grid.rows.slice(from, from + this.sampleRows);
  }

  /** How many rows a header that starts at `row` has. A name that is merged over columns has their own names below it. */
  headerRows(row: number): number {
    let last = row;
    while (last - row + 1 < MAX_HEADER_ROWS && this.continuesBelow(row, last)) last++;
    return last - row + 1;
  }

  private continuesBelow(row: number, last: number): boolean {
    const [names, under = [], data] = this.grid.rows.slice(last, last + 3);
    if (filled(under).some((text) => isValue(text) && !isYear(text))) return false;
    const inHeader = this.merged.filter(({ top }) => top >= row && top <= last);
    const groups = inHeader.filter(({ top, left, right }) => top === last && right > left);
    // A title is merged from the table's first column on, and stands alone.
    const isTitle = filled(names).length === 1 && firstFilled(names) <= Math.max(0, firstFilled(data));
    if (isTitle) return false;
    const hasNames = groups.some(({ left, right }) => filled(under.slice(left, right + 1)).length > 1);
    const reachesDown = inHeader.some(({ bottom }) => bottom > last);
    if (reachesDown) return hasNames || filled(under).length === 0;
    return hasNames && topOf(this.sample(last + 1)).evidence(0) > 0;
  }

  /** The names in `count` rows, joined from the top down. */
  names(row: number, count: number): Cell[] {
    const levels = this.grid.rows.slice(row, row + count).map((cells) => [...cells]);
    for (const { top, left, right } of this.merged.filter(({ top }) => top >= row && top < row + count - 1))
      for (let column = left; column <= Math.min(right, this.width - 1); column++)
        levels[top - row][column] = levels[top - row][left];
    return Array.from(
      { length: this.width },
      (_, column) => filled(levels.map((cells) => cells[column] ?? null)).join(' ') || null,
    );
  }

  /** `skip` is the first row that is not empty. */
  layout(skip: number): Layout {
    const rows = this.sample(skip);
    const starts = new Set(
      this.merged.map(({ top }) => top - skip).filter((at) => at < Math.min(rows.length, MAX_TITLES)),
    );
    for (const at of [...starts].sort((a, b) => a - b)) {
      const count = this.headerRows(skip + at);
      if (count === 1) continue;
      const found = findLayout(topOf(rows.toSpliced(at, count, this.names(skip + at, count))));
      if (found.header && found.skip === at) return { ...found, skip: skip + at };
    }
    const found = findLayout(topOf(rows));
    return { ...found, skip: skip + found.skip };
  }
}

export function headingOf(grid: Grid, given: HeadingOptions): Heading {
  const width = grid.rows.reduce((widest, cells) => Math.max(widest, cells.length), 0);
  const sheet = new SheetTop(grid, width);
  const start = grid.rows.findIndex((cells, row) => row >= (given.skip ?? 0) && filled(cells).length > 0);
  const found: Partial<Layout> = start < 0 || given.header === false ? {} : sheet.layout(start);
  const skip = given.skip ?? found.skip ?? 0;
  const isAsFound = skip === found.skip;
  const header = given.header === 'auto' ? found.header === true : given.header;
  const count = header ? sheet.headerRows(skip) : 0;
  const skipBelow = header ? (given.skipBelow ?? (isAsFound ? (found.below ?? 0) : 0)) : 0;
  const columns = sheet.names(skip, count).map(textOf);
  const isDoubtful = header && found.header === false && given.skip === undefined;
  const above = grid.rows.slice(0, found.hidesRows && given.skip === undefined ? skip : 0);
  const below = given.skipBelow === undefined ? grid.rows.slice(skip + count, skip + count + skipBelow) : [];
  return {
    unshownData: [...above, ...below],
    columns,
    isDoubtful,
    header,
    skip,
    skipBelow,
    first: Math.min(grid.rows.length, skip + count + skipBelow),
  };
}
