import type { LocateRequest } from '../../../shared/mail-requests';
import type { Work } from '../../base/work';
import { FLAGS } from '../summary/flags';
import { hashId } from '../summary/summary';
import type { MailRow } from '../table/row';
import type { MessageList } from './message-list';

/** Messages between two yields. */
const BATCH = 4096;

function* search(list: MessageList, from: number, test: (row: MailRow) => boolean): Work<number> {
  const { rows } = list.arrangement;
  for (let step = 0; step < rows.length; step++) {
    if (rows !== list.arrangement.rows) return yield* search(list, from, test);
    const place = (from + step) % rows.length;
    if (test(list.folder.row(rows[place]))) return place;
    if (step % BATCH === BATCH - 1) yield;
  }
  return -1;
}

/** -1 unless just one message fits, for some programs give many the same id. */
function* onlyOne(list: MessageList, fits: (row: MailRow) => boolean): Work<number> {
  const place = yield* search(list, 0, fits);
  return place >= 0 && (yield* search(list, place + 1, fits)) === place ? place : -1;
}

function* nearestKept(list: MessageList, from: number): Work<number> {
  const isKept = ({ flags }: MailRow): boolean => !(flags & FLAGS.deleted);
  const next = yield* search(list, from, isKept);
  if (next < 0 || next >= from) return next;
  return list.arrangement.rows.findLastIndex((row, place) => place < from && isKept(list.folder.row(row)));
}

/** The place of a message in a list's arrangement; -1 if it has none. */
export function* locate(
  list: MessageList,
  { origin = -1, messageId, key, unread, kept }: LocateRequest,
): Work<number> {
  let place = list.arrangement.rows.indexOf(origin);
  if (key !== undefined) place = yield* onlyOne(list, (row) => row.key === key);
  else if (messageId !== undefined) {
    const id = hashId(messageId);
    place = yield* onlyOne(list, (row) => row.idHash === id);
  }
  if (kept) return yield* nearestKept(list, Math.max(0, place));
  return unread
    ? yield* search(list, place + 1, ({ flags }) => !(flags & (FLAGS.read | FLAGS.deleted)))
    : place;
}
