import { Emitter } from 'vscode-jsonrpc';
import type { PickedMessages } from '../../../../shared/mail-requests';
import type { Params } from '../../../../shared/protocol';
import { report, request } from '../../common/host';
import type { ListRow, Mailbox } from './mailbox';

export interface Cursor {
  /** In the list. */
  row: number;
  /** In the folder. */
  origin: number;
}

/** What a click or a key does to the selection, beside moving the cursor. */
export type Gesture = 'only' | 'extend' | 'toggle' | 'keep';

type Sought = Omit<Params<'ties/mail/locate'>, 'id'>;

/** The chosen messages. They are known by their rows in the folder, so they stay chosen as the list moves. */
export class Selection {
  private readonly changed = new Emitter<{ reveal: boolean; shift?: number }>();
  /** `shift` is the number of rows by which the list has moved under the cursor. */
  readonly onDidChange = this.changed.event;
  cursor?: Cursor;
  /** The folder's numbering that the chosen rows count in. */
  numbering: number;
  /** The key of the message at the cursor, by which it is found again once the folder is renumbered. */
  key?: string;
  private chosen: Set<number> | 'all' = new Set();
  /** What the folder and the list held when messages were last chosen, if all was known. Later mail is not chosen. */
  private known?: { size: number; listed?: number };
  /** Another program took the chosen messages away, and no other is chosen in their place. */
  private lost = false;
  private anchor = 0;
  private seen: { id: number; revision: number; complete: boolean };
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly mailbox: Mailbox) {
    this.numbering = mailbox.counts.numbering;
    this.seen = { ...mailbox.list, complete: false };
    mailbox.onDidChange(() => this.inTurn(() => this.follow()));
  }

  get count(): number {
    return this.chosen === 'all' ? (this.known?.listed ?? this.mailbox.counts.messages) : this.chosen.size;
  }

  /** The row at the cursor, once it is fetched. */
  get current(): ListRow | undefined {
    const row = this.cursor && this.mailbox.row(this.cursor.row);
    return row?.origin === this.cursor?.origin ? row : undefined;
  }

  /** The one message that is chosen. */
  get only(): number | undefined {
    if (this.count !== 1) return undefined;
    return this.chosen === 'all' ? this.cursor?.origin : [...this.chosen][0];
  }

  get picked(): PickedMessages {
    const rows = this.chosen === 'all' ? undefined : [...this.chosen];
    return { id: this.mailbox.list.id, rows, numbering: this.numbering, known: this.known?.size };
  }

  has(origin: number): boolean {
    return this.chosen === 'all' ? origin < (this.known?.size ?? Infinity) : this.chosen.has(origin);
  }

  /** Keys come faster than answers, and each must see what the one before it did. */
  inTurn(work: () => unknown): void {
    this.queue = this.queue.then(work).catch(report);
  }

  /** `seen` is the message that was clicked, which stays the one that is meant if the list moves meanwhile. */
  async moveTo(wanted: number, gesture: Gesture = 'only', seen?: number): Promise<void> {
    const { mailbox } = this;
    const row = Math.max(0, Math.min(wanted, mailbox.list.size - 1));
    const origin = seen ?? (await mailbox.originAt(row));
    if (origin === undefined) return;
    if (gesture !== 'keep') this.noteChoice();
    if (origin !== this.cursor?.origin) this.key = undefined;
    if (gesture === 'only' || this.numbering !== mailbox.counts.numbering) this.chosen = new Set([origin]);
    else if (gesture === 'extend')
      this.chosen = new Set(
        await mailbox.origins(Math.min(row, this.anchor), Math.abs(row - this.anchor) + 1),
      );
    else if (gesture === 'toggle') {
      if (this.chosen === 'all') this.chosen = new Set(await mailbox.origins(0, mailbox.list.size));
      if (!this.chosen.delete(origin)) this.chosen.add(origin);
    }
    if (gesture !== 'extend') this.anchor = row;
    this.numbering = mailbox.counts.numbering;
    this.cursor = { row, origin };
    this.changed.fire({ reveal: seen === undefined });
  }

  selectAll(): void {
    this.chosen = 'all';
    this.noteChoice();
    this.changed.fire({ reveal: false });
  }

  private noteChoice(): void {
    const { list, counts } = this.mailbox;
    const listed = list.complete ? counts.messages : undefined;
    this.lost = false;
    this.known = counts.known === undefined ? undefined : { size: counts.known, listed };
  }

  /** Chooses that message alone. False if the list lacks it. */
  async find(sought: Sought, reveal = true): Promise<boolean> {
    const found = await this.locate(sought);
    if (found) this.reset(found, reveal);
    return found !== undefined;
  }

  private async locate(sought: Sought): Promise<Cursor | undefined> {
    return (await request('ties/mail/locate', { id: this.mailbox.list.id, ...sought })) ?? undefined;
  }

  /** Puts the cursor somewhere without choosing its message. */
  private lose(cursor: Cursor | undefined): void {
    this.lost = true;
    this.cursor = cursor;
    this.anchor = cursor?.row ?? 0;
    this.chosen = new Set();
    this.key = undefined;
    this.changed.fire({ reveal: false });
  }

  private reset(cursor: Cursor | undefined, reveal: boolean): void {
    if (cursor?.origin !== this.cursor?.origin) this.key = undefined;
    this.noteChoice();
    this.cursor = cursor;
    this.anchor = cursor?.row ?? 0;
    this.chosen = new Set(cursor && [cursor.origin]);
    this.changed.fire({ reveal });
  }

  /** Keeps the cursor on its message, or else near its place. A list that is done has a cursor. */
  async follow(): Promise<void> {
    const { mailbox, cursor, seen, key } = this;
    const { list, counts } = mailbox;
    if (list.id === seen.id && list.revision === seen.revision && list.complete === seen.complete) return;
    const other = list.id !== seen.id;
    const renumbered = counts.numbering !== this.numbering;
    // A message is known again by its key only once the whole list is there.
    if (renumbered && !other && !list.complete) return;
    this.seen = list;
    const sought = renumbered ? { key } : { origin: cursor?.origin, unfold: other };
    const found = cursor && (await this.locate(sought));
    this.numbering = counts.numbering;
    if (cursor && found?.origin === cursor.origin && !other && !renumbered) {
      this.anchor += found.row - cursor.row;
      this.cursor = found;
      return this.changed.fire({ reveal: false, shift: found.row - cursor.row });
    }
    // A folder that was read anew has no step to undo, unlike one that was saved here.
    const changedOutside =
      renumbered && cursor !== undefined && !mailbox.folder.step && !mailbox.folder.dirty;
    const lost = !other && (this.lost || (changedOutside && (!found || this.only !== cursor.origin)));
    const next = found ?? (await this.cursorAt(other ? 0 : (cursor?.row ?? 0)));
    if (lost) this.lose(next);
    else this.reset(next, other);
  }

  private async cursorAt(wanted: number): Promise<Cursor | undefined> {
    const { list } = this.mailbox;
    if (!list.complete || list.size === 0) return undefined;
    const row = Math.min(wanted, list.size - 1);
    const origin = (await this.mailbox.origins(row, 1)).at(0);
    return origin === undefined ? undefined : { row, origin };
  }
}
