import type { Problem } from '../../../core/row';
import type { Table } from '../../../core/table';
import type { ParsedMessage } from '../../message/parsed-message';
import type { MessageSummary } from '../../summary/summary';
import type { MailFolder } from '../../table/folder';
import type { Removal } from '../../table/removal';
import { MailRow, type StoredRow } from '../../table/row';

/** One folder of a mailbox that has several. */
export interface Member {
  readonly folder: MailFolder;
  /** The folder, or a selection of it. */
  readonly table: Table;
  /** What the column `folder` calls it. */
  readonly label: string;
  /** Its problems since it last changed. */
  problems?: Problem[];
  /** Why it could not be read to its end. */
  failure?: string;
  /** Its step and whether it had unsaved edits, when it last changed. */
  editState?: string;
  /** The rows that its running save is to remove. */
  removing?: Uint32Array;
  release(): void;
}

/** A message of a member, as a row of the whole. */
export class MemberRow extends MailRow {
  /** Why the next save removes it, where that follows from the edits of another member. */
  strayRemoval?: Removal;

  constructor(
    protected readonly member: Member,
    protected readonly own: MailRow,
  ) {
    super();
  }

  get key(): string {
    return `${this.member.folder.name}\n${this.own.key}`;
  }

  override get folder(): string {
    const { folder } = this.own;
    return folder === undefined ? this.member.label : `${this.member.label}/${folder}`;
  }

  override get readOnly(): string | undefined {
    return this.member.folder.readOnly ?? this.own.readOnly;
  }

  get stored(): StoredRow {
    return this.own.stored;
  }

  get summary(): MessageSummary {
    return this.own.summary;
  }

  get parsedMessage(): ParsedMessage {
    return this.own.parsedMessage;
  }

  get size(): number {
    return this.own.size;
  }

  override get removal(): Removal {
    return this.own.removal || (this.strayRemoval ?? false);
  }

  override get isNew(): boolean {
    return this.own.isNew;
  }

  override get edited(): true | undefined {
    return this.own.edited;
  }

  override get offset(): number | undefined {
    return this.own.offset;
  }

  override get damage(): string[] {
    return this.own.damage;
  }

  override get attachmentCount(): number {
    return this.own.attachmentCount;
  }

  override get hasAttachment(): boolean {
    return this.own.hasAttachment;
  }
}
