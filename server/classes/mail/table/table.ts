import { type Rows, rowsFrom, runsOf } from '../../../base/change';
import { TieError } from '../../../base/errors';
import { finish, stretch, type Work } from '../../../base/work';
import type { Edit } from '../../../core/edits';
import { NumberList } from '../../../core/number-list';
import type { Term } from '../../../core/query/parse';
import { type Ability, type Cell, type Problem, type RowTest, type Table, textOf } from '../../../core/table';
import { type Bytes, sliceBytes } from '../../../storage/bytes';
import type { RecordFile } from '../../../storage/record-file';
import { Scratch } from '../../../storage/scratch';
import { FileTable } from '../../file-table';
import { FLAG_NAMES } from '../facts/flags';
import { type MboxFormat, newcomers } from '../mbox/format';
import type { Letter } from '../mbox/letter';
import { type Letters, writeRecords } from '../mbox/records';
import type { MailRewrite } from '../mbox/rewrite';
import { affects, checkChange, type MailChange, rewriteFor } from './changes';
import { mailMatcher } from './matcher';
import { numberingOf } from './numbering';
import { COLUMNS, MailRow } from './row';

export interface Access {
  access: 'r' | 'rw' | 'a';
  /** Why it cannot be written although that was asked for. */
  obstacle?: string;
  options: Record<string, unknown>;
}

const FIELD_COLUMNS: Record<string, string> = { from: 'From', to: 'To', cc: 'Cc', subject: 'Subject' };

/** A folder's messages, in the file's order. A deleted one keeps its row until a save removes it. */
export class MboxTable extends FileTable<MboxFormat> {
  readonly columns = COLUMNS;
  private readonly counter: { readonly value: number };

  constructor(
    file: RecordFile<MboxFormat>,
    private readonly given: Access,
  ) {
    // It must hear of a change before this table passes it on.
    const counter = numberingOf(file);
    super(file);
    this.counter = counter;
  }

  /** Changes whenever rows move, so that a request made from an older sight of them can be refused. */
  get numbering(): number {
    return this.counter.value;
  }

  /** The folder behind a table. It throws if there is none. */
  static behind({ base }: Table): MboxTable {
    if (base instanceof MboxTable) return base;
    throw new TieError(`${base.name} is not a mailbox.`);
  }

  row(index: number): MailRow {
    return new MailRow(this.file.entry(index), this.file.format);
  }

  /** As `row`, for an index from outside. */
  checkedRow(index: number): MailRow {
    this.checkRows(index, 1);
    return this.row(index);
  }

  checkNumbering(seen = this.numbering): void {
    if (seen !== this.numbering)
      throw new TieError(`The messages of ${this.name} have moved meanwhile. Try again.`, {
        code: 'superseded',
      });
  }

  /** These messages, each read when its turn comes. */
  letters(rows: ArrayLike<number>): Letters {
    const { numbering } = this;
    const letterAt = (at: number): Letter => (this.checkNumbering(numbering), this.row(rows[at]).letter);
    return {
      length: rows.length,
      *[Symbol.iterator]() {
        for (let at = 0; at < rows.length; at++) yield letterAt(at);
      },
    };
  }

  override matcher(term: Term): RowTest | undefined {
    return mailMatcher(term) as RowTest | undefined;
  }

  override get options(): Record<string, unknown> {
    const { kind, convention } = this.file.format.settings;
    return { ...this.given.options, kind, convention, numbering: this.numbering };
  }

  override get readOnly(): string | undefined {
    const packing = this.file.format.unpacked?.packing;
    if (packing)
      return `${this.name} is read-only, as it is ${packing === 'gzip' ? 'compressed' : 'in UTF-16'}.`;
    if (this.given.obstacle) return `${this.name} is read-only: ${this.given.obstacle}.`;
    return this.given.access === 'r'
      ? `${this.name} is open for reading. Give it the access "rw".`
      : undefined;
  }

  override get abilities(): Ability[] {
    return this.readOnly ? [] : ['cells', 'rows'];
  }

  protected override fileProblems(): Problem[] {
    const fault = this.file.format.unpacked?.fault;
    return [
      ...super.fileProblems(),
      ...(fault ? [{ message: `${this.name} cannot be unpacked: ${fault}.` }] : []),
    ];
  }

  override checkValue(column: number, value: Cell): void {
    this.changeFor(column, value);
  }

  override apply(edit: Edit): void {
    if (edit.op === 'store' || edit.op === 'delete') finish(this.load(edit.row + 1));
    switch (edit.op) {
      case 'change':
        return this.change(edit, checkChange(edit.change, this.name));
      case 'store':
        return this.change({ row: edit.row, count: 1 }, this.changeFor(edit.column, edit.value));
      case 'fill':
        return edit.columns.forEach((column, at) =>
          this.change(edit, this.changeFor(column, edit.values[at])),
        );
      case 'delete':
        return this.doom({ row: edit.row, count: 1 }, true);
      case 'remove':
        return this.doom(edit, true);
      case 'splice':
        if (edit.rows.length === 0) return this.doom({ row: edit.row, count: edit.remove }, true);
        throw new TieError(
          `Rows cannot be typed into ${this.name}, which is a mailbox. Import messages instead.`,
        );
      default:
        throw new TieError(this.readOnly ?? `${this.name} is a mailbox, and does not support "${edit.op}".`);
    }
  }

  /** Throws unless messages may be changed, or with `adding` added. */
  checkWritable(adding = false): void {
    if (this.readOnly) throw new TieError(this.readOnly);
    if (!adding && this.given.access === 'a')
      throw new TieError(`${this.name} is open only for adding messages.`);
    if (adding && this.file.format.settings.kind === 'eml')
      throw new TieError(`${this.name} is a single message, not a folder.`);
  }

  rewrite(rows: Rows, rewrite: MailRewrite): void {
    this.checkWritable();
    const affected = this.among(rows, (row) => affects(rewrite, row));
    if (affected.count) this.file.perform({ op: 'rewrite', ...affected, rewrite });
  }

  /** Copies messages to where `add` can take them from, in the ways of this folder. */
  *prepare(letters: Letters): Work<Bytes[]> {
    this.checkWritable(true);
    yield* stretch(this.load(), 0, 0.1);
    const { settings } = this.file.format;
    const ways = this.size ? settings : { lineBreak: settings.lineBreak };
    const scratch = new Scratch();
    try {
      let ends: number[] = [];
      yield* scratch.extend(function* (output) {
        ends = yield* stretch(writeRecords(letters, ways, output), 0.1, 0.8);
      });
      const kept = yield* stretch(this.file.stash(scratch), 0.8, 1);
      return ends.map((end, at) => sliceBytes(kept, ends[at - 1] ?? 0, end));
    } finally {
      scratch.close();
    }
  }

  add(records: Bytes[]): void {
    finish(this.load());
    for (const record of records) newcomers.add(record);
    if (records.length) this.file.perform({ op: 'splice', row: this.size, remove: 0, records });
  }

  /** The rows that the next save removes. */
  *doomed(): Work<Uint32Array> {
    const rows = new NumberList();
    // Rows that the scan has yet to find cannot have been deleted.
    yield* this.sweep((row, index) => void ((row as MailRow).entry.doomed && rows.push(index)), {
      to: this.size,
    });
    return rows.all;
  }

  private change(rows: Rows, change: MailChange): void {
    this.rewrite(rows, rewriteFor(change));
    if (change.kind === 'mark' && change.flags.deleted !== undefined) this.doom(rows, change.flags.deleted);
  }

  private doom(rows: Rows, doomed: boolean): void {
    this.checkWritable();
    if (doomed && this.file.format.settings.kind === 'eml')
      throw new TieError(`${this.name} is a single message. Delete the file instead.`);
    const affected = this.among(rows, ({ entry }) => Boolean(entry.doomed) !== doomed);
    if (affected.count) this.file.perform({ op: 'doom', ...affected, doomed });
  }

  private among(rows: Rows, test: (row: MailRow) => boolean): Rows {
    const found = new NumberList();
    for (const { row, count } of runsOf(this.records(rows))) {
      for (let index = row; index < row + count; index++) if (test(this.row(index))) found.push(index);
    }
    return rowsFrom(found.all);
  }

  private changeFor(column: number, value: Cell): MailChange {
    const name = COLUMNS[column];
    if (name in FIELD_COLUMNS)
      return { kind: 'field', name: FIELD_COLUMNS[name], value: textOf(value) || undefined };
    if (name !== 'flags')
      throw new TieError(
        `Only from, to, cc, subject and flags can be stored in ${this.name}, which is a mailbox.`,
      );
    const given = textOf(value).toLowerCase().match(/\w+/g) ?? ([] as string[]);
    const unknown = given.find((flag) => !(FLAG_NAMES as string[]).includes(flag));
    if (unknown) throw new TieError(`"${unknown}" is not a flag. There are ${FLAG_NAMES.join(', ')}.`);
    return {
      kind: 'mark',
      flags: Object.fromEntries(FLAG_NAMES.map((flag) => [flag, given.includes(flag)])),
    };
  }
}
