import { type Change, followRow } from '../../../base/change';
import type { Work } from '../../../base/work';
import { NumberList } from '../../../core/number-list';
import { KeyStore } from '../../../core/sort/key-store';
import { radixSort } from '../../../core/sort/radix-sort';
import { foldText } from '../../../core/sort/row-sorter';
import type { MailRow } from '../table/row';

export type Order = 'date' | 'from' | 'subject' | 'size';

/** As much of a sender or subject as decides its place. */
const KEY_LENGTH = 60;

/** The name that a list shows for a message. */
export function senderOf({ letter }: MailRow): string {
  const first = letter.addresses('from').at(0);
  return first?.name ?? first?.address ?? letter.field('from');
}

/** A reply sorts with what it answers. */
function topicOf({ letter }: MailRow): string {
  return letter.field('subject').replace(/^((re|fwd?|aw|wg|sv)(\[\d+\])? ?: *)+/i, '');
}

/** Rows of a folder with their sort keys, which can be ordered again and again while more are added. */
export class Found {
  readonly rows = new NumberList();
  private readonly keys = new KeyStore(2);
  private readonly places = new NumberList();

  constructor(
    private readonly by: Order,
    private readonly ascending: boolean,
  ) {}

  add(row: MailRow, index: number): void {
    const { keys, by } = this;
    this.rows.push(index);
    this.places.push(keys.begin());
    if (by === 'size') keys.addNumber(row.entry.bytes.size, false, !this.ascending);
    else if (by !== 'date')
      keys.addText(
        (by === 'from' ? senderOf(row) : topicOf(row)).slice(0, KEY_LENGTH),
        foldText,
        !this.ascending,
      );
    // A message with no date counts as the oldest.
    keys.addNumber(Number.isNaN(row.facts.date) ? -Infinity : row.facts.date, false, by !== 'date');
    keys.end();
  }

  /** Indexes into `rows`. Of two messages with one date, the later in the file is the newer. */
  *order(): Work<Uint32Array> {
    const order = yield* radixSort(this.keys, this.places.all);
    return this.by === 'date' && !this.ascending ? order.reverse() : order;
  }

  follow(change: Change): void {
    const { rows, places } = this;
    let size = 0;
    for (let at = 0; at < rows.size; at++) {
      const row = followRow(rows.items[at], change);
      if (row === undefined) continue;
      rows.items[size] = row;
      places.items[size++] = places.items[at];
    }
    rows.size = places.size = size;
  }
}
