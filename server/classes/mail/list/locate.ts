import type { Work } from '../../../base/work';
import { hashId } from '../facts/facts';
import { FLAGS } from '../facts/flags';
import type { MailRow } from '../table/row';
import type { MessageList } from './message-list';

export interface Sought {
  /** A row of the folder. */
  origin?: number;
  messageId?: string;
  /** The next unread message after that one is meant; the search goes round. */
  unread?: boolean;
}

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

/** The place of a message in a list's arrangement; -1 if it has none. */
export function* locate(list: MessageList, { origin = -1, messageId, unread }: Sought): Work<number> {
  const id = messageId === undefined ? undefined : hashId(messageId);
  const place = id
    ? yield* search(list, 0, ({ facts }) => facts.id === id)
    : list.arrangement.rows.indexOf(origin);
  return unread
    ? yield* search(list, place + 1, ({ flags }) => !(flags & (FLAGS.read | FLAGS.deleted)))
    : place;
}
