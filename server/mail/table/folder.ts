import type { MailChange } from '../../../shared/mail-requests';
import type { Ability, CellFormats } from '../../../shared/table';
import { type Rows, rowsFrom, runsOf } from '../../base/change';
import { TieError } from '../../base/errors';
import { Emitter } from '../../base/events';
import { groupBy } from '../../base/group-by';
import { NumberList } from '../../base/number-list';
import { finish, type Work } from '../../base/work';
import type { Editable } from '../../core/editing';
import type { Edit } from '../../core/edits';
import type { Term } from '../../core/expression/tree';
import type { Following } from '../../core/following';
import type { HasFurtherColumns } from '../../core/further-columns';
import type { History } from '../../core/history';
import type { Grammar } from '../../core/query/parse';
import { type Cell, type Problem, type RowTest, textOf, type Visit } from '../../core/row';
import { checkRows, SourceTable, type SweepRange, type Table } from '../../core/table';
import type { Tied } from '../../core/tied';
import { isSameFile } from '../../storage/disk';
import { sweepDeferring } from '../attached-text/deferred';
import { affects, checkChange, rewriteFor, rewritesFor } from '../edit/changes';
import type { MailRewrite } from '../edit/rewrite';
import type { ParsedMessage, ParsedMessages } from '../message/parsed-message';
import { MailParser } from '../search/grammar';
import { mailMatcher } from '../search/matcher';
import { FLAG_NAMES } from '../summary/flags';
import { FURTHER_COLUMNS } from './further-cells';
import { furtherView } from './further-view';
import { movesTo, type Removal, takesMark } from './removal';
import { COLUMNS, type MailRow } from './row';

/** Read, read and write, or only add messages. */
export type Access = 'r' | 'rw' | 'a';

/** An edit whose slow part has been done, and the number of messages that it takes. */
export interface PreparedEdit {
  count: number;
  make(): void;
}

interface Filing extends History {
  /** The content hashes of the messages that it has moved elsewhere, until the save of all the folders is finished. */
  readonly justMoved: ReadonlySet<string>;
}

const CELL_FORMATS: CellFormats = { date: 'time', size: 'bytes' };
const FIELD_COLUMNS: Record<string, string> = { from: 'From', to: 'To', cc: 'Cc', subject: 'Subject' };

function* indexesOf(rows: Rows): Generator<number, void> {
  for (const { row, count } of runsOf(rows)) for (let index = row; index < row + count; index++) yield index;
}

/**
 * A folder of messages, however it is stored. Lists, searches, exports and the library know only this. New mail
 * gets the last rows, and a deleted message keeps its row until a save removes it.
 */
export abstract class MailFolder extends SourceTable implements Editable, Following, HasFurtherColumns {
  readonly furtherColumns = FURTHER_COLUMNS;
  /** How it is stored, such as `mbox`. An `eml` folder is a file that holds one message. */
  abstract readonly kind: string;
  /** Changes whenever rows move, so that a request made from an older sight of them can be refused. */
  abstract readonly numbering: number;
  protected readonly access: Access = 'rw';
  /** Its history together with the mail that is to go from it to other folders. Whoever opens the folder sets it. */
  filing?: Filing;
  /** Its last user has closed it. */
  readonly closed = new Emitter();
  private users = 1;

  abstract override row(index: number): MailRow;
  /** Lets go of its files. It is called when its last user has closed it. */
  protected abstract dispose(): void;

  /** The folder behind a table. It throws if there is none. */
  static behind({ base }: Table): MailFolder {
    if (base instanceof MailFolder) return base;
    throw new TieError(`${base.name} is not a mailbox.`);
  }

  /** Adds a user, who must close it too. It gives false if the folder has to be opened anew instead. */
  share(): boolean {
    if (this.users === 0) return false;
    this.users++;
    return true;
  }

  close(): void {
    if (this.users === 0 || --this.users > 0) return;
    this.dispose();
    this.closed.emit();
  }

  /** The edits to its own messages. */
  get ownHistory(): History | undefined {
    return undefined;
  }

  override get history(): History | undefined {
    return this.filing ?? this.ownHistory;
  }

  noteStatus(): void {
    this.announce({ kind: 'status' });
  }

  get columns(): readonly string[] {
    return COLUMNS;
  }

  withColumns(tie: Tied, names: readonly string[]): Tied {
    return furtherView(tie, this, names);
  }

  /** Changes when the rows that were handed out can no longer be read, although no message has changed. */
  get storageVersion(): unknown {
    return undefined;
  }

  /** The folders that its messages lie in. One that comes twice may have a message in two rows. */
  get storedPaths(): string[] {
    return [this.name];
  }

  /** The single folders that its messages lie in. */
  get homes(): MailFolder[] {
    return [this];
  }

  /** Stores beside its search index whatever spares the next opening from reading all of it. */
  *keepWithIndex(): Work {}

  /** The folders that a save would write to. */
  get pathsToSave(): string[] {
    return this.ownHistory?.dirty === false && this.filing?.dirty ? [] : [this.name];
  }

  /** Whether writing to `path` would write over messages of this folder. */
  isStoredAt(path: string): boolean {
    return isSameFile(path, this.name);
  }

  /** Those of the rows whose messages are not in the folder at `path`. */
  rowsOutside(path: string, rows: Uint32Array): Uint32Array {
    return this.isStoredAt(path) ? new Uint32Array(0) : rows;
  }

  /** The single folder that a message lies in, and its row there. */
  homeOf(row: number): { folder: MailFolder; row: number } {
    return { folder: this, row };
  }

  /** As `row`, for an index from outside. */
  checkedRow(index: number): MailRow {
    checkRows(this, index, 1);
    return this.row(index);
  }

  checkNumbering(seen = this.numbering): void {
    if (seen !== this.numbering)
      throw new TieError(`The messages of ${this.name} have moved meanwhile. Try again.`, {
        code: 'superseded',
      });
  }

  /** These messages, each read when its turn comes. */
  parsedMessages(rows: ArrayLike<number>): ParsedMessages {
    const { numbering } = this;
    const parsedMessageAt = (at: number): ParsedMessage => {
      this.checkNumbering(numbering);
      return this.row(rows[at]).parsedMessage;
    };
    return {
      length: rows.length,
      *[Symbol.iterator]() {
        for (let at = 0; at < rows.length; at++) yield parsedMessageAt(at);
      },
    };
  }

  override get grammar(): Grammar {
    return MailParser;
  }

  override matcher(term: Term, notes?: Problem[]): RowTest | undefined {
    return mailMatcher(term, notes, this) as RowTest | undefined;
  }

  override sweep(visit: Visit, range: SweepRange = {}): Work {
    return sweepDeferring(this, (...given) => super.sweep(...given), visit, range);
  }

  override get options(): Record<string, unknown> {
    return { kind: this.kind, numbering: this.numbering, cellFormats: CELL_FORMATS };
  }

  get readOnly(): string | undefined {
    return this.access === 'r' ? `${this.name} is open for reading. Give it the access "rw".` : undefined;
  }

  get abilities(): Ability[] {
    return this.readOnly ? [] : ['cells', 'rows'];
  }

  checkValue(column: number, value: Cell): void {
    this.changeFor(column, value);
  }

  apply(edit: Edit): void {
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
        return this.markToRemove({ row: edit.row, count: 1 }, true);
      case 'remove':
        return this.markToRemove(edit, true);
      case 'splice':
        if (edit.rows.length === 0) return this.markToRemove({ row: edit.row, count: edit.remove }, true);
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
    if (!adding && this.access === 'a') throw new TieError(`${this.name} is open only for adding messages.`);
    if (adding && this.kind === 'eml') throw new TieError(`${this.name} is a single message, not a folder.`);
  }

  rewrite(rows: Rows, rewrite: MailRewrite): void {
    this.checkWritable();
    const affected = this.among(rows, (row) => affects(rewrite, row));
    if (affected.count) this.applyRewrite(affected, rewrite);
  }

  /** Copies messages to where this folder can take them from, whatever becomes of their source. */
  prepare(_parsedMessages: ParsedMessages): Work<PreparedEdit> {
    throw this.unchangeable();
  }

  /** The rows that the next save removes, or those of them whose marks pass `test`. */
  *toRemove(test: (removal: Removal) => unknown = Boolean): Work<Uint32Array> {
    const rows = new NumberList();
    const visit = (row: MailRow, index: number): void => {
      if (row.toRemove && test(row.removal)) rows.push(index);
    };
    // Rows that the scan has yet to find cannot have been deleted.
    yield* this.sweepMessages(visit, this.size);
    return rows.all;
  }

  /** How many messages the next save removes and does not move, whether they have rows here or not. */
  *countToRemove(): Work<number> {
    return (yield* this.toRemove((removal) => !movesTo(removal))).length;
  }

  sweepMessages(visit: (row: MailRow, index: number) => boolean | void, to?: number): Work {
    return this.sweep((row, index) => visit(row as MailRow, index), { to });
  }

  /** A folder that can be changed makes this an edit of its history. Each of the rows is changed by it. */
  protected applyRewrite(_rows: Rows, _rewrite: MailRewrite): void {
    throw this.unchangeable();
  }

  /** The same, for `markToRemove`. */
  protected applyRemovalMark(_rows: Rows, _toRemove: Removal): void {
    throw this.unchangeable();
  }

  private unchangeable(): TieError {
    return new TieError(this.readOnly ?? `${this.name} cannot be changed.`);
  }

  private change(rows: Rows, change: MailChange): void {
    if (change.kind === 'strip') this.rewriteEach(rows, finish(rewritesFor(change, this)));
    else this.rewrite(rows, rewriteFor(change));
    if (change.kind === 'mark' && change.flags.deleted !== undefined)
      this.markToRemove(rows, change.flags.deleted);
  }

  private rewriteEach(rows: Rows, rewriteOf: (row: MailRow) => MailRewrite): void {
    checkRows(this, rows.row, rows.count);
    const groups = groupBy(indexesOf(rows), (index) => rewriteOf(this.row(index)));
    for (const [rewrite, own] of groups) this.rewrite(rowsFrom(own), rewrite);
  }

  /** Marks messages for the next save to remove, or takes that mark away. */
  markToRemove(rows: Rows, toRemove: Removal): void {
    this.checkWritable();
    if (toRemove && this.kind === 'eml')
      throw new TieError(`${this.name} is a single message. Delete the file instead.`);
    const affected = this.among(rows, (row) => takesMark(row.removal, toRemove));
    if (affected.count) this.applyRemovalMark(affected, toRemove);
  }

  private among(rows: Rows, test: (row: MailRow) => boolean): Rows {
    checkRows(this, rows.row, rows.count);
    const found = new NumberList();
    for (const index of indexesOf(rows)) if (test(this.row(index))) found.push(index);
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
