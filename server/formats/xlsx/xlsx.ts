import { z } from 'zod';
import { endingPattern } from '../../../shared/endings';
import type { Work } from '../../base/work';
import { runTask } from '../../base/workers/pool';
import { task } from '../../base/workers/task';
import { ReadingsOption } from '../../core/column-reading';
import { fileOption } from '../../core/option-types';
import type { Cell, Headed, Problem } from '../../core/row';
import { SchemaOption } from '../../core/rules/table-schema';
import type { About } from '../../core/tied';
import { BinaryFile, BinaryTable } from '../binary/binary-table';
import { uniqueNames } from '../export/formats';
import { followSchema } from '../rules/follow-schema';
import type { readSheet, Sheet } from './read-sheet';

const READ_SHEET = task<typeof readSheet>('xlsx.read');

const ENDINGS = ['xlsx', 'xlsm'];

const Options = z.strictObject({
  file: fileOption('The workbook.'),
  sheet: z
    .union([z.string(), z.int().min(0)])
    .optional()
    .describe('A name, or a number from 0. By default the first that is neither hidden nor a chart.'),
  header: z
    .union([z.boolean(), z.literal('auto')])
    .default(true)
    .describe(
      'Whether the first row below the titles names the columns. A file that is just opened has `auto`.',
    ),
  skip: z
    .int()
    .min(0)
    .optional()
    .describe('How many rows stand above the table. Detected unless there is no header.'),
  skipBelow: z
    .int()
    .min(0)
    .optional()
    .describe('How many rows of units stand between the header and the rows. Detected.'),
  readings: ReadingsOption,
  schema: SchemaOption,
});

class XlsxTable extends BinaryTable<Sheet> implements Headed {
  constructor(private readonly given: z.output<typeof Options>) {
    super(given.file);
  }

  protected *read(): Work<Sheet> {
    const { sheet, header, skip, skipBelow } = this.given;
    const read = yield* runTask(READ_SHEET, { path: this.name, sheet, header, skip, skipBelow });
    const nameOf = uniqueNames(read.columns);
    return { ...read, columns: read.columns.map((_, column) => nameOf(column)) };
  }

  get columns(): readonly string[] {
    return this.content?.columns ?? NO_COLUMNS;
  }

  get size(): number {
    return this.content ? this.content.rows.length - this.content.first : 0;
  }

  get unshownData(): Cell[][] {
    return this.content?.unshownData ?? [];
  }

  protected cellsOf(index: number): Cell[] {
    const cells = this.content?.rows[this.content.first + index] ?? [];
    return this.columns.map((_, column) => cells[column] ?? null);
  }

  override get options(): Record<string, unknown> {
    const { sheet, sheets, header, skip, skipBelow } = this.content ?? {};
    return { sheet, sheets, header, skip, skipBelow: skipBelow || undefined, readings: this.given.readings };
  }

  protected get readingProblems(): Problem[] {
    return this.content?.problems ?? [];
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
    openingDefaults: { header: 'auto' },
    endings: ENDINGS,
    opens: (path: string) => endingPattern(ENDINGS).test(path),
  } as const satisfies About;

  constructor(options: z.output<typeof Options>) {
    const table = new XlsxTable(options);
    super(table);
    this.onClose(followSchema(table, options.file, options.schema));
  }
}
