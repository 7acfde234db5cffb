import { TieError } from '../../base/errors';
import { finish } from '../../base/work';
import type { Readings } from '../../core/column-reading';
import { type Cell, type Problem, type Row, textOf } from '../../core/row';
import { compileSearch, prefilterFor } from '../../core/search';
import { readAll } from '../../storage/bytes';
import type { RecordFile } from '../../storage/record-file';
import { encodeFor } from '../../storage/text/encoding';
import type { TextRow } from '../text-row';
import { type CellEdit, type ColumnEdit, TextTable } from '../text-table';
import type { FieldValsBlocks } from './blocks';
import type { FieldValsFormat } from './format';
import { declaredNames, fieldText, NAME, whyUnwritable, parseRecord } from './record';
import type { FieldValsRewrite } from './rewrite';
import { FieldValsRow } from './row';
import { valueFinder, valuesOf } from './values';

interface Header {
  header: string;
  columns: string[];
  find: ReturnType<typeof valueFinder>;
}

export class FieldValsTable extends TextTable<FieldValsFormat> {
  override readonly hasSeveralValues = true;
  private named?: Header & { revision: number };

  /** `fields` are the names of a file that is still empty. */
  constructor(
    file: RecordFile<FieldValsFormat>,
    private readonly fields: string[] = [],
    private readonly readings?: Readings,
  ) {
    super(file);
  }

  protected override get offset(): number {
    return 1;
  }

  private get header(): Header {
    if (this.named?.revision !== this.revision && (!this.named || this.file.scan.bytes.intact())) {
      const header = this.reaches(0)
        ? this.file.format.detected.encoding.units(readAll(this.file.entry(0).bytes))
        : '';
      const columns = header.trim() ? declaredNames(header) : this.fields;
      this.named = { revision: this.revision, header, columns, find: valueFinder(columns) };
    }
    return this.named;
  }

  get columns(): string[] {
    return this.header.columns;
  }

  override get options(): Record<string, unknown> {
    const { readings } = this;
    return { encoding: this.file.format.detected.encoding.name, ...(readings && { readings }) };
  }

  protected override fileProblems(): Problem[] {
    const { oddities } = parseRecord(this.header.header);
    return [
      ...super.fileProblems(),
      ...oddities.map(({ message }): Problem => ({ code: 'malformed', message: `Header: ${message}` })),
    ];
  }

  protected override get blockDialect(): FieldValsBlocks {
    return { format: 'fieldvals', encoding: this.encoding.name, names: this.columns };
  }

  protected newRow(text: string): TextRow {
    return new FieldValsRow(text, this.columns, this.file.format.detected.encoding, this.header.find);
  }

  checkValue(column: number, value: Cell): void {
    const { columns } = this;
    for (const text of valuesOf(value)) {
      if (column >= columns.length)
        throw new TieError(`${this.name} declares ${columns.length} fields, so it has no column ${column}.`);
      const cause = whyUnwritable(text, columns);
      if (cause)
        throw new TieError(
          `Cannot store this in "${columns[column]}" of ${this.name}: ${cause}, and FieldVals has no escapes.`,
        );
      encodeFor(this.name, this.file.format.detected.encoding, text);
    }
  }

  protected encodeRows(rows: Cell[][], names = this.columns): string[] {
    const { detected, lineBreak } = this.file.format;
    const field = (cell: Cell, column: number): string[] =>
      valuesOf(cell).map((value) =>
        fieldText(names[column], encodeFor(this.name, detected.encoding, value), lineBreak),
      );
    return rows.map((cells) => `${cells.flatMap(field).join('')}=${lineBreak}`);
  }

  /** Writes the header of a file that has none yet. */
  private declare(names: string[]): void {
    if (this.header.header.trim()) return;
    if (names.length === 0) throw new TieError(`${this.name} declares no fields yet. Add a column first.`);
    super.insertRecords(0, this.file.count, this.encodeRows([names.map(() => '')], names));
  }

  protected override insertRecords(row: number, remove: number, records: string[]): void {
    this.declare(this.fields);
    super.insertRecords(row, remove, records);
  }

  protected editCells(edit: CellEdit): void {
    const names = this.columns;
    if (edit.op === 'change')
      throw new TieError(`${this.name} is a FieldVals file, and does not know this change.`);
    let rewrite: FieldValsRewrite;
    if (edit.op === 'fill') {
      const fields = edit.columns.map((column, at): [string, string[]] => [
        names[column],
        valuesOf(edit.values[at]),
      ]);
      rewrite = { op: 'store', names, fields: fields.filter(([name]) => name !== undefined) };
    } else {
      const { search, replacement, columns } = edit;
      compileSearch(search);
      this.checkValue(0, replacement);
      rewrite = {
        op: 'replace',
        names,
        fields: names.filter((_, column) => columns?.includes(column) ?? true),
        search,
        replacement,
      };
    }
    this.file.perform({ op: 'rewrite', ...this.records(edit), rewrite });
  }

  protected storing(column: number): FieldValsRewrite {
    const names = this.columns;
    return { op: 'store', names, fields: [[names[column], []]] };
  }

  protected editColumns(edit: ColumnEdit): void {
    const names = this.columns;
    const old = names[edit.column];
    const inHeader = (rewrite: FieldValsRewrite): void =>
      this.file.perform({ op: 'rewrite', row: 0, count: 1, rewrite, reshapes: true });
    const everywhere = (rewrite: FieldValsRewrite): void => {
      this.file.perform({
        op: 'rewrite',
        row: 1,
        count: this.size,
        rewrite: { ...rewrite, names },
        reshapes: true,
      });
      inHeader(rewrite);
    };
    if (edit.op === 'renameColumn' && edit.name === old) return;
    if ('name' in edit) this.checkName(edit.name);
    if (edit.op === 'insertColumn' && names.length === 0) return this.declare([edit.name]);
    this.declare(names);
    if (edit.op === 'insertColumn') inHeader({ op: 'declare', name: edit.name, before: old });
    else if (edit.op === 'moveColumn')
      inHeader({ op: 'declare', name: old, before: names.toSpliced(edit.column, 1)[edit.to] });
    else
      everywhere(
        edit.op === 'renameColumn'
          ? { op: 'rename', from: old, to: edit.name }
          : { op: 'store', fields: [[old, []]] },
      );
  }

  private checkName(name: string): void {
    if (!NAME.test(name))
      throw new TieError(
        `"${name}" cannot name a field of ${this.name}: a name is a letter, then letters, digits, _ or -.`,
      );
    if (this.columns.includes(name)) throw new TieError(`${this.name} already has a field "${name}".`);
    const mayHold = prefilterFor({ text: name });
    const check = (row: Row, index: number): void => {
      const values = mayHold(row) ? row.cells().flat() : [];
      const cause = values.map((value) => whyUnwritable(textOf(value), [name])).find(Boolean);
      if (cause)
        throw new TieError(`"${name}" cannot name a field of ${this.name}: in row ${index + 1}, ${cause}.`);
    };
    finish(this.sweep(check));
  }
}
