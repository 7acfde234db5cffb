/** A duplicate is removed only if the copy that was to stay is on the disk. */
import { existsSync } from 'node:fs';
import { rowsFrom } from '../../../base/change';
import { codeOf } from '../../../base/errors';
import { groupBy } from '../../../base/group-by';
import { transact } from '../../../base/transaction';
import type { Work } from '../../../base/work';
import { quietly } from '../../../storage/disk';
import { isStrippedOf } from '../../edit/strip';
import type { ParsedMessage } from '../../message/parsed-message';
import { contentHashOf } from '../../table/duplicates';
import type { MailFolder } from '../../table/folder';
import { keptIn, movesTo } from '../../table/removal';
import type { MailRow } from '../../table/row';
import { type Folders, withFolder } from './folders';

/** Some programs give many messages one id and date, so this only tells which messages are worth comparing. */
function nameOf({ idHash, summary }: MailRow): string {
  return `${idHash} ${summary.date}`;
}

/** Either of the two may have been stripped since they were found to be equal. */
function areCopies(one: ParsedMessage, other: ParsedMessage): boolean {
  return contentHashOf(one) === contentHashOf(other) || isStrippedOf(one, other) || isStrippedOf(other, one);
}

/** Those of the rows of which no copy outlasts a save of `other`. With `onDisk`, it must be there without that save too. */
function* lackingIn(other: MailFolder, folder: MailFolder, rows: number[], onDisk: boolean): Work<number[]> {
  if (onDisk && other.history?.conflict) return rows;
  const { numbering } = folder;
  const lacking = groupBy(rows, (index) => nameOf(folder.row(index)));
  yield* other.sweepMessages((copy) => {
    if ((copy.toRemove && !movesTo(copy.removal)) || (onDisk && copy.isNew)) return;
    const sought = lacking.get(nameOf(copy));
    if (!sought) return;
    folder.checkNumbering(numbering);
    // A copy whose file has gone cannot be read, and counts for nothing.
    const differs = (index: number): boolean =>
      !quietly(() => areCopies(copy.parsedMessage, folder.row(index).parsedMessage));
    lacking.set(nameOf(copy), sought.filter(differs));
  });
  // The folders to which the running save has moved mail do not show it yet.
  const moved = other.filing?.justMoved;
  const rest: number[] = [];
  for (const index of [...lacking.values()].flat()) {
    folder.checkNumbering(numbering);
    if (!moved?.size || !moved.has(contentHashOf(folder.row(index).parsedMessage))) rest.push(index);
    yield;
  }
  return rest;
}

function* lackingAt(path: string, folder: MailFolder, rows: number[], folders: Folders): Work<number[]> {
  try {
    if (existsSync(path))
      return yield* withFolder(folders, { path, access: 'r' }, (other) =>
        lackingIn(other, folder, rows, true),
      );
  } catch (error) {
    // A folder that cannot be read vouches for no copy.
    if (codeOf(error) === 'cancelled') throw error;
  }
  return rows;
}

/** Takes the mark from each duplicate whose other copy has gone, and gives their number. */
export function* keepLastCopies(folder: MailFolder, folders: Folders): Work<number> {
  const { numbering } = folder;
  const duplicates = groupBy(yield* folder.toRemove(keptIn), (row) => keptIn(folder.row(row).removal) ?? '');
  let last: number[] = [];
  for (const [path, rows] of duplicates) {
    const lacking = folder.isStoredAt(path)
      ? yield* lackingIn(folder, folder, rows, false)
      : yield* lackingAt(path, folder, rows, folders);
    folder.checkNumbering(numbering);
    last = last.concat(lacking);
  }
  if (last.length === 0) return 0;
  transact('Keep Last Copies', () => folder.markToRemove(rowsFrom(last), false));
  return last.length;
}
