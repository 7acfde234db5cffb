import { z } from 'zod';
import type { Change } from '../../base/change';
import { TieError } from '../../base/errors';
import type { Readings } from '../../core/column-reading';
import { columnLetters } from '../../core/columns';
import { type Cell, type Headed, type Problem, textOf, type Written } from '../../core/row';
import { compileSearch } from '../../core/search';
import { readAll } from '../../storage/bytes';
import type { RecordFile } from '../../storage/record-file';
import { encodeFor } from '../../storage/text/encoding';
import { type CellEdit, type ColumnEdit, TextTable } from '../text-table';
import type { CsvBlocks } from './blocks';
import { FieldEnds } from './field-ends';
import { type Field, joinFields, needsQuotes, splitFields } from './fields';
import type { CsvFormat } from './format';
import { markerOffsets } from './markers';
import { QuotingStyle } from './quoting-style';
import { columnMapOf, type CsvRewrite } from './rewrite';
import { CsvRow } from './row';
import { usualWidth } from './sample';

export interface CsvTableOptions {
  /** A list names the columns of a file that has no header. */
  header: boolean | 'auto' | string[];
  skip?: number;
  skipBelow?: number;
  readings?: Readings;
}

/** So many rows show the file's width and its habits of quoting. */
const SAMPLE_ROWS = 30;

const RowChange = z.object({
  spliceCells: z.object({
    column: z.int().min(0),
    remove: z.int().min(0),
    values: z.array(z.custom<Cell>()),
  }),
});

/** What the first `rows` rows tell of the whole file. */
interface Top {
  rows: number;
  columns: string[];
  width: number;
  quoting?: QuotingStyle;
  /** Those of the header. */
  problems?: Problem[];
}

const isFilled = (fields: Field[]): boolean => fields.length > 1 || fields[0].raw !== '';

export class CsvTable extends TextTable<CsvFormat> implements Headed, Written {
  private lastTop?: Top;
  private topChanged = false;
  /** The reading of the file that has been searched for conflict markers. */
  private searched?: object;

  constructor(
    file: RecordFile<CsvFormat>,
    private readonly heading: CsvTableOptions,
  ) {
    super(file);
  }

  /** Whether a record of the file holds the columns' names. */
  get hasHeader(): boolean {
    const { header } = this.heading;
    return header === 'auto' ? this.file.format.layout.header === true : header === true;
  }

  get hasNames(): boolean {
    return this.hasHeader || Array.isArray(this.heading.header);
  }

  /** Whether the file is empty, and is to have a header or may have one. */
  get awaitsHeader(): boolean {
    const { header } = this.heading;
    return (header === true || header === 'auto') && !this.reaches(0);
  }

  private get skip(): number {
    const { skip, declared } = this.file.format.layout;
    return (
      this.heading.skip ?? (this.heading.header === 'auto' || this.heading.header === true ? skip : declared)
    );
  }

  /** Units and comments under the header. What was detected holds only for the header that was detected. */
  private get skipBelow(): number {
    const { skip, below = 0 } = this.file.format.layout;
    if (!this.hasHeader) return 0;
    return this.heading.skipBelow ?? (this.skip === skip ? below : 0);
  }

  /** Whether the records that were taken for titles look like rows. */
  private get hidesRows(): boolean {
    return this.file.format.layout.hidesRows === true && this.heading.skip === undefined && this.hasHeader;
  }

  get unshownData(): Cell[][] {
    const records = (from: number, count: number): number[] =>
      Array.from({ length: count }, (_, at) => from + at);
    const above = records(0, this.hidesRows ? this.skip : 0);
    const below = records(this.skip + 1, this.heading.skipBelow === undefined ? this.skipBelow : 0);
    return [...above, ...below]
      .filter((record) => this.reaches(record))
      .map((record) => this.record(record).cells());
  }

  protected override get offset(): number {
    return this.skip + (this.hasHeader ? 1 : 0) + this.skipBelow;
  }

  get columns(): string[] {
    return this.top.columns;
  }

  private get top(): Top {
    const rows = this.reaches(this.offset + SAMPLE_ROWS) ? SAMPLE_ROWS : this.size;
    if (!this.lastTop || this.topChanged || this.lastTop.rows !== rows) {
      // A file that was rewritten under unsaved edits cannot be read, and keeps its last names.
      if (this.lastTop && !this.file.scan.bytes.intact()) return this.lastTop;
      this.lastTop = { rows, ...this.findNames() };
      this.topChanged = false;
    }
    return this.lastTop;
  }

  protected override announce(change: Change): void {
    if (change.kind === 'reset' || (change.kind !== 'status' && change.row < SAMPLE_ROWS))
      this.topChanged = true;
    super.announce(change);
  }

  private findNames(): { columns: string[]; width: number } {
    const { header } = this.heading;
    if (Array.isArray(header)) return { columns: header, width: header.length };
    if (this.hasHeader) {
      const columns = this.reaches(this.skip) ? this.record(this.skip).cells().map(textOf) : [];
      return { columns, width: columns.length };
    }
    const records = this.firstRows().map((fields) => ({ fields, lineBreak: '' }));
    const widest = Math.max(0, ...records.map(({ fields }) => fields.length));
    const { width } = usualWidth(records.filter(({ fields }) => isFilled(fields)));
    return { columns: Array.from({ length: widest }, (_, column) => columnLetters(column)), width };
  }

  private firstRows(from = this.offset): Field[][] {
    const length = this.file.failure ? 0 : Math.max(0, Math.min(this.file.count - from, SAMPLE_ROWS));
    return Array.from({ length }, (_, row) => this.fields(from + row - this.offset));
  }

  /** A row as it is written. */
  fields(row: number): Field[] {
    const { lexer, detected } = this.file.format;
    return splitFields(lexer, detected.encoding.units(readAll(this.file.entry(row + this.offset).bytes)));
  }

  override get options(): Record<string, unknown> {
    const { header, readings } = this.heading;
    const { skipBelow } = this;
    const options: Record<string, unknown> = this.file.format.dialect;
    options.header = header === 'auto' ? this.hasHeader : header;
    options.skip = this.skip;
    if (skipBelow > 0) options.skipBelow = skipBelow;
    if (this.file.format.lexer.syntax.loose) options.unquoted = true;
    if (readings) options.readings = readings;
    return options;
  }

  get spelling(): string | undefined {
    const { detected, lexer } = this.file.format;

    return JSON.stringify([detected.encoding.name, lexer.syntax]);
  }

  private get headerProblems(): Problem[] {
    if (this.topChanged || !this.lastTop?.problems) {
      if (!this.file.scan.bytes.intact() || !this.reaches(this.skip)) return [];
      this.top.problems = this.record(this.skip).problems?.() ?? [];
    }
    return this.lastTop?.problems ?? [];
  }

  /** A marker in a file of one column, or inside a quoted cell, makes no record odd enough for the scan to doubt it. */
  protected override doubtMore(): void {
    const { scan, log, problemRecords, format } = this.file;
    if (this.searched === scan || !this.complete || format.unpacked) return;
    this.searched = scan;
    const { records } = scan;
    let record = 0;
    for (const offset of markerOffsets(scan.bytes)) {
      while (record + 1 < records.count && records.index.start(record + 1) <= offset) record++;
      const place = log.rope.placeOf(records, record);
      if (place !== undefined) problemRecords.settle(place, true);
    }
  }

  protected override fileProblems(): Problem[] {
    const inHeader = this.hasHeader ? this.headerProblems : [];
    const rowsAbove: Problem = {
      code: 'leftOut',
      message: `Rows above the header are not shown, though some look like data. To see them, set "skip" to ${this.file.format.layout.declared}.`,
    };
    return [
      ...super.fileProblems(),
      ...(this.hidesRows ? [rowsAbove] : []),
      ...inHeader.map(({ code, message }) => ({ code, message: `Header: ${message}` })),
    ];
  }

  protected override get blockDialect(): CsvBlocks {
    const { lexer, layout } = this.file.format;
    return { format: 'csv', encoding: this.encoding.name, syntax: lexer.syntax, width: layout.width };
  }

  protected newRow(text: string, block: boolean): CsvRow {
    const { lexer, detected, layout } = this.file.format;
    const marks = block ? FieldEnds.of(text, detected.encoding, lexer.syntax, layout.width) : undefined;
    return new CsvRow(text, lexer, detected.encoding, this.width, marks);
  }

  protected override columnMapFor(rewrite: unknown): ReturnType<typeof columnMapOf> {
    return columnMapOf(rewrite as CsvRewrite);
  }

  private readonly width = (): number => this.top.width;

  checkValue(_column: number, value: Cell): void {
    const { lexer, detected } = this.file.format;
    const units = encodeFor(this.name, detected.encoding, textOf(value));
    if (!lexer.syntax.quote && needsQuotes(lexer.syntax, units)) {
      throw new TieError(
        `Cannot store a separator or a line break in ${this.name}: it is read without quotes.`,
      );
    }
  }

  encodeRows(rows: Cell[][]): string[] {
    if (rows.length === 0) return [];
    const { lexer, detected, lineBreak } = this.file.format;
    const { top } = this;
    top.quoting ??= new QuotingStyle(
      lexer.syntax,
      this.firstRows(this.size ? this.offset : this.skip).filter(isFilled),
    );
    const { quoting } = top;
    const field = (cell: Cell, column: number): Field =>
      quoting.field(encodeFor(this.name, detected.encoding, textOf(cell)), column);
    return rows.map((cells) => joinFields(lexer, cells.map(field)) + lineBreak);
  }

  protected override insertRecords(row: number, remove: number, records: string[]): void {
    if (row > this.file.count && records.length) {
      throw new TieError(`${this.name} has no header yet. Add a column first, or open it without a header.`);
    }
    super.insertRecords(row, remove, records);
  }

  protected editCells(edit: CellEdit, grow: boolean): void {
    const { row, count, only } = this.records(edit);
    this.file.perform({ op: 'rewrite', row, count, only, rewrite: this.rewriteFor(edit, grow) });
  }

  protected storing(column: number): CsvRewrite {
    return { op: 'store', columns: [column], values: [''] };
  }

  private rewriteFor(edit: CellEdit, grow: boolean): CsvRewrite {
    if (edit.op === 'fill')
      return { op: 'store', columns: edit.columns, values: edit.values.map(textOf), grow };
    if (edit.op === 'replace') {
      compileSearch(edit.search);
      this.checkValue(0, edit.replacement);
      return { op: 'replace', columns: edit.columns, search: edit.search, replacement: edit.replacement };
    }
    const change = RowChange.safeParse(edit.change).data?.spliceCells;
    if (!change) throw new TieError(`${this.name} is a CSV file, and does not know this change.`);
    for (const value of change.values) this.checkValue(0, value);
    return { op: 'spliceCells', ...change, values: change.values.map(textOf) };
  }

  protected editColumns(edit: ColumnEdit): void {
    const { file, skip } = this;
    const rewrite = (row: number, count: number, change: CsvRewrite): void =>
      file.perform({ op: 'rewrite', row, count, rewrite: change, reshapes: true });
    if (Array.isArray(this.heading.header)) {
      throw new TieError(
        `The columns of ${this.name} are named by its "header" option, so they cannot be changed here.`,
      );
    }
    if (edit.op === 'removeColumn' || edit.op === 'moveColumn') return rewrite(skip, file.count - skip, edit);
    this.checkValue(edit.column, edit.name);
    if (edit.op === 'renameColumn') {
      if (!this.hasHeader)
        throw new TieError(`${this.name} has no header, so its columns have no names to change.`);
      return rewrite(skip, 1, { op: 'store', columns: [edit.column], values: [edit.name] });
    }
    if (file.count <= skip) {
      // The first column of an empty file starts its header.
      if (this.heading.header === 'auto') file.format.layout.header = true;
      return this.insertRecords(file.count, 0, this.encodeRows([[this.hasHeader ? edit.name : '']]));
    }
    const { column, name } = edit;
    if (this.hasHeader) rewrite(skip, 1, { op: 'insertColumn', column, value: name });
    const { skipBelow } = this;
    rewrite(this.offset - skipBelow, this.size + skipBelow, { op: 'insertColumn', column, value: '' });
  }
}
