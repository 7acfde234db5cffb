import { createHash } from 'node:crypto';
import type { Work } from '../../../base/work';
import { NumberList } from '../../../core/number-list';
import { sliceBytes } from '../../../storage/bytes';
import { hashId } from '../facts/facts';
import { FLAGS } from '../facts/flags';
import { IdTable } from '../list/id-table';
import type { Letter } from '../mbox/letter';
import { lineChunks } from '../mime/lines';
import type { MailRow } from './row';
import type { MboxTable } from './table';

/** What two copies of a message share, whatever their routes, flags, line ends and escapes. */
export function essenceOf(letter: Letter): string {
  const { origin, bodyStart, end } = letter.part;
  const hash = createHash('sha256').update(`${letter.id}\n${letter.field('subject')}\n`);
  for (const chunk of lineChunks(sliceBytes(origin.bytes, bodyStart, end)))
    hash.update(chunk.toString('latin1').replace(/^>+(?=From )|[\r\n]+/gm, ''), 'latin1');
  return hash.digest('base64');
}

export function idHashOf(row: MailRow): number {
  return row.facts.id || hashId(row.letter.id);
}

/**
 * The messages that an earlier one equals in id, subject and body. Deleted ones count for neither, so one
 * copy always stays. An id alone is not enough: some programs give many messages the same.
 */
export function* findDuplicates(table: MboxTable): Work<Uint32Array> {
  yield* table.load();
  const firsts = new IdTable();
  const compared = new Set<number>();
  const essences = new Set<string>();
  const found = new NumberList();
  yield* table.sweep((visited, index) => {
    const row = visited as MailRow;
    if (row.flags & FLAGS.deleted) return;
    const first = firsts.claim(idHashOf(row), index);
    if (first === index) return;
    if (!compared.has(first)) essences.add(essenceOf(table.row(first).letter));
    compared.add(first);
    if (essences.size === essences.add(essenceOf(row.letter)).size) found.push(index);
  });
  return found.all;
}
