import { z } from 'zod';
import type { Work } from '../../base/work';
import { runTask } from '../../base/workers/pool';
import { task } from '../../base/workers/task';
import { ReadingsOption } from '../../core/column-reading';
import { columnLetters } from '../../core/columns';
import { fileOption } from '../../core/option-types';
import { type Cell, type Problem, type Row, rowOf, textOf } from '../../core/row';
import type { About } from '../../core/tied';
import { BinaryFile, BinaryTable } from '../binary/binary-table';
import type { readSheet, Sheet } from './read-sheet';

const READ_SHEET = task<typeof readSheet>('xlsx.read');
/** Titles are looked for in so many rows at the top. */
const MAX_TITLES = 20;

const Options = z.strictObject({
  file: fileOption('The workbook.'),
  sheet: z
    .union([z.string(), z.int().min(0)])
    .optional()
    .describe('A name, or a number from 0. By default the first that is not hidden.'),
  header: z
    .boolean()
    .default(true)
    .describe('Whether the first row with more than one cell names the columns.'),
  readings: ReadingsOption,
});

class XlsxTable extends BinaryTable<Sheet & { columns: string[]; first: number; titles: number }> {
  constructor(private readonly given: z.output<typeof Options>) {
    super(given.file);
  }

  protected *read(): Work<Sheet & { columns: string[]; first: number; titles: number }> {
    const sheet = yield* runTask(READ_SHEET, { path: this.name, sheet: this.given.sheet });
    const { rows } = sheet;
    const filled = rows.slice(0, MAX_TITLES).map((cells) => cells.filter((cell) => cell !== null).length);
    const wide = filled.findIndex((count) => count > 1);
    const header = wide >= 0 ? wide : filled.findIndex(Boolean);
    const first = this.given.header ? header + 1 : 0;
    const length = rows.reduce((widest, cells) => Math.max(widest, cells.length), 0);
    const columns = Array.from(
      { length },
      (_, column) => textOf(rows[first - 1]?.[column] ?? null) || columnLetters(column),
    );
    return {
      ...sheet,
      columns,
      first,
      titles: filled.slice(0, Math.max(0, first - 1)).filter(Boolean).length,
    };
  }

  get columns(): readonly string[] {
    return this.content?.columns ?? NO_COLUMNS;
  }

  get size(): number {
    return this.content ? this.content.rows.length - this.content.first : 0;
  }

  row(index: number): Row {
    const cells = this.content?.rows[this.content.first + index] ?? [];
    return rowOf(this.columns.map((_, column) => cells[column] ?? null));
  }

  override get options(): Record<string, unknown> {
    const { sheet, sheets } = this.content ?? {};
    return { sheet, sheets, readings: this.given.readings };
  }

  override get problems(): Problem[] {
    const { titles, uncalculated } = this.content ?? {};
    const problems: Problem[] = [];
    if (titles)
      problems.push({ code: 'leftOut', message: `Rows above the header are not shown: ${titles}.` });
    const message = `Formulas that were saved without their values show as empty: ${uncalculated}. Save the workbook in a spreadsheet to have them.`;
    return uncalculated ? [...problems, { code: 'leftOut', message }] : problems;
  }
}

const NO_COLUMNS: readonly string[] = [];

export class Xlsx<T = Record<string, Cell>> extends BinaryFile<T> {
  static readonly about = {
    name: 'Xlsx',
    summary: 'A sheet of an Excel workbook as a read-only array of objects. A formula is its last value.',
    options: Options,
    positional: ['file'],
    traits: ['dataFile'],
    opens: (path: string) => /\.xls[xm]$/i.test(path),
  } as const satisfies About;

  constructor(options: z.output<typeof Options>) {
    super(new XlsxTable(options));
  }
}
