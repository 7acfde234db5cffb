import type { Conversation, MessageHeading } from '../../../shared/mail-requests';
import type { Work } from '../../base/work';
import { flagNames, FLAGS } from '../summary/flags';
import { copyDetector } from '../table/duplicates';
import type { MailFolder } from '../table/folder';
import type { MailRow } from '../table/row';
import type { ListOrder } from './list-order';
import { listOnce } from './picking';
import { senderOf } from './sorted-messages';

/** Messages between two yields. */
const BATCH = 256;
const SNIPPET_LENGTH = 160;

/** A reader goes from one conversation to the next, and the folder need not be threaded for each. */
const lastThreads = new WeakMap<MailFolder, { revision: number; size: number; order: ListOrder }>();

function* threadsOf(folder: MailFolder): Work<ListOrder> {
  const known = lastThreads.get(folder);
  if (known?.revision === folder.revision && known.size === folder.size && folder.complete)
    return known.order;
  const order = (yield* listOnce(folder, { threads: true })).arrangement;
  lastThreads.set(folder, { revision: folder.revision, size: folder.size, order });
  return order;
}

function threadAround(order: ListOrder, row: number): Uint32Array {
  let place = order.rows.indexOf(row);
  if (place < 0) return Uint32Array.of(row);
  while (order.depth(place) > 0) place--;
  return order.thread(place);
}

/** The thread of a message, oldest first. Of the copies of a message it has one, and that of `row` is `row`. */
export function* conversationOf(
  folder: MailFolder,
  row: number,
  finds?: (row: MailRow) => boolean,
): Work<Conversation> {
  const { numbering } = folder;
  const order = yield* threadsOf(folder);
  const isCopy = copyDetector(folder);
  const members: { row: number; date: number; isUnread: boolean; isFound: boolean }[] = [];
  for (const [done, index] of [row, ...threadAround(order, row).filter((other) => other !== row)].entries()) {
    folder.checkNumbering(numbering);
    const message = folder.row(index);
    if (isCopy(message, index)) continue;
    const isUnread = !(message.flags & FLAGS.read);
    members.push({
      row: index,
      date: message.summary.date || 0,
      isUnread,
      isFound: finds?.(message) ?? false,
    });
    if (finds || done % BATCH === 0) yield;
  }
  members.sort((a, b) => a.date - b.date || a.row - b.row);
  const rowsOf = (some: typeof members): number[] => some.map((member) => member.row);
  return {
    rows: rowsOf(members),
    unread: rowsOf(members.filter(({ isUnread }) => isUnread)),
    found: rowsOf(members.filter(({ isFound }) => isFound)),
  };
}

/** The start of what a message itself says, without what it quotes. */
function snippetOf(text: string): string {
  const lines = text.slice(0, 1 << 16).split('\n');
  const own = lines.filter(
    (line, at) =>
      !line.startsWith('>') &&
      !(line.trimEnd().endsWith(':') && lines.slice(at + 1, at + 3).some((next) => next.startsWith('>'))),
  );
  return own.join(' ').replace(/\s+/g, ' ').trim().slice(0, SNIPPET_LENGTH);
}

export function headingOf(row: MailRow): MessageHeading {
  const { date } = row.summary;
  return {
    from: senderOf(row),
    date: Number.isNaN(date) ? undefined : new Date(date).toISOString(),
    snippet: snippetOf(row.parsedMessage.content.text),
    flags: flagNames(row.flags),
    attachment: row.hasAttachment,
    folder: row.folder,
  };
}
