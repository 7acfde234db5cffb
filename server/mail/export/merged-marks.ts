/** A message that is exported in the place of all its copies takes their marks along. */
import { groupBy } from '../../base/group-by';
import { scaleProgress, type Work } from '../../base/work';
import { RewrittenMessage } from '../edit/rewrite';
import { ParsedMessage, type ParsedMessages } from '../message/parsed-message';
import { ALL_FLAGS, FLAGS } from '../summary/flags';
import { LASTING_FLAGS, lastingLabels } from '../table/best-copies';
import { datedHashOf } from '../table/duplicates';
import type { MailFolder } from '../table/folder';

interface Marks {
  flags: number;
  labels: string[];
}

/** For each of the rows whose other copies have marks that it lacks: its flags with theirs, and their further labels. */
function* marksOfCopies(folder: MailFolder, rows: Uint32Array): Work<Map<number, Marks>> {
  const exported = new Set(rows);
  const byId = groupBy(rows, (index) => folder.row(index).idHash);
  const merged = new Map<number, Marks>();
  yield* folder.sweepMessages((copy, index) => {
    if (exported.has(index) || copy.flags & FLAGS.deleted) return;
    for (const shown of byId.get(copy.idHash) ?? []) {
      const row = folder.row(shown);
      const known = merged.get(shown) ?? { flags: row.summary.flags & ALL_FLAGS, labels: [] };
      const flags = known.flags | (copy.flags & LASTING_FLAGS);
      const labels = lastingLabels(copy).filter((label) => !row.summary.labels.includes(label));
      const addsMarks = flags !== known.flags || labels.length > 0;
      if (addsMarks && datedHashOf(copy) === datedHashOf(row))
        merged.set(shown, { flags, labels: [...known.labels, ...labels] });
    }
  });
  return merged;
}

function withMarks(message: ParsedMessage, { flags, labels }: Marks): ParsedMessage {
  const { bytes, escaped } = message.part.origin;
  const style = { escaped, lineBreak: '\n', convention: 'status' } as const;
  const labelled = RewrittenMessage.of({ bytes }, { op: 'labels', add: labels, remove: [] }, style);
  const marked = ParsedMessage.of(labelled, style);
  marked.outerFlags = flags;
  marked.storedAs = message.storedAs;
  return marked;
}

/** The messages of these rows, each with the marks of its copies in the other rows. */
export function* withMergedMarks(folder: MailFolder, rows: Uint32Array): Work<ParsedMessages> {
  const messages = folder.parsedMessages(rows);
  const merged = yield* scaleProgress(marksOfCopies(folder, rows), 0, 0);
  return {
    length: rows.length,
    *[Symbol.iterator]() {
      let at = 0;
      for (const message of messages) {
        const marks = merged.get(rows[at++]);
        yield marks ? withMarks(message, marks) : message;
      }
    },
  };
}
