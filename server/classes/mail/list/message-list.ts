import { type Change, followRow } from '../../../base/change';
import { codeOf } from '../../../base/errors';
import type { Work } from '../../../base/work';
import { ColumnKinds } from '../../../core/column-kind';
import { DerivedTable } from '../../../core/derived-table';
import { checkQuery, compileQuery } from '../../../core/query/compile';
import { parseQuery, type Query } from '../../../core/query/parse';
import { type Row, rowOf, type RowTest, type Table } from '../../../core/table';
import { EXPUNGED, flagNames, FLAGS } from '../facts/flags';
import { withoutFlags } from '../facts/labels';
import { MboxTable } from '../table/table';
import { Arrangement, type Folds } from './arrangement';
import { Found, type Order, senderOf } from './found';
import { growForest, layOut } from './threads';

export interface Listing {
  query?: string;
  by?: Order;
  ascending?: boolean;
  threads?: boolean;
  expunged?: boolean;
}

const COLUMNS = 'date from subject size flags labels attachment depth thread unread folded'.split(' ');
const SLICE_MS = 2;
/** What has been found is first shown this soon, and then at these intervals at the least. */
const FIRST_SHOW_MS = 25;
const SHOW_MS = 300;
/** Ordering what has been found so far may take this share of the time. */
const SHOW_SHARE = 0.08;

/** What a mail reader lists: the messages that a query finds, sorted and perhaps threaded. Edits move no row. */
export class MessageList extends DerivedTable {
  readonly columns = COLUMNS;
  arrangement = new Arrangement();
  private readonly query: Query;
  private readonly folds: Folds = { folded: true, exceptions: new Set() };
  private found!: Found;
  /** For threads, which need the order by date whatever the list's own. */
  private dated?: Found;
  private tested = 0;
  private hidden = 0;

  private stopped = false;
  readonly folder: MboxTable;
  declare readonly close: () => void;

  /** `scope` is a folder, or a selection of one. */
  constructor(
    private readonly scope: Table,
    private readonly listing: Listing,
  ) {
    const folder = MboxTable.behind(scope);
    const query = parseQuery(listing.query ?? '');
    checkQuery(query, folder);
    super(folder);
    this.folder = folder;
    this.query = query;
    const { close } = this as DerivedTable;
    const stop = scope.changed.on(
      ({ kind }) => scope !== folder && /splice|reset/.test(kind) && this.refresh(),
    );
    this.close = () => (stop(), close());
    this.clear();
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
      expunged: this.hidden,
      partial: this.stopped,
      kind: this.folder.file.format.settings.kind,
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
    let [{ date }, { flags }, unread] = [row.facts, row, 0];
    for (const member of thread) {
      const other = folder.row(member);
      if (!(other.flags & FLAGS.read)) unread++;
      if (!folded) continue;
      // A folded thread has its last date, is flagged if any of it is, and deleted only if all is.
      if (!(other.facts.date <= date)) date = other.facts.date || date;
      flags = (flags | (other.flags & FLAGS.flagged)) & (other.flags | ~FLAGS.deleted);
    }
    const when = Number.isNaN(date) ? null : new Date(date).toISOString();
    const about = [when, senderOf(row), row.letter.field('subject'), row.entry.bytes.size];
    const marks = [flagNames(flags), withoutFlags(row.facts.labels), row.hasAttachment];
    const cells = [...about, ...marks, depth, thread.length, unread, folded];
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

  protected clear(): void {
    const { by = 'date', ascending = false, threads } = this.listing;
    this.found = new Found(by, ascending);
    this.dated = threads && by !== 'date' ? new Found('date', true) : undefined;
    this.arrangement = new Arrangement();
    this.tested = this.hidden = 0;
    this.stopped = false;
  }

  protected override follow(change: Change): void {
    if (change.kind === 'update') return this.announce({ kind: 'update', row: 0, count: this.size });
    if (change.kind !== 'splice' || (change.inserted > 0 && change.row < this.tested)) return this.refresh();
    if (change.row < this.tested) {
      // What has been searched need not be searched again.
      this.found.follow(change);
      this.dated?.follow(change);
      this.folds.exceptions = new Set(
        [...this.folds.exceptions].flatMap((row) => followRow(row, change) ?? []),
      );
      this.tested = Math.max(change.row, this.tested - change.removed);
      this.arrangement = new Arrangement();
    }
    this.resume();
    this.announce({ kind: 'reset' });
  }

  protected override sourceGrew(): void {
    this.resume();
  }

  protected *derive(): Work {
    const { folder } = this;
    const [matches, inScope] = [yield* this.compile(), yield* this.members()];
    const test: RowTest = inScope ? (row) => inScope[this.tested] > 0 && matches(row) : matches;
    const done = (): boolean => this.stopped || (folder.complete && this.tested >= folder.size);
    let pause = FIRST_SHOW_MS;
    do {
      for (const until = performance.now() + pause; !done() && performance.now() < until;) {
        if (this.tested < folder.size) this.testSome(test);
        else folder.advance();
        yield (folder.progress * this.tested) / (folder.size || 1);
      }
      if (this.found.rows.size === this.arrangement.rows.length) continue;
      const start = performance.now();
      for (const work = this.arrange(); !work.next().done;) yield;
      pause = Math.max(SHOW_MS, (performance.now() - start) / SHOW_SHARE);
    } while (!done());
  }

  /** Marks the folder's rows that the scope has, unless it is the whole folder. */
  private *members(): Work<Uint8Array | undefined> {
    const { scope, folder } = this;
    if (scope === folder) return undefined;
    yield* scope.load();
    const marked = new Uint8Array(folder.size);
    for (let row = 0; row < scope.size; row++) marked[scope.origin(row)] = 1;
    return marked;
  }

  private *compile(): Work<RowTest> {
    for (;;) {
      try {
        return yield* compileQuery(this.query, new ColumnKinds(this.folder));
      } catch (error) {
        if (codeOf(error) !== 'superseded') throw error;
      }
    }
  }

  private testSome(test: RowTest): void {
    const { folder, listing } = this;
    const deadline = performance.now() + SLICE_MS;
    const hides = !listing.expunged && !/\bis:expunged/i.test(listing.query ?? '');
    do {
      const row = folder.row(this.tested);
      if (hides && row.facts.flags & EXPUNGED) this.hidden++;
      else if (test(row)) {
        this.found.add(row, this.tested);
        this.dated?.add(row, this.tested);
      }
    } while (
      ++this.tested < folder.size &&
      ((!listing.query && this.tested % 256) || performance.now() < deadline)
    );
  }

  private *arrange(): Work {
    const { found, dated, folder, listing } = this;
    const rows = found.rows.all;
    const order = yield* found.order();
    if (!listing.threads) this.arrangement = new Arrangement(order.map((at) => rows[at]));
    else {
      const byDate = dated ? yield* dated.order() : listing.ascending ? order : order.toReversed();
      const forest = yield* growForest(rows.length, (message) => folder.row(rows[byDate[message]]).facts);
      const ages = new Uint32Array(rows.length);
      byDate.forEach((at, message) => (ages[at] = message));
      const { messages, depths } = yield* layOut(
        forest,
        order.map((at) => ages[at]),
      );
      const threaded = messages.map((message) => rows[byDate[message]]);
      this.arrangement = new Arrangement(threaded, depths, this.folds);
    }
    this.announce({ kind: 'reset' });
  }
}
