import type { Ability } from '../../shared/table';
import { lowerBound, rowsFrom } from '../base/change';
import { TieError } from '../base/errors';
import { done, finish, type Work } from '../base/work';
import type { ChunkWork } from '../core/chunks/block';
import { findColumn } from '../core/columns';
import type { Editable } from '../core/editing';
import type { Edit, StoreEach } from '../core/edits';
import type { Term } from '../core/expression/tree';
import type { WantedColumn } from '../core/packed/packed-column';
import type { PackedSweep, Packing } from '../core/packed/packed-sweep';
import type { Cell, Problem, Row, RowTest, Visit } from '../core/row';
import { blankRows } from '../core/rows/row-cells';
import { type Bytes, bytesOf, compactCopy, readAll } from '../storage/bytes';
import { RewrittenRecords } from '../storage/edit/operations';
import type { Piece } from '../storage/edit/rope';
import type { RecordFormat } from '../storage/format';
import { isPlain } from '../storage/read/records';
import { chunking } from '../storage/read/shared-file';
import type { RewriteOf } from '../storage/record-file';
import { type Detected, UTF8_BOM } from '../storage/text/detect-encoding';
import { type Encoding, unitsOf } from '../storage/text/encoding';
import { encodingPreviews } from '../storage/text/previews';
import { MAX_COLUMNS, TEXT_BLOCK } from '../storage/text/text-scan';
import { FileColumns } from './chunks/file-columns';
import { fileSweep } from './chunks/file-sweep';
import type { BlockDialect } from './chunks/reduce-chunk';
import { FileTable } from './file-table';
import { type ColumnMap, RewrittenRow } from './rewritten-row';
import type { TextRow } from './text-row';

/** A visit may ask for all of a rewritten row, which is slow, so a slice of a sweep has no more of them. */
const REWRITTEN_ROWS = 512;

/** A format whose records are text in one encoding. */
export interface TextFormat<R = unknown> extends RecordFormat<R> {
  readonly detected: Detected;
}

export type CellEdit = Extract<Edit, { op: 'fill' | 'replace' | 'change' }>;
export type ColumnEdit = Extract<Edit, { column: number; op: `${string}Column` }>;

/** What the tables of text formats share: reading rows in blocks, and checking edits. */
export abstract class TextTable<F extends TextFormat> extends FileTable<F> implements Editable, Packing {
  private readonly spare = Buffer.allocUnsafe(TEXT_BLOCK);

  /** `text` is one record, or a `block` of them that is about to be swept. */
  protected abstract newRow(text: string, block: boolean): TextRow;
  /** New records, in the file's habits. */
  protected abstract encodeRows(rows: Cell[][]): string[];
  /** The record for cells that were read from `original`, where a new one would lose some of its meaning. */
  protected recordFrom?(original: Row | undefined, cells: Cell[]): string | undefined;
  protected abstract editCells(edit: CellEdit, grow: boolean): void;
  protected abstract editColumns(edit: ColumnEdit): void;
  /** The change that stores a value in a column. The format's `withValue` gives it that value. */
  protected abstract storing(column: number): RewriteOf<F>;
  abstract checkValue(column: number, value: Cell): void;

  get abilities(): Ability[] {
    return this.readOnly ? [] : ['cells', 'rows', 'columns'];
  }

  get readOnly(): string | undefined {
    const { unpacked } = this.file.format;
    return unpacked && `${this.name} is ${unpacked.form}, and so read-only.`;
  }

  protected override fileProblems(): Problem[] {
    const fault = this.file.format.unpacked?.fault;
    const own: Problem[] = fault
      ? [{ code: 'malformed', message: `${this.name} cannot be read to its end: ${fault}.`, partial: true }]
      : [];
    return [...super.fileProblems(), ...own];
  }

  protected override get encoding(): Encoding {
    return this.file.format.detected.encoding;
  }

  row(index: number): Row {
    const row = this.record(index + this.offset);
    row.rules = this.rules;
    return row;
  }

  protected record(index: number): TextRow {
    const { bytes, edited } = this.file.entry(index);
    const text = unitsOf(bytes, this.file.format.detected.encoding);
    const row = this.newRow(text, false);
    row.moveTo(0, text.length);
    row.edited = edited;
    return row;
  }

  /** Whether record `index` exists, which may take a little of the scan. */
  protected reaches(index: number): boolean {
    if (index >= this.file.count) finish(this.file.load(index + 1));
    return index < this.file.count && !this.file.failure;
  }

  override matcher({ name, operator, value }: Term): RowTest | undefined {
    if (operator !== ':' || name === undefined || findColumn(this.columns, name) >= 0) return undefined;
    const term = `${name}:${value}`.toLowerCase();
    if (term === 'has:problem') return (row) => Boolean(row.problems?.().length);
    return term === 'is:edited' ? (row) => row.edited !== undefined : undefined;
  }

  /** Where the cells of a rewritten record come from, if that is the same for every record. */
  protected columnMapFor?(rewrite: unknown): ColumnMap | undefined;

  /** The records from a row on, below the rewrites that only move columns. */
  private storedAt(row: number): { piece: Piece; columnMaps: ColumnMap[] } {
    const columnMaps: ColumnMap[] = [];
    let piece = this.file.log.rope.pieceAt(row + this.offset);
    while (piece.source instanceof RewrittenRecords) {
      const columnMap = this.columnMapFor?.(piece.source.rewrite);
      if (!columnMap) break;
      const below = piece.source.source.pieceAt(piece.from);
      piece = { ...below, count: Math.min(below.count, piece.count) };
      columnMaps.push(columnMap);
    }
    return { piece, columnMaps };
  }

  /** How workers read the format, if they can. */
  protected get blockDialect(): BlockDialect | undefined {
    return undefined;
  }

  protected override dialectFor({ reducer }: ChunkWork): unknown {
    // The kernels would take a mark such as -999 for a number.
    if (this.rules?.hasNumericMarks && reducer !== 'chunk.rules') return undefined;
    return this.file.format.unpacked ? undefined : this.blockDialect;
  }

  *packedSweep(wanted: readonly WantedColumn[]): Work<PackedSweep | undefined> {
    const { file } = this;
    if (file.format.unpacked || file.scan.bytes.size < Math.min(chunking.packed, chunking.least))
      return undefined;
    yield* this.load(1);
    if (!this.blockDialect) return undefined;
    const columns = (): FileColumns => FileColumns.of(file, this.blockDialect!);
    return fileSweep({ table: this, file, offset: this.offset, columns }, wanted);
  }

  protected override visitSome(visit: Visit, from: number, to: number): number {
    const { piece, columnMaps } = this.storedAt(from);
    const { source } = piece;
    if (
      !isPlain(source) ||
      source !== this.file.scan.records ||
      source.index.length(piece.from) > TEXT_BLOCK
    ) {
      return super.visitSome(visit, from, Math.min(to, from + piece.count));
    }
    const { index, bytes } = source;
    const { encoding } = this.file.format.detected;
    const count = Math.min(piece.count, to - from, columnMaps.length ? REWRITTEN_ROWS : Infinity);
    const offset = index.start(piece.from);
    const block = bytes.read(
      offset,
      Math.min(offset + TEXT_BLOCK, index.start(piece.from + count)),
      this.spare,
    );
    const text = encoding.units(block);
    const row = this.newRow(text, true);
    row.rules = this.rules;
    const rewritten = columnMaps.length ? new RewrittenRow(row, columnMaps, (at) => this.row(at)) : undefined;
    const shift = encoding.width - 1;
    let visited = 0;
    for (let start = 0; visited < count;) {
      const end = start + index.length(piece.from + visited);
      if (end > block.length) break;
      row.moveTo(start >> shift, end >> shift);
      start = end;
      if (rewritten) rewritten.index = from + visited;
      if (visit(rewritten ?? row, from + visited++) === false) return Infinity;
    }
    return from + visited;
  }

  /** Outside a transaction, the file need not keep a step. */
  editOnce(edit: Edit): void {
    this.apply(edit);
  }

  override apply(edit: Edit): void {
    if (this.readOnly) throw new TieError(this.readOnly);
    switch (edit.op) {
      case 'store': {
        const { row, column, value } = edit;
        if (row >= this.size && !this.reaches(row + this.offset) && Number.isInteger(row)) {
          this.apply({ op: 'splice', row: this.size, remove: 0, rows: blankRows(row + 1 - this.size) });
        }
        return this.fill({ op: 'fill', row, count: 1, columns: [column], values: [value] }, true);
      }
      case 'fill':
        return this.fill(edit, false);
      case 'storeEach':
        return this.storeEach(edit);
      case 'replace':
      case 'change':
        return this.editCells(edit, false);
      case 'delete':
        return super.apply({ op: 'remove', row: edit.row, count: 1 });
      case 'splice': {
        this.reaches(edit.row + edit.remove + this.offset);
        const { row } = this.records({ row: edit.row, count: edit.remove });
        for (const cells of edit.rows) cells.forEach((cell, column) => this.checkCell(column, cell));
        const records = this.encodeRows(edit.rows).map(
          (record, at) => this.recordFrom?.(edit.originals?.[at], edit.rows[at]) ?? record,
        );
        return this.insertRecords(row, edit.remove, records);
      }
      case 'insertColumn':
      case 'removeColumn':
      case 'renameColumn':
      case 'moveColumn':
        finish(this.file.load());
        this.checkColumns(edit);
        return this.editColumns(edit);
      default:
        return super.apply(edit);
    }
  }

  protected insertRecords(row: number, remove: number, records: string[]): void {
    const { encoding } = this.file.format.detected;
    this.file.perform({
      op: 'splice',
      row,
      remove,
      records: records.map((units) => compactCopy(bytesOf(encoding.bytes(units)))),
    });
  }

  private fill(edit: Extract<Edit, { op: 'fill' }>, grow: boolean): void {
    if (edit.columns.length !== edit.values.length)
      throw new TieError('A fill needs one value for each of its columns.');
    for (let at = 0; at < edit.columns.length; at++) this.checkCell(edit.columns[at], edit.values[at]);
    this.editCells(edit, grow);
  }

  private storeEach({ column, rows: given, values, starts }: StoreEach): void {
    const rows = rowsFrom(given);
    const { row, count, only } = rows;
    const ordered = new Uint32Array(only?.length ?? count);
    for (let at = 0; at < given.length; at++)
      ordered[only ? lowerBound(only, given[at]) : given[at] - row] = starts[at];
    const rewrite = this.storing(column);
    this.file.perform({
      op: 'rewriteEach',
      ...this.records(rows),
      rewrite,
      values: bytesOf(values),
      starts: ordered,
    });
  }

  private checkCell(column: number, value: Cell): void {
    if (!Number.isInteger(column) || column < 0 || column >= MAX_COLUMNS) {
      throw new TieError(
        `${this.name} cannot have a column ${column}: columns count from 0 to ${MAX_COLUMNS - 1}.`,
      );
    }
    this.checkValue(column, value);
  }

  private checkColumns(edit: ColumnEdit): void {
    const { length } = this.columns;
    const last = edit.op === 'insertColumn' ? Math.min(length, MAX_COLUMNS - 1) : length - 1;
    for (const column of edit.op === 'moveColumn' ? [edit.column, edit.to] : [edit.column]) {
      if (!Number.isInteger(column) || column < 0 || column > last) {
        throw new TieError(`${this.name} has no column ${column}: it has ${length}, counted from 0.`);
      }
    }
    if (edit.op === 'removeColumn' && length === 1)
      throw new TieError(`Cannot remove the only column of ${this.name}.`);
  }

  encodingPreviews(): ReturnType<typeof encodingPreviews> {
    // A byte order mark, or the zeros of UTF-16, leave no choice.
    const { encoding, start } = this.file.format.detected;
    return start > 0 || encoding.width > 1 ? done([]) : encodingPreviews(this.file.scan.records.bytes);
  }

  /** Saves the file in UTF-8, with a byte order mark so that Excel knows it for that. */
  *convertToUtf8(): Work {
    yield* this.load();
    const { encoding } = this.file.format.detected;
    const record = (bytes: Bytes): Bytes => {
      const units = encoding.units(readAll(bytes));
      if (encoding.valid(units) || encoding.name === 'utf-8')
        return bytesOf(Buffer.from(encoding.decode(units)));
      throw new TieError(
        `Cannot convert ${this.name}: it has bytes that are not ${encoding.name}. Choose its right encoding first.`,
      );
    };
    yield* this.file.save({ recode: { preamble: bytesOf(UTF8_BOM), record } });
  }
}
