import { z } from 'zod';
import { lowerBound } from '../../base/change';
import { fileError } from '../../base/errors';
import { finish, type Work } from '../../base/work';
import { runTask } from '../../base/workers/pool';
import { task } from '../../base/workers/task';
import { ReadingsOption } from '../../core/column-reading';
import { fileOption } from '../../core/option-types';
import { type Cell, type Row, rowOf } from '../../core/row';
import type { About } from '../../core/tied';
import { BinaryFile, BinaryTable } from '../binary/binary-table';
import type { readOutline, readRows } from './read';

const READ_OUTLINE = task<typeof readOutline>('parquet.outline');
const READ_ROWS = task<typeof readRows>('parquet.rows');

/** A page is a row group, or as much of one as has so many cells. */
const PAGE_CELLS = 500_000;
const MAX_PAGES = 6;
const NO_COLUMNS: readonly string[] = [];

const Options = z.strictObject({ file: fileOption('The Parquet file.'), readings: ReadingsOption });

interface Content {
  columns: string[];
  /** Where each page starts, and then where the last ends. */
  starts: number[];
  /** The pages that were read last. */
  pages: Map<number, Cell[][]>;
}

class ParquetTable extends BinaryTable<Content> {
  constructor(private readonly given: z.output<typeof Options>) {
    super(given.file);
  }

  protected *read(): Work<Content> {
    const { columns, groups } = yield* runTask(READ_OUTLINE, this.name);
    const pageRows = Math.ceil(PAGE_CELLS / (columns.length || 1));
    const starts = [0];
    for (const rows of groups)
      for (let left = rows; left > 0; left -= pageRows)
        starts.push(starts[starts.length - 1] + Math.min(left, pageRows));
    return { columns, starts, pages: new Map() };
  }

  get columns(): readonly string[] {
    return this.content?.columns ?? NO_COLUMNS;
  }

  get size(): number {
    return this.content?.starts.at(-1) ?? 0;
  }

  override get options(): Record<string, unknown> {
    return { readings: this.given.readings };
  }

  row(index: number): Row {
    const { starts = [], pages } = this.content ?? {};
    const page = lowerBound(starts, index + 1) - 1;
    if (!pages?.has(page)) finish(this.prefetch(index));
    return rowOf(pages?.get(page)?.[index - starts[page]] ?? []);
  }

  override *prefetch(index: number): Work<number> {
    if (!this.content) return Infinity;
    const { starts, pages } = this.content;
    const page = lowerBound(starts, index + 1) - 1;
    const [start, end] = [starts[page], starts[page + 1]];
    try {
      if (!pages.has(page)) pages.set(page, yield* runTask(READ_ROWS, { path: this.name, start, end }));
    } catch (error) {
      throw fileError('read', this.name, error);
    }
    const [oldest] = pages.keys();
    if (pages.size > MAX_PAGES) pages.delete(oldest);
    return end;
  }
}

export class Parquet<T = Record<string, Cell>> extends BinaryFile<T> {
  static readonly about = {
    name: 'Parquet',
    summary: 'A Parquet file as a read-only array of objects. A nested value is its JSON text.',
    options: Options,
    positional: ['file'],
    traits: ['dataFile'],
    opens: (path: string) => /\.parquet$/i.test(path),
  } as const satisfies About;

  constructor(options: z.output<typeof Options>) {
    super(new ParquetTable(options));
  }
}
