/**
 * A move writes its copies at once, and they stay if it is undone. So the same move again must not double them, and
 * one that is redone must not count on them: the user may have cleared them away.
 */
import { existsSync } from 'node:fs';
import { codeOf, TieError } from '../../base/errors';
import { NumberList } from '../../base/number-list';
import { scaleProgress, type Work } from '../../base/work';
import type { History } from '../../core/history';
import { ALL_FLAGS, FLAGS } from '../summary/flags';
import { bodyHashOf } from '../table/duplicates';
import type { MailFolder } from '../table/folder';
import type { MailRow } from '../table/row';
import { deliver, openFolder } from './open';

/** The label of the step that marks the originals. */
export const MOVE_LABEL = 'Move Messages';

export interface Move {
  /** The folder that the copies went to. */
  path: string;
  rows: Uint32Array;
  /** The key and size of each row, and the state of its folder at the time. */
  keys: string[];
  numbering: number;
  size: number;
}

/** The move behind each such step of a history. */
const steps = new WeakMap<History, Map<number, Move>>();
/** The last moves, with the names of the folders that they left. They outlast the closing of those. */
const recent: { from: string; move: Move }[] = [];
const MAX_RECENT = 20;

/** These say how a message is stored, so a copy may differ in them. */
const STORAGE_FIELD =
  /^(?:(?:x-)?status|x-mozilla-status2?|x-gmail-labels|content-length|lines|x-uid|x-imap|x-imapbase)$/i;

function identityOf({ parsedMessage, flags, summary }: MailRow): string {
  const fields = parsedMessage.part.head.fields.filter(({ name }) => !STORAGE_FIELD.test(name));
  const head = fields.map(({ name, body }) => [name, body]);
  return JSON.stringify([
    bodyHashOf(parsedMessage),
    flags & ALL_FLAGS & ~FLAGS.deleted,
    summary.labels,
    head,
  ]);
}

/** Some programs give many messages one id and date, which is all that a key may hold. */
function sizedKeyOf({ key, size }: MailRow): string {
  return `${key} ${size}`;
}

function addTo<K>(lists: Map<K, number[]>, key: K, value: number): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

/** Those of the rows whose copies are in the folder at `path`. Unsaved edits there would make that unsure. */
function* rowsWithCopies(folder: MailFolder, rows: Uint32Array, path: string): Work<Set<number>> {
  const found = new Set<number>();
  if (rows.length === 0 || !existsSync(path)) return found;
  const wanted = new Map<number, number[]>();
  for (const row of rows) addTo(wanted, folder.row(row).idHash, row);
  const target = openFolder(path);
  try {
    target.poll();
    yield* target.sweepMessages((copy) => {
      const waiting = wanted.get(copy.idHash);
      if (!waiting?.length || copy.flags & FLAGS.deleted) return;
      const identity = identityOf(copy);
      const at = waiting.findIndex((row) => identityOf(folder.row(row)) === identity);
      if (at >= 0) found.add(waiting.splice(at, 1)[0]);
    });
    return target.history?.dirty ? new Set() : found;
  } finally {
    target.close();
  }
}

/** Those of the rows that went to `path` before. A save that removes mail lets a twin take the row of a message. */
function* movedBefore(folder: MailFolder, rows: Uint32Array, path: string): Work<Uint32Array> {
  const moves = recent.filter(({ from, move }) => from === folder.name && move.path === path);
  if (moves.length > 0) yield* folder.load();
  const earlier = new Map<number, string>();
  for (const { move } of moves) {
    if (move.size <= folder.size) move.rows.forEach((row, at) => earlier.set(row, move.keys[at]));
  }
  return rows.filter((row) => earlier.has(row) && earlier.get(row) === sizedKeyOf(folder.row(row)));
}

/** Delivers the rows, but for those among `doubtful` whose copies are there. */
function* deliverMissing(folder: MailFolder, rows: Uint32Array, doubtful: Uint32Array, path: string): Work {
  const present = yield* scaleProgress(rowsWithCopies(folder, doubtful, path), 0, 0);
  const missing = rows.filter((row) => !present.has(row));
  if (missing.length > 0) yield* deliver(folder.parsedMessages(missing), path);
}

/** Makes sure that the folder at `path` has a copy of each of these rows. */
export function* deliverMoved(folder: MailFolder, rows: Uint32Array, path: string): Work<Move> {
  const { numbering } = folder;
  yield* deliverMissing(folder, rows, yield* scaleProgress(movedBefore(folder, rows, path), 0, 0), path);
  folder.checkNumbering(numbering);
  const move = {
    path,
    rows,
    keys: Array.from(rows, (row) => sizedKeyOf(folder.row(row))),
    numbering,
    size: folder.size,
  };
  recent.push({ from: folder.name, move });
  if (recent.length > MAX_RECENT) recent.shift();
  return move;
}

/** Notes that the folder's last step has marked the originals of this move. */
export function noteMoveStep({ history }: MailFolder, move: Move): void {
  if (!history?.step) return;
  const moves = steps.get(history) ?? new Map<number, Move>();
  steps.set(history, moves.set(history.step.id, move));
}

/** Once rows have moved, a twin with the same key counts too: a copy too many is better than one too few. */
function* originalsOf(folder: MailFolder, { rows, keys, numbering }: Move): Work<Uint32Array> {
  if (numbering === folder.numbering) return rows;
  const wanted = new Set(keys);
  const found = new NumberList();
  yield* folder.sweepMessages((row, index) => {
    if (!row.toRemove && wanted.has(sizedKeyOf(row))) found.push(index);
  });
  return found.all;
}

/** Redoes a step. If that is a move, its copies are first written where they are missing. */
export function* redoInFolder(folder: MailFolder, history: History, step?: number): Work {
  const before = history.step?.id;
  yield* history.redo(step);
  const redone = history.step;
  if (redone?.label !== MOVE_LABEL || redone.id === before) return;
  // Only redoing a step tells which one it is, and the originals can be read only while it is undone.
  yield* history.undo(redone.id);
  const move = steps.get(history)?.get(redone.id);
  if (!move) throw new TieError('It is no longer known where these messages went. Move them again.');
  const rows = yield* originalsOf(folder, move);
  yield* deliverMissing(folder, rows, rows, move.path);
  yield* history.redo(redone.id);
}

/** How many of these ids the folder at `path` lacks. */
function* countAbsent(idHashes: number[], path: string): Work<number> {
  if (idHashes.length === 0 || !existsSync(path)) return idHashes.length;
  const absent = new Set(idHashes);
  let target: MailFolder | undefined;
  try {
    target = openFolder(path);
    target.poll();
    yield* target.sweepMessages((copy) => {
      if (!(copy.flags & FLAGS.deleted)) absent.delete(copy.idHash);
    });
  } catch (error) {
    // A folder that cannot be read vouches for no copy.
    if (codeOf(error) === 'cancelled') throw error;
  } finally {
    target?.close();
  }
  return idHashes.filter((idHash) => absent.has(idHash)).length;
}

/** How many of the moved messages that the next save removes are no longer in the folder that they last went to. */
export function* countWithoutCopies(folder: MailFolder): Work<number> {
  const pathOfKey = new Map<string, string>();
  for (const { from, move } of recent) {
    if (from === folder.name) for (const key of move.keys) pathOfKey.set(key, move.path);
  }
  if (pathOfKey.size === 0) return 0;
  const byPath = new Map<string, number[]>();
  for (const index of yield* folder.toRemove()) {
    const row = folder.row(index);
    const path = pathOfKey.get(sizedKeyOf(row));
    if (path !== undefined) addTo(byPath, path, row.idHash);
  }
  let count = 0;
  for (const [path, idHashes] of byPath) count += yield* countAbsent(idHashes, path);
  return count;
}
