/** Chooses, of the copies of a message, the one that a person would miss most. */
import { NumberList } from '../../base/number-list';
import type { Work } from '../../base/work';
import { IdTable } from '../list/id-table';
import { isDiscarded } from '../search/labels';
import { FLAGS } from '../summary/flags';
import { meaningsOf, withoutFlags } from '../summary/gmail-labels';
import { copyDetector, datedHashOf, type MessageTest } from './duplicates';
import type { MailFolder } from './folder';
import type { MailRow } from './row';

/** A copy is not deleted if one of these would go with it. */
export const LASTING_FLAGS = FLAGS.flagged | FLAGS.answered;

/** The same for labels. */
export function lastingLabels({ summary }: MailRow): string[] {
  const labels = withoutFlags(summary.labels);
  const meanings = meaningsOf(labels);
  return labels.filter((_, at) => meanings[at] !== 'trash' && meanings[at] !== 'spam');
}

/** Each of these weighs more than all that follow it. The trash may be emptied at any time. */
function weightOf(row: MailRow): number {
  const { flags, summary } = row;
  const hasLabels = withoutFlags(summary.labels).length > 0;
  const marks = [
    !isDiscarded(row),
    flags & FLAGS.flagged,
    flags & FLAGS.answered,
    hasLabels,
    flags & FLAGS.read,
  ];
  return marks.reduce<number>((weight, mark) => 2 * weight + (mark ? 1 : 0), 0);
}

/** For each id whose messages differ in weight: their rows, the heaviest first. */
function* unevenlyMarked(folder: MailFolder): Work<number[][]> {
  const firsts = new IdTable();
  const owners = new NumberList();
  const weights = new NumberList();
  const groups = new Map<number, number[]>();
  yield* folder.sweepMessages((row, index) => {
    const first = firsts.claim(row.idHash, index);
    owners.push(first);
    weights.push(weightOf(row));
    if (weights.items[index] !== weights.items[first]) groups.set(first, []);
  });
  owners.all.forEach((first, index) => groups.get(first)?.push(index));
  return Array.from(groups.values(), (rows) => rows.sort((a, b) => weights.items[b] - weights.items[a]));
}

/** As `copyDetector`, but the heaviest copy stays. `goes` has the last word on each of the others. */
function* lighterCopies(
  folder: MailFolder,
  counts: MessageTest,
  goes: (flags: number, keptFlags: number) => boolean,
): Work<MessageTest> {
  const decided = new Map<number, boolean>();
  const groups = yield* unevenlyMarked(folder);
  const { numbering } = folder;
  for (const group of groups) {
    const keptFlags = new Map<string, number>();
    for (const index of group) {
      yield;
      folder.checkNumbering(numbering);
      const row = folder.row(index);
      if (row.flags & FLAGS.deleted || !counts(row, index)) continue;
      const hash = datedHashOf(row);
      const kept = keptFlags.get(hash);
      decided.set(index, kept !== undefined && goes(row.flags, kept));
      if (!decided.get(index)) keptFlags.set(hash, (kept ?? 0) | row.flags);
    }
  }
  const isLaterCopy = copyDetector(folder);
  return (row, index) => decided.get(index) ?? isLaterCopy(row, index);
}

/** Tells the copies that a list can hide, among the rows for which `counts` holds. */
export function copiesToHide(folder: MailFolder, counts: MessageTest): Work<MessageTest> {
  return lighterCopies(folder, counts, () => true);
}

/** Tells the copies that can be deleted. One that is read-only may be a cache, so it stands for no other. */
export function copiesToDelete(folder: MailFolder): Work<MessageTest> {
  return lighterCopies(
    folder,
    (row) => row.readOnly === undefined,
    (flags, kept) => (flags & LASTING_FLAGS & ~kept) === 0,
  );
}
