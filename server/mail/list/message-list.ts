import type { ListOptions } from '../../../shared/mail-requests';
import { type Change, followRow } from '../../base/change';
import type { Work } from '../../base/work';
import { DerivedTable } from '../../core/derived-table';
import { checkQuery } from '../../core/query/compile';
import { parseQuery } from '../../core/query/parse';
import { type Problem, type Row, rowOf } from '../../core/row';
import type { Column, Table } from '../../core/table';
import { flagNames, FLAGS } from '../summary/flags';
import { withoutFlags } from '../summary/gmail-labels';
import { MailFolder } from '../table/folder';
import { destinationName } from '../table/removal';
import { COLUMNS as MAIL_COLUMNS } from '../table/row';
import { FoundMessages } from './found-messages';
import { type Folds, ListOrder } from './list-order';
import { senderOf, SortedMessages } from './sorted-messages';
import { buildThreads, flattenThreads } from './threads';

const COLUMNS = 'date from subject size flags labels attachment depth thread unread folded'.split(' ');
const SLICE_MS = 2;
/** What has been found is first shown this soon, and then at these intervals at the least. */
const FIRST_SHOW_MS = 25;
const SHOW_MS = 300;
/** Ordering what has been found so far may take this share of the time. */
const SHOW_SHARE = 0.08;

/** What a mail reader lists: the messages that a query finds, sorted and perhaps threaded. Edits move no row. */
export class MessageList extends DerivedTable {
  readonly columns: string[];
  arrangement = new ListOrder();
  private readonly folds: Folds = { folded: true, exceptions: new Set() };
  private readonly found: FoundMessages;
  private sorted!: SortedMessages;
  /** For threads, which need the order by date whatever the list's own. */
  private dated?: SortedMessages;
  private stopped = false;
  readonly folder: MailFolder;
  declare readonly close: () => void;

  /** `scope` is a folder, or a selection of one. */
  constructor(
    readonly scope: Table,
    readonly listing: ListOptions,
  ) {
    const folder = MailFolder.behind(scope);
    checkQuery(parseQuery(listing.query ?? '', folder), folder);
    const found = new FoundMessages(folder, scope, listing);
    super(found);
    this.folder = folder;
    this.found = found;
    this.columns = folder.columns.length > MAIL_COLUMNS.length ? [...COLUMNS, 'folder'] : COLUMNS;
    const stops = [
      (this as DerivedTable).close,
      found.close,
      folder.changed.on((change) => this.followFolder(change)),
    ];
    if (scope !== folder) stops.push(scope.changed.on((change) => found.followScope(change)));
    this.close = () => stops.forEach((stop) => stop());
    this.clear();
  }

  schema(): Column {
    return {};
  }

  /** The mailbox's own notes are shown beside the list. */
  protected override inheritedNotes(): Problem[] {
    return this.found.searchNotes;
  }

  get size(): number {
    return this.arrangement.size;
  }

  override get base(): Table {
    return this.folder;
  }

  override get options(): Record<string, unknown> {
    return {
      numbering: this.folder.numbering,
      messages: this.arrangement.rows.length,
      known: this.folder.complete ? this.folder.size : undefined,
      expunged: this.found.expunged,
      copies: this.listing.once ? this.found.copies : undefined,
      partial: this.stopped,
      kind: this.folder.kind,
    };
  }

  override origin(index: number): number {
    return this.arrangement.rows[this.arrangement.placeOf(index)];
  }

  row(index: number): Row {
    const { arrangement, folder } = this;
    const place = arrangement.placeOf(index);
    const row = folder.row(arrangement.rows[place]);
    const depth = arrangement.depth(place);
    const folded = arrangement.isFolded(place);
    const thread = depth ? [] : arrangement.thread(place);
    let [{ date }, { flags }, unread] = [row.summary, row, 0];
    for (const member of thread) {
      const other = folder.row(member);
      if (!(other.flags & FLAGS.read)) unread++;
      if (!folded) continue;
      // A folded thread has its last date, is flagged if any of it is, and deleted only if all is.
      if (!(other.summary.date <= date)) date = other.summary.date || date;
      flags = (flags | (other.flags & FLAGS.flagged)) & (other.flags | ~FLAGS.deleted);
    }
    const when = Number.isNaN(date) ? null : new Date(date).toISOString();
    const about = [when, senderOf(row), row.parsedMessage.field('subject'), row.size];
    const marks = [flagNames(flags), withoutFlags(row.summary.labels), row.hasAttachment];
    const cells = [...about, ...marks, depth, thread.length, unread, folded];
    const destination = flags & FLAGS.deleted ? destinationName(row.removal) : undefined;
    if (row.folder !== undefined || destination) cells.push(row.folder ?? null);
    if (destination) cells.push(destination);
    return { ...rowOf(cells), edited: row.edited, problems: () => row.problems() };
  }

  /** Folds or unfolds the thread that `place` lies in, or all. */
  fold(folded: boolean, place?: number): void {
    if (place !== undefined) this.arrangement.fold(place, folded);
    else {
      Object.assign(this.folds, { folded, exceptions: new Set() });
      this.arrangement.refold();
    }
    this.announce({ kind: 'reset' });
  }

  /** Searches no further. */
  stop(): void {
    this.stopped ||= !this.complete;
  }

  override refresh(): void {
    this.found.refresh();
  }

  protected clear(): void {
    const { by = 'date', ascending = false, threads } = this.listing;
    this.sorted = new SortedMessages(by, ascending);
    this.dated = threads && by !== 'date' ? new SortedMessages('date', true) : undefined;
    this.arrangement = new ListOrder();
    this.stopped = false;
  }

  protected override follow(change: Change): void {
    if (change.kind === 'update') return;
    if (change.kind !== 'splice' || (change.inserted > 0 && change.row < this.sorted.size))
      return super.refresh();
    // The keys of the messages that stay need not be read again.
    const removed = Math.min(change.removed, this.sorted.size - change.row);
    if (removed <= 0) return;
    this.sorted.remove(change.row, removed);
    this.dated?.remove(change.row, removed);
  }

  /** The arrangement counts in the folder's rows, which can move although every message that was found stays. */
  private followFolder(change: Change): void {
    if (change.kind === 'update') this.announce({ kind: 'update', row: 0, count: this.size });
    if (change.kind !== 'splice') return;
    const { folds } = this;
    folds.exceptions = new Set([...folds.exceptions].flatMap((row) => followRow(row, change) ?? []));
    const isAppended = change.removed === 0 && change.row + change.inserted === this.folder.size;
    if (!isAppended) this.arrangement = new ListOrder();
    this.resume();
    this.announce({ kind: 'reset' });
  }

  protected override sourceGrew(): void {
    if (!this.stopped) this.resume();
  }

  protected *derive(): Work {
    const { found, sorted } = this;
    const isDone = (): boolean => (this.stopped || found.complete) && sorted.size === found.size;
    let pause = FIRST_SHOW_MS;
    do {
      for (const until = performance.now() + pause; !isDone() && performance.now() < until;) {
        if (sorted.size < found.size) this.readSomeKeys();
        else {
          const wait = found.advance();
          if (wait) yield wait;
        }
        yield (found.progress * sorted.size) / (found.size || 1);
      }
      if (sorted.size === this.arrangement.rows.length) continue;
      const start = performance.now();
      for (const work = this.arrange(); !work.next().done;) yield;
      pause = Math.max(SHOW_MS, (performance.now() - start) / SHOW_SHARE);
    } while (!isDone() || sorted.size !== this.arrangement.rows.length);
  }

  private readSomeKeys(): void {
    const { found, sorted, dated } = this;
    const deadline = performance.now() + SLICE_MS;
    do {
      const row = found.row(sorted.size);
      sorted.add(row);
      dated?.add(row);
    } while (sorted.size < found.size && performance.now() < deadline);
  }

  private *arrange(): Work {
    const { sorted, dated, folder, listing } = this;
    const rows = this.found.origins.slice(0, sorted.size);
    const order = yield* sorted.order();
    if (!listing.threads) this.arrangement = new ListOrder(order.map((at) => rows[at]));
    else {
      let byDate = listing.ascending ? order : order.toReversed();
      if (dated) byDate = yield* dated.order();
      const trees = yield* buildThreads(rows.length, (message) => folder.row(rows[byDate[message]]).summary);
      const ages = new Uint32Array(rows.length);
      for (let message = 0; message < byDate.length; message++) ages[byDate[message]] = message;
      const { messages, depths } = yield* flattenThreads(
        trees,
        order.map((at) => ages[at]),
      );
      const threaded = messages.map((message) => rows[byDate[message]]);
      this.arrangement = new ListOrder(threaded, depths, this.folds);
    }
    this.announce({ kind: 'reset' });
  }
}
