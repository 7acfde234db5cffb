import type { Work } from '../../../base/work';
import { MemoryHistory } from '../../../core/memory-history';
import type { Bytes } from '../../../storage/bytes';
import { Scratch } from '../../../storage/scratch';
import { ParsedMessage, type StoredAs } from '../../message/parsed-message';
import type { MailFolder } from '../../table/folder';
import { type Receipt, receiptFor } from './receipts';

/** A message as it was when it was copied. Later edits to the original do not reach it. */
export interface Snapshot {
  bytes: Bytes;
  escaped: boolean;
  flags?: number;
  storedAs?: StoredAs;
  receipt: Receipt;
}

/** Messages that are to be copied to the folder at `path`. */
export interface Copy {
  path: string;
  snapshots: Snapshot[];
  isDelivered?: boolean;
}

export function messageIn({ bytes, escaped, flags, storedAs }: Snapshot): ParsedMessage {
  const message = ParsedMessage.of(bytes, { escaped, lineBreak: '\n' });
  message.outerFlags = flags;
  if (storedAs) message.storedAs = () => storedAs;
  return message;
}

/** The copies of a folder's messages that wait for its save. Each is an undo step. */
export class Outbox {
  readonly steps: MemoryHistory;
  /** The copies that are made and not undone, with the step that was the last before each. */
  private readonly copies = new Map<Copy, number>();
  private scratch?: Scratch;

  constructor(folder: string, stepped: () => void) {
    this.steps = new MemoryHistory(stepped, `the copies from ${folder}`);
  }

  /** The copies that no save has delivered, each with its step. */
  get waiting(): { copy: Copy; step?: { id: number; label: string } }[] {
    return [...this.copies]
      .filter(([{ isDelivered }]) => !isDelivered)
      .map(([copy, before]) => ({ copy, step: this.steps.stack.done.find(({ id }) => id > before) }));
  }

  keep(bytes: Bytes): Work<Bytes> {
    this.scratch ??= new Scratch();
    return this.scratch.append(bytes);
  }

  *snapshotsOf(folder: MailFolder, rows: readonly number[]): Work<Snapshot[]> {
    const { numbering } = folder;
    const snapshots: Snapshot[] = [];
    for (const index of rows) {
      folder.checkNumbering(numbering);
      const row = folder.row(index);
      const { part, outerFlags: flags, storedAs } = row.parsedMessage;
      const about = { escaped: part.origin.escaped, flags, storedAs: storedAs?.(), receipt: receiptFor(row) };
      snapshots.push({ ...about, bytes: yield* this.keep(part.origin.bytes) });
      yield snapshots.length / rows.length;
    }
    return snapshots;
  }

  /** Makes an edit of the copy. A step that comes back from a backup has its `id`. */
  add(copy: Copy, id?: number): void {
    const before = this.steps.stack.last?.id ?? 0;
    this.steps.perform(
      { make: () => this.copies.set(copy, before), unmake: () => this.copies.delete(copy) },
      id,
    );
  }

  /** Drops the copies and their steps. */
  clear(): void {
    this.copies.clear();
    this.steps.forgetSteps();
    this.scratch?.close();
    this.scratch = undefined;
  }
}
