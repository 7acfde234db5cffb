import { z } from 'zod';
import type { ListOptions, MailIndexReport } from '../../../shared/mail-requests';
import { codeOf, TieError } from '../../base/errors';
import { Emitter } from '../../base/events';
import type { Work } from '../../base/work';
import { poll } from '../../core/following';
import type { Lease } from '../../core/lease';
import { Tied } from '../../core/tied';
import { locate } from '../../mail/list/locate';
import { MessageList } from '../../mail/list/message-list';
import { outlineOf } from '../../mail/list/outline';
import { hitsIn } from '../../mail/search/hits';
import { MailFolder } from '../../mail/table/folder';
import { type IndexUpdate, updateIndex } from '../../mail/word-index/update';
import type { Routes } from '../routes';
import { checked } from '../ties/params';

/** An answer waits this long for the first rows. */
const FIRST_PAGE_MS = 60;

const ListParams: z.ZodType<ListOptions> = z.object({
  query: z.string().optional(),
  by: z.enum(['date', 'from', 'subject', 'size']).optional(),
  ascending: z.boolean().optional(),
  threads: z.boolean().optional(),
  expunged: z.boolean().optional(),
  once: z.boolean().optional(),
  timeZone: z.string().optional(),
});

/** A message list is only ever shown, so it needs no face. */
class Messages extends Tied {
  readonly shape = 'array';

  constructor(readonly table: MessageList) {
    super();
    this.onClose(table.close);
  }

  protected makeFace(): object {
    return {};
  }
}

/** Takes over `source`, and lists anew when a changed definition replaces its tie. */
function listLease(source: Lease, listing: ListOptions): Lease {
  const replaced = new Emitter();
  let made: Messages | undefined;
  const stop = source.replaced.on(() => {
    made?.close();
    made = undefined;
    replaced.emit();
  });
  return {
    get tie() {
      made ??= new Messages(new MessageList(source.tie.table, listing));
      return made;
    },
    get locked() {
      return source.locked;
    },
    get outdated() {
      return source.outdated;
    },
    replaced,
    release() {
      stop();
      made?.close();
      source.release();
    },
  };
}

/** Takes over the lease, so that the mailbox stays open for as long as this takes. */
function* indexTie(lease: Lease, update: IndexUpdate): Work<MailIndexReport> {
  try {
    poll(lease.tie.table);
    return yield* updateIndex(MailFolder.behind(lease.tie.table), update);
  } finally {
    lease.release();
  }
}

/** The requests behind a list of messages and a tree of folders. */
export function routeListing(routes: Routes): void {
  const { ties } = routes;
  const listAt = (id: number): MessageList => {
    const table = ties.table(id);
    if (table instanceof MessageList) return table;
    throw new TieError(`This view of ${table.name} is not a message list.`);
  };

  routes.work('ties/mail/list', (params) => {
    const listing = checked(ListParams, params, ties.table(params.id).name);
    const deadline = performance.now() + FIRST_PAGE_MS;
    return ties.add(listLease(ties.get(params.id).share(), listing), (tie) =>
      tie.load(1, () => performance.now() > deadline),
    );
  });
  routes.quick('ties/mail/fold', ({ id, row, folded }) => {
    const list = listAt(id);
    if (row === undefined) list.fold(folded);
    else if (row >= 0 && row < list.size) list.fold(folded, list.arrangement.placeOf(row));
    return ties.info(id);
  });
  routes.work('ties/mail/stop', function* ({ id }) {
    listAt(id).stop();
    yield* ties.get(id).load();
    return ties.info(id);
  });

  routes.work('ties/mail/locate', function* ({ id, unfold, ...sought }) {
    const list = listAt(id);
    const place = yield* locate(list, sought);
    if (place < 0) return null;
    if (unfold && list.arrangement.depth(place) > 0) list.fold(false, place);
    const row = list.arrangement.indexOf(place);
    return { row, origin: list.origin(row) };
  });
  routes.quick('ties/mail/origins', ({ id, start, count }) => {
    const list = listAt(id);
    const first = Math.max(0, start);
    const length = Math.max(0, Math.min(count, list.size - first));
    return { origins: Array.from({ length }, (_, offset) => list.origin(first + offset)) };
  });
  routes.quick('ties/mail/hits', ({ query, texts }) => ({ hits: hitsIn(query, texts) }));
  routes.work(
    'ties/mail/index',
    ({ id, attachments, existing }) => indexTie(ties.get(id).share(), { attachments, existing }),
    { inBackground: true },
  );
  routes.work('ties/mail/outline', function* ({ id, ...options }) {
    for (;;) {
      try {
        poll(ties.table(id));
        return yield* outlineOf(MailFolder.behind(ties.table(id)), options);
      } catch (error) {
        if (codeOf(error) !== 'superseded') throw error;
      }
    }
  });
}
