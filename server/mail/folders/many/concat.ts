import type { Cell, Problem } from '../../../core/row';
import type { Table } from '../../../core/table';
import type { PartSource } from '../../../views/concat/concat-rows';
import type { Part } from '../../../views/concat/united-columns';
import { MailFolder } from '../../table/folder';
import { COLUMNS, COLUMNS_WITH_FOLDER, type MailRow } from '../../table/row';
import { ManyFolders } from './folder';
import { type Member, MemberRow } from './member';

class ConcatRow extends MemberRow {
  constructor(
    member: Member,
    own: MailRow,
    private readonly width: number,
  ) {
    super(member, own);
  }

  override cell(column: number): Cell {
    return column === this.width - 1 ? this.member.label : this.own.cell(column);
  }

  override cells(): Cell[] {
    return Array.from({ length: this.width }, (_, column) => this.cell(column));
  }
}

/** Whether a table's rows are messages as they are, in a mailbox or a selection of one. */
function isMailbox({ base, columns }: Table): boolean {
  return base instanceof MailFolder && columns.join() === base.columns.join();
}

/** A Concat of mailboxes, which is a mailbox too. */
class ConcatFolder extends ManyFolders {
  private readonly names: string[];
  private waiting: Part[] = [];
  private others: Part[] = [];

  constructor(
    name: string,
    parts: Part[],
    private readonly from?: PartSource,
  ) {
    super(name);
    const hasFolders = parts.some(({ table }) => table.columns.includes('folder'));
    this.names = [...(hasFolders ? COLUMNS_WITH_FOLDER : COLUMNS), 'source'];
    this.setParts(parts);
  }

  override get columns(): readonly string[] {
    return this.names;
  }

  override get problems(): Problem[] {
    const leftOut = this.others.map(({ label }): Problem => ({
      code: 'leftOut',
      message: `${label} is left out: it is not mail.`,
    }));
    return [...(this.from?.problems ?? []), ...leftOut, ...super.problems];
  }

  protected get isSearching(): boolean {
    return this.waiting.length > 0;
  }

  /** A part that is new comes last, as new mail does. */
  setParts(parts: Part[]): void {
    const tables = new Set(parts.map(({ table }) => table));
    for (const member of this.members) if (!tables.has(member.table)) this.removeMember(member);
    const known = new Set(Array.from(this.members, ({ table }) => table));
    this.others = parts.filter(({ table }) => !isMailbox(table));
    this.waiting = parts.filter(({ table }) => isMailbox(table) && !known.has(table));
    this.noteStatus();
  }

  override poll(): void {
    this.from?.poll();
    super.poll();
  }

  refresh(): void {
    this.from?.look();
  }

  dropGone(): void {
    this.refresh();
  }

  /** A part is added only once those before it have been read, so that their rows follow one another. */
  protected searchOn(): void {
    const part = this.waiting.shift();
    if (part) this.addMember(part.table, part.label);
  }

  protected override rowOf(member: Member, own: MailRow): MemberRow {
    return new ConcatRow(member, own, this.names.length);
  }
}

/** Undefined unless all the parts are mailboxes. */
export function concatenateFolders(name: string, parts: Part[], from?: PartSource): ConcatFolder | undefined {
  const areMailboxes = parts.length > 0 && parts.every(({ table }) => isMailbox(table));
  return areMailboxes ? new ConcatFolder(name, parts, from) : undefined;
}
