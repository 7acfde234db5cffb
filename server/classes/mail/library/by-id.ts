import { z } from 'zod';
import { rowsFrom } from '../../../base/change';
import { TieError } from '../../../base/errors';
import { finish, type Work } from '../../../base/work';
import { DerivedTable } from '../../../core/derived-table';
import type { Edit } from '../../../core/edits';
import type { History } from '../../../core/history';
import { NumberList } from '../../../core/number-list';
import { tieOption } from '../../../core/option-types';
import type { Term } from '../../../core/query/parse';
import { TiedHash } from '../../../core/shapes/hash';
import type { Ability, Cell, Row, RowTest, Table } from '../../../core/table';
import type { About } from '../../../core/tied';
import { FLAGS } from '../facts/flags';
import { IdTable } from '../list/id-table';
import { idHashOf } from '../table/duplicates';
import { COLUMNS, type MailRow } from '../table/row';
import type { MboxTable } from '../table/table';
import { bareId } from './id-index';
import { Mbox } from './mbox';
import { Message, type MessageSource } from './message';

class KeyedRow implements Row {
  constructor(readonly message: MailRow) {}

  cell(column: number): Cell {
    return column === 0 ? this.message.letter.id : this.message.cell(column - 1);
  }

  cells(): Cell[] {
    return [this.cell(0), ...this.message.cells()];
  }
}

/** The first message of each id that is not deleted, with the id as its key. */
class KeyedTable extends DerivedTable {
  readonly columns = ['key', ...COLUMNS];
  private firsts = new NumberList();

  constructor(private readonly folder: MboxTable) {
    super(folder);
  }

  get size(): number {
    return this.firsts.size;
  }

  override get base(): Table {
    return this.folder;
  }

  override get history(): History {
    return this.folder.history;
  }

  override get abilities(): Ability[] {
    return this.folder.abilities.filter((ability) => ability === 'rows');
  }

  override origin(index: number): number {
    return this.firsts.items[index];
  }

  row(index: number): KeyedRow {
    return new KeyedRow(this.folder.row(this.origin(index)));
  }

  override matcher(term: Term): RowTest | undefined {
    const test = this.folder.matcher(term);
    return test && ((row) => test((row as KeyedRow).message));
  }

  override apply(edit: Edit): void {
    const count =
      edit.op === 'delete' ? 1 : edit.op === 'splice' && !edit.rows.length ? edit.remove : undefined;
    if (count === undefined || !('row' in edit)) return super.apply(edit);
    finish(this.load(edit.row + count));
    this.checkRows(edit.row, count);
    this.folder.apply({ op: 'remove', ...rowsFrom(this.firsts.all.slice(edit.row, edit.row + count)) });
  }

  protected clear(): void {
    this.firsts = new NumberList();
  }

  protected *derive(): Work {
    const seen = new IdTable();
    yield* this.folder.sweep((visited, index) => {
      const row = visited as MailRow;
      if (!(row.flags & FLAGS.deleted) && seen.claim(idHashOf(row), index) === index) this.firsts.push(index);
    });
  }
}

const Options = z.strictObject({ from: tieOption('The Mbox tie.') });

/** A mail folder as a hash from message ids, without their brackets, to messages. */
export class MboxById extends TiedHash<Message> {
  static readonly about = {
    name: 'MboxById',
    summary: 'A mail folder as a hash of its messages by their ids.',
    perl: ['Mail::Box::Tie::HASH'],
    options: Options,
    positional: ['from'],
  } as const satisfies About;

  private readonly folder: Mbox;
  private readonly keyed: KeyedTable;

  constructor({ from }: z.output<typeof Options>) {
    super();
    if (!(from instanceof Mbox))
      throw new TieError(`MboxById needs an Mbox in "from", not ${from.className}.`);
    this.folder = from;
    this.keyed = new KeyedTable(from.table);
    this.onClose(this.keyed.close);
  }

  override get table(): Table {
    return this.keyed;
  }

  override get autoSave(): boolean {
    return this.folder.autoSave;
  }

  override save(): void {
    this.folder.save();
  }

  /** An id that is known only as another message's ancestor gives a dummy. */
  fetch(key: string): Message | undefined {
    const id = bareId(key);
    return this.folder.find(id) ?? (this.folder.ids.isMissingAncestor(id) ? Message.dummy(id) : undefined);
  }

  override exists(key: string): boolean {
    return this.folder.ids.find(bareId(key)).length > 0;
  }

  keys(): string[] {
    const { keyed } = this;
    keyed.poll();
    finish(keyed.load());
    return Array.from({ length: keyed.size }, (_, index) => keyed.row(index).message.letter.id);
  }

  /** Adds the message under its own id, whatever the key. */
  override store(_key: string, message: MessageSource): void {
    this.folder.push(message);
  }

  /** Flags every message with this id for deletion. */
  override delete(key: string): void {
    for (const row of this.folder.ids.find(bareId(key))) this.folder.delete(row);
  }

  override clear(): void {
    this.folder.clear();
  }
}
