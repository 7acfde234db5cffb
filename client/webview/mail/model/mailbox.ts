import { Emitter } from 'vscode-jsonrpc';
import { failureOf } from '../../../../shared/channel';
import type { ListedMessage, ListOptions, MailFlag } from '../../../../shared/mail-requests';
import type { Cell, TieInfo } from '../../../../shared/table';
import { listen, request } from '../../common/host';
import { RowCache } from '../../common/row-cache';
import { TIME_ZONE } from '../dates';
import { findHits, type Hits } from '../hits';

export type Listing = Required<Omit<ListOptions, 'timeZone'>>;

/** A row of the list. */
export interface ListRow {
  /** Its row in the folder. */
  origin: number;
  date: string | null;
  from: string;
  subject: string;
  size: number;
  flags: MailFlag[];
  labels: string[];
  attachment: boolean;
  depth: number;
  /** The messages of the thread that it starts. */
  thread: number;
  folded: boolean;
  /** It is unread, or a message folded into it is. */
  unread: boolean;
  /** In a mailbox of several folders. */
  folder?: string;
  /** The folder that the next save moves it to. */
  movesTo?: string;
  edited: boolean;
  broken: boolean;
  /** In `from` and `subject`. */
  hits: Hits[];
}

/** What a list's `options` hold. */
interface Counts {
  numbering: number;
  messages: number;
  /** The size of the whole folder once it has been read, also where the mailbox is a selection of it. */
  known?: number;
  expunged: number;
  copies?: number;
  partial: boolean;
}

export const ALSO_ATTACHMENTS = 'also:attachments';

/** The query for those of its messages that also fit `term`. */
export function narrowed(query: string, term: string): string {
  if (` ${query} `.includes(` ${term} `) && !/\sOR\s/i.test(query)) return query;
  return `${/\sOR\s/i.test(query) ? `(${query})` : query} ${term}`.trim();
}

/** The open folder, and the list of its messages that is shown. */
export class Mailbox {
  private readonly changed = new Emitter<void>();
  private readonly loaded = new Emitter<void>();
  /** The folder or the list is in another state, or it is another list. */
  readonly onDidChange = this.changed.event;
  readonly onDidLoad = this.loaded.event;
  list!: TieInfo;
  listing!: Listing;
  cache!: RowCache;
  /** Why rows could not be fetched. */
  failure?: string;
  /** The search box holds another query than the one whose messages are listed. */
  unsearched = false;
  private readonly fetched = new WeakMap<Cell[], { hits: Hits[]; revision: number }>();
  private asked = 0;

  constructor(
    readonly title: string,
    public folder: TieInfo,
  ) {
    listen('ties/changed', (info) => {
      if (info.id === this.folder.id) this.folder = info;
      else if (info.id !== this.list?.id) return;
      // A list is empty for an instant after a save; showing that would lose the reader's place.
      else if (info.size > 0 || info.complete || info.error) this.follow(info);
      if (this.list) this.changed.fire();
    });
  }

  get counts(): Counts {
    return this.list.options as unknown as Counts;
  }

  get writable(): boolean {
    return !this.folder.readOnly;
  }

  /** It is a file that holds one message. */
  get single(): boolean {
    return this.list.options.kind === 'eml';
  }

  get hasFolders(): boolean {
    return this.list.columns.includes('folder');
  }

  /** Whether the search reads attachments, as far as one can tell without parsing it. */
  get readsAttachments(): boolean {
    return /\b(content:\S|also:attachments|has:unreadable)/i.test(this.listing.query);
  }

  /** Throws unless the list is that of the search in the box. */
  checkSearch(): void {
    if (this.unsearched)
      throw new Error('The search is not in force, so nothing was done. Correct it or clear it first.');
  }

  row(index: number): ListRow | undefined {
    const row = index < this.list.size ? this.cache.get(index) : undefined;
    if (!row) return undefined;
    const [
      date,
      from,
      subject,
      size,
      flags,
      labels,
      attachment,
      depth,
      thread,
      unread,
      folded,
      folder,
      movesTo,
    ] = row.cells as ListedMessage;
    return {
      ...{ date, from, subject, size, flags, labels, attachment, depth, thread, folded, movesTo },
      folder: folder ?? undefined,
      origin: row.origin,
      unread: folded ? unread > 0 : !flags.includes('read'),
      edited: row.edited !== undefined,
      broken: row.problems !== undefined,
      hits: this.fetched.get(row.cells)?.hits ?? [],
    };
  }

  /** What is drawn may be from before the list last moved, and the server is then asked. */
  async originAt(index: number): Promise<number | undefined> {
    const row = this.cache.get(index);
    if (row && this.fetched.get(row.cells)?.revision === this.list.revision) return row.origin;
    return (await this.origins(index, 1)).at(0);
  }

  /** The folder's rows behind `count` rows of the list. */
  async origins(start: number, count: number): Promise<number[]> {
    return (await request('ties/mail/origins', { id: this.list.id, start, count })).origins;
  }

  /** Lists anew. It throws for a mistake in the query, and the old list then stays. */
  async show(change: Partial<Listing>): Promise<void> {
    const listing = { ...this.listing, ...change };
    const turn = ++this.asked;
    // The server may be on a machine in another zone than the one that dates are shown in.
    const made = await request('ties/mail/list', { id: this.folder.id, ...listing, timeZone: TIME_ZONE });
    const unwanted = turn === this.asked ? this.list : made;
    if (turn === this.asked) {
      this.listing = listing;
      this.follow(made);
      this.changed.fire();
    }
    if (unwanted) await request('ties/close', { id: unwanted.id });
  }

  private follow(list: TieInfo): void {
    // Rows from before the folder was renumbered would stand for other messages.
    if (list.id !== this.list?.id || list.options.numbering !== this.counts.numbering)
      this.cache = this.newCache();
    this.list = list;
    this.failure = undefined;
    this.cache.update(list);
  }

  private newCache(): RowCache {
    const { query } = this.listing;
    const cache: RowCache = new RowCache({
      fetch: async (id, start, count) => {
        const { revision } = this.list;
        const page = await request('ties/fetch', { id, start, count, marks: true });
        const found = await findHits(
          id,
          query,
          page.rows.flatMap((cells) => cells.slice(1, 3) as string[]),
        );
        page.rows.forEach((cells, at) =>
          this.fetched.set(cells, { hits: found.slice(at * 2, at * 2 + 2), revision }),
        );
        return page;
      },
      loaded: () => cache === this.cache && this.loaded.fire(),
      failed: (error) => {
        if (cache !== this.cache) return;
        this.failure = failureOf(error).message;
        this.changed.fire();
      },
    });
    return cache;
  }
}
