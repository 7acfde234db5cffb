import type { MailOrder } from '../../../shared/mail-requests';
import { NumberList } from '../../base/number-list';
import type { Work } from '../../base/work';
import { KeyStore } from '../../core/sort/key-store';
import { radixSort } from '../../core/sort/radix-sort';
import { foldAccents } from '../../core/values/text';
import type { MailRow } from '../table/row';

/** As much of a sender or subject as decides its place. */
const KEY_LENGTH = 60;

/** The name that a list shows for a message. */
export function senderOf({ parsedMessage }: MailRow): string {
  const first = parsedMessage.addresses('from').at(0);
  return first?.name ?? first?.address ?? parsedMessage.field('from');
}

/** A reply sorts with what it answers. */
export function topicOf({ parsedMessage }: MailRow): string {
  return parsedMessage.field('subject').replace(/^((re|fwd?|aw|wg|sv)(\[\d+\])? ?: *)+/i, '');
}

/** The sort keys of messages, which can be ordered again and again while more are added. */
export class SortedMessages {
  private readonly keys = new KeyStore(2);
  private readonly places = new NumberList();

  constructor(
    private readonly by: MailOrder,
    private readonly ascending: boolean,
  ) {}

  get size(): number {
    return this.places.size;
  }

  add(row: MailRow): void {
    const { keys, by } = this;
    if (by === 'size') keys.addNumber(row.size, false, !this.ascending);
    else if (by !== 'date')
      keys.addText(
        (by === 'from' ? senderOf(row) : topicOf(row)).slice(0, KEY_LENGTH),
        foldAccents,
        !this.ascending,
      );
    // A message with no date counts as the oldest.
    keys.addNumber(Number.isNaN(row.summary.date) ? -Infinity : row.summary.date, false, by !== 'date');
    this.places.push(keys.end());
  }

  /** It counts the messages in the order in which they were added. Of two messages with one date, the later in the file is the newer. */
  *order(): Work<Uint32Array> {
    const order = yield* radixSort(this.keys, this.places.all);
    return this.by === 'date' && !this.ascending ? order.reverse() : order;
  }

  remove(at: number, count: number): void {
    this.places.splice(at, count, []);
  }
}
