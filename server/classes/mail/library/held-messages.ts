import { followRow, lowerBound } from '../../../base/change';
import { TieError } from '../../../base/errors';
import type { MailRow } from '../table/row';
import type { MboxTable } from '../table/table';
import { Message } from './message';

/** The moves of a folder's rows, oldest first. Only held messages point into it, so the rest is let go. */
interface Move {
  next?: Move;
  follow?(row: number): number | undefined;
}

/** Hands out messages that keep to their records while rows move. */
export class HeldMessages {
  readonly close: () => void;
  private last: Move = {};
  private saving = false;

  constructor(private readonly table: MboxTable) {
    this.close = table.changed.on((change) => {
      if (!this.saving && (change.kind === 'splice' || change.kind === 'reset'))
        this.last = this.last.next = { follow: (row) => followRow(row, change) };
    });
  }

  /** Runs a save that removes these rows. A table tells of many removals only that all has changed. */
  removing(rows: Uint32Array, save: () => void): void {
    const { size } = this.table;
    const { numbering } = this.table;
    this.saving = rows.length > 0;
    try {
      save();
    } finally {
      if (this.saving && numbering !== this.table.numbering) {
        const asPlanned = !this.table.file.dirty && this.table.size >= size - rows.length;
        const follow = (row: number): number | undefined => {
          const before = lowerBound(rows, row);
          return !asPlanned || rows[before] === row ? undefined : row - before;
        };
        this.last = this.last.next = { follow };
      }
      this.saving = false;
    }
  }

  at(index: number): Message {
    const { table } = this;
    let [row, move]: [number | undefined, Move] = [index, this.last];
    let seen: { revision: number; reading: unknown; row: MailRow } | undefined;
    const locate = (): number => {
      for (; move.next; move = move.next) row = row === undefined ? row : move.next.follow?.(row);
      if (row === undefined)
        throw new TieError(`This message is no longer part of ${table.name}. Fetch it again.`);
      return row;
    };
    const current = (): MailRow => {
      const { revision, file } = table;
      if (seen?.revision !== revision || seen.reading !== file.reading)
        seen = { revision, reading: file.reading, row: table.row(locate()) };
      return seen.row;
    };
    return new Message({
      current,
      change: (change) => table.edit([{ op: 'change', row: locate(), count: 1, change }]),
      rewrite: (rewrite) => table.rewrite({ row: locate(), count: 1 }, rewrite),
      offset() {
        const { number } = current().entry;
        return number === undefined ? undefined : table.file.reading.records.index.start(number);
      },
    });
  }
}
