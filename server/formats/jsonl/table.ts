import type { Ability } from '../../../shared/table';
import { TieError } from '../../base/errors';
import type { Work } from '../../base/work';
import type { Readings } from '../../core/column-reading';
import { type Cell, type Problem, type Row, textOf } from '../../core/row';
import { compileSearch } from '../../core/search';
import { readAll } from '../../storage/bytes';
import type { RecordFile } from '../../storage/record-file';
import { UTF8 } from '../../storage/text/encoding';
import { TextRow } from '../text-row';
import { type CellEdit, TextTable } from '../text-table';
import type { JsonlFormat, JsonlRewrite } from './format';
import { cellIn, isEmpty, jsonIn, type Line, parseLine, unitsFor, withMember } from './line';

/** So many lines are searched for a value that shows what a column holds. */
const TYPED_ROWS = 1000;

class JsonlRow extends TextRow {
  private parsed?: { text: string; line: Line };

  constructor(
    text: string,
    private readonly format: JsonlFormat,
  ) {
    super(text);
  }

  override moveTo(start: number, end: number): void {
    super.moveTo(start, end);
    this.parsed = undefined;
  }

  get record(): { text: string; line: Line } {
    if (!this.parsed) {
      const text = this.text.slice(this.start, this.end);
      this.parsed = { text, line: parseLine(text) };
    }
    return this.parsed;
  }

  /** An escape may stand for any character. */
  override mayHold(clue: RegExp): boolean {
    return super.mayHold(clue) || this.text.slice(this.start, this.end).includes('\\');
  }

  cell(column: number): Cell {
    const key = this.format.keys.at(column);
    return key === undefined ? null : cellIn(this.record.text, this.record.line, key);
  }

  json(column: number): string | undefined {
    const key = this.format.keys.at(column);
    return key === undefined ? undefined : jsonIn(this.record.text, this.record.line, key);
  }

  cells(): Cell[] {
    return this.format.keys.map((_, column) => this.cell(column));
  }

  protected faults(): Problem[] {
    const { text, line } = this.record;
    if (isEmpty(line)) return [{ code: 'malformed', message: 'the line is empty, and counts as a row.' }];
    if (!line.isValid)
      return [
        { code: 'malformed', message: 'the line is not JSON, so its text stands in the column "value".' },
      ];
    return UTF8.valid(text)
      ? []
      : [{ code: 'undecodable', message: 'the line has bytes that are not UTF-8.' }];
  }
}

export class JsonlTable extends TextTable<JsonlFormat> {
  constructor(
    file: RecordFile<JsonlFormat>,
    private readonly readings?: Readings,
  ) {
    super(file);
  }

  get columns(): readonly string[] {
    this.reaches(0);
    return this.file.format.keys;
  }

  /** Any line may bring a new key. */
  override loadColumns(): Work {
    return this.load();
  }

  override get abilities(): Ability[] {
    return super.abilities.filter((ability) => ability !== 'columns');
  }

  override get options(): Record<string, unknown> {
    return this.readings ? { readings: this.readings } : {};
  }

  protected newRow(text: string): TextRow {
    return new JsonlRow(text, this.file.format);
  }

  checkValue(column: number, value: Cell): void {
    if (column >= this.columns.length && value !== null)
      throw new TieError(`${this.name} has no column ${column}.`);
  }

  /** Whether the first line that has a value in a column has a string there. Undefined if none near the top has one. */
  private holdsStrings(column: number): boolean | undefined {
    for (let index = 0; index < Math.min(this.size, TYPED_ROWS); index++) {
      const row = this.row(index);
      if (row.cell(column) !== null) return row.json?.(column) === undefined;
    }
    return undefined;
  }

  /** Text that is JSON becomes a number, a list or the like in a column that has such values. */
  protected encodeRows(rows: Cell[][]): string[] {
    const { columns, file } = this;
    const strings: boolean[] = [];
    const member = (cell: Cell, column: number): string[] => {
      if (cell === null) return [];
      strings[column] ??= this.holdsStrings(column) ?? true;
      return [`${unitsFor(columns[column], true)}:${unitsFor(cell, strings[column])}`];
    };
    return rows.map((cells) => `{${cells.flatMap(member).join(',')}}${file.format.lineBreak}`);
  }

  /** A row that is put elsewhere keeps its line, with any cells that were changed in between. */
  protected override recordFrom(original: Row | undefined, cells: Cell[]): string | undefined {
    if (!(original instanceof JsonlRow)) return undefined;
    let text: string | undefined = original.record.text.replace(/\r?\n$/, '');
    for (const [column, cell] of cells.entries()) {
      if (text === undefined || cell === original.cell(column)) continue;
      text = withMember(text, this.columns[column], cell, this.holdsStrings(column));
    }
    return text === undefined ? undefined : text + this.file.format.lineBreak;
  }

  protected storing(column: number): JsonlRewrite {
    return {
      op: 'store',
      keys: [this.columns[column]],
      values: [],
      strings: [this.holdsStrings(column) ?? false],
    };
  }

  protected editCells(edit: CellEdit): void {
    if (edit.op === 'change')
      throw new TieError(`${this.name} is a JSON Lines file, and does not know this change.`);
    const records = this.records(edit);
    const keys = edit.columns?.map((column) => this.columns[column] ?? '') ?? [...this.columns];
    if (edit.op === 'replace') {
      compileSearch(edit.search);
      const { search, replacement } = edit;
      return this.file.perform({
        op: 'rewrite',
        ...records,
        rewrite: { op: 'replace', keys, search, replacement },
      });
    }
    const text = edit.count === 1 ? UTF8.units(readAll(this.file.entry(records.row).bytes)) : '';
    if (
      keys.some(
        (key, at) => textOf(edit.values[at]) !== '' && withMember(text, key, edit.values[at]) === undefined,
      )
    )
      throw new TieError(
        `Line ${edit.row + 1} of ${this.name} is no JSON object. Change it in the column "value".`,
      );
    const strings = edit.columns.map((column) => this.holdsStrings(column) ?? false);
    this.file.perform({
      op: 'rewrite',
      ...records,
      rewrite: { op: 'store', keys, values: edit.values, strings },
    });
  }

  protected editColumns(): void {
    throw new TieError(
      `The columns of ${this.name} are the keys of its lines, so they cannot be changed here.`,
    );
  }
}
