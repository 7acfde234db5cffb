/**
 * Undoing a move or a copy that was saved leaves its copies in the other folder, until the next save takes them back.
 * A mailbox that has both folders shows them as marked for removal, so that they do not pass for mail that stays.
 */
import { groupBy } from '../../../base/group-by';
import type { MailFolder } from '../../table/folder';
import type { Removal } from '../../table/removal';
import type { Delivery } from '../filing/deliveries';
import { FilingHistory } from '../filing/history';
import { hasOwnMarks } from '../filing/receipts';
import { fileOf } from '../folder-kinds';

const NONE: ReadonlyMap<number, Removal> = new Map();

function stateOf(deliveries: readonly Delivery[]): string {
  return deliveries.map(({ path, step, receipts }) => `${path} ${step} ${receipts.length}`).join('\n');
}

export class Strays {
  /** By the folder that they came from. */
  private readonly undone = new Map<MailFolder, Delivery[]>();
  private readonly found = new Map<MailFolder, ReadonlyMap<number, Removal>>();

  /** Takes in a change of a folder, and gives whether rows of other folders have changed by it. */
  follow(folder: MailFolder): boolean {
    this.found.delete(folder);
    const undone = folder.filing instanceof FilingHistory ? folder.filing.deliveries.undone : [];
    return this.note(folder, undone);
  }

  /** The same for a folder that has left the mailbox. */
  forget(folder: MailFolder): boolean {
    this.found.delete(folder);
    return this.note(folder, []);
  }

  /** Undefined unless the next save takes this row of the folder back. */
  removalOf(folder: MailFolder, row: number): Removal | undefined {
    if (this.undone.size === 0) return undefined;
    const found = this.found.get(folder) ?? this.find(folder);
    this.found.set(folder, found);
    return found.get(row);
  }

  private note(folder: MailFolder, undone: Delivery[]): boolean {
    if (stateOf(undone) === stateOf(this.undone.get(folder) ?? [])) return false;
    const copies = undone.map((delivery) => ({ ...delivery }));
    if (copies.length > 0) this.undone.set(folder, copies);
    else this.undone.delete(folder);
    this.found.clear();
    return true;
  }

  /** They are the last messages with their ids. No message is read for this, and the save compares the contents. */
  private find(folder: MailFolder): ReadonlyMap<number, Removal> {
    const sought = [...this.undone].flatMap(([source, deliveries]) =>
      deliveries
        .filter(({ path }) => folder.isStoredAt(fileOf(path)))
        .flatMap(({ receipts }) => receipts.map((receipt) => ({ receipt, keptIn: source.name }))),
    );
    if (sought.length === 0 || !folder.complete) return NONE;
    const byId = groupBy(sought, ({ receipt }) => receipt.idHash);
    const found = new Map<number, Removal>();
    for (let index = folder.size - 1, left = sought.length; index >= 0 && left > 0; index--) {
      const row = folder.row(index);
      const stray = byId.get(row.idHash)?.pop();
      if (!stray) continue;
      left--;
      if (!hasOwnMarks(row, stray.receipt)) found.set(index, { keptIn: stray.keptIn });
    }
    return found;
  }
}
