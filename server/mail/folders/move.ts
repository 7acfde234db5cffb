/** A move writes its copies at once, and they stay if it is undone. The same move again must not double them. */
import { existsSync } from 'node:fs';
import { scaleProgress, type Work } from '../../base/work';
import { ALL_FLAGS } from '../summary/flags';
import { contentHashOf } from '../table/duplicates';
import type { MailFolder } from '../table/folder';
import type { MailRow } from '../table/row';
import { deliver, openFolder } from './open';

/** For each folder, the rows that it has moved since they were last numbered anew, by the path that they went to. */
const moved = new WeakMap<MailFolder, { numbering: number; byPath: Map<string, Set<number>> }>();

/** These say how a message is stored, so a copy may differ in them. */
const STORAGE_FIELD = /^(?:(?:x-)?status|x-mozilla-status2?|x-gmail-labels|content-length|lines)$/i;

function identityOf({ parsedMessage, flags, summary }: MailRow): string {
  const fields = parsedMessage.part.head.fields.filter(({ name }) => !STORAGE_FIELD.test(name));
  const head = fields.map(({ name, body }) => [name, body]);
  return JSON.stringify([contentHashOf(parsedMessage), flags & ALL_FLAGS, summary.labels, head]);
}

/** Those of the rows whose copies are in the folder at `path`. Unsaved edits there would make that unsure. */
function* rowsWithCopies(folder: MailFolder, rows: Uint32Array, path: string): Work<Set<number>> {
  const found = new Set<number>();
  if (rows.length === 0 || !existsSync(path)) return found;
  const wanted = new Map<number, number[]>();
  for (const row of rows) {
    const { idHash } = folder.row(row);
    if (!wanted.get(idHash)?.push(row)) wanted.set(idHash, [row]);
  }
  const target = openFolder(path);
  try {
    target.poll();
    yield* target.sweepMessages((copy) => {
      const waiting = wanted.get(copy.idHash);
      if (!waiting?.length) return;
      const identity = identityOf(copy);
      const at = waiting.findIndex((row) => identityOf(folder.row(row)) === identity);
      if (at >= 0) found.add(waiting.splice(at, 1)[0]);
    });
    return target.history?.dirty ? new Set() : found;
  } finally {
    target.close();
  }
}

function movedTo(folder: MailFolder, path: string): Set<number> {
  const { numbering } = folder;
  const known = moved.get(folder);
  const byPath = known?.numbering === numbering ? known.byPath : new Map<string, Set<number>>();
  const rows = byPath.get(path) ?? new Set();
  moved.set(folder, { numbering, byPath: byPath.set(path, rows) });
  return rows;
}

/** Makes sure that the folder at `path` has a copy of each of these rows. */
export function* deliverMoved(folder: MailFolder, rows: Uint32Array, path: string): Work {
  const earlier = movedTo(folder, path);
  const again = rows.filter((row) => earlier.has(row));
  const present = yield* scaleProgress(rowsWithCopies(folder, again, path), 0, 0);
  const missing = rows.filter((row) => !present.has(row));
  if (missing.length > 0) yield* deliver(folder.parsedMessages(missing), path);
  for (const row of rows) earlier.add(row);
}
