/**
 * Rewrites the end of a file where it is, so that it stays the same file to every other program.
 *
 * The new end goes to a journal first. Then a random marker is written past both the old and the new end, the
 * journal is copied in, and the file is cut to size, which removes the marker. So a file is half written exactly
 * when it holds the marker, and whatever follows the marker was appended by another program.
 */
import fs from 'node:fs';
import { dirname } from 'node:path';
import { fileError, TieError } from '../../base/errors';
import { finish, scaleProgress, type Work } from '../../base/work';
import { type Bytes, joinBytes, sliceBytes } from '../bytes';
import { bytesAt, copyTo, quietly, readAt, syncFile, syncFolder, withFile } from '../disk';
import type { FileBytes } from '../read/file-bytes';
import { fingerprint } from '../read/fingerprint';
import { Scratch } from '../scratch';
import { awaitQuiet, cutOffMarker, keepsGrowing, placeMarker } from '../sharing/appended';
import { type Locking, whileLocked } from '../sharing/locks';
import { isLive, journalsInUse, journalsOf, newJournalPath, readJournal, writeJournal } from './journal';
import { retryWhileBusy, type Write } from './replace-file';
import { clearLeftovers } from './temporary';

export interface InPlace {
  /** The bytes from `start` to `size` are replaced. Any past `size` were appended, and are kept. */
  start: number;
  size: number;
  /** Another program, which may take no lock, has been appending to the file. */
  growing?: boolean;
  /** The file as it was read, which stays readable during the write. */
  original?: FileBytes;
  /** It is told the new size just before the file is touched, and may call the write off by throwing. */
  ready?: (end: number) => void;
}

function* copyJournalIn(journal: string, fd: number): Work {
  const source = fs.openSync(journal, 'r');
  try {
    const { trailer, tail } = readJournal(source, journal);
    yield* syncFile(fd);
    yield* copyTo(fd, trailer.start, tail);
    yield* syncFile(fd);
  } finally {
    quietly(() => fs.closeSync(source));
  }
}

/** Completes a write whose marker is in the file. Gives false if it is not. */
function* finishIfBegun(path: string, journal: string, fd: number): Work<boolean> {
  const scratch = new Scratch(dirname(journal));
  const source = fs.openSync(journal, 'r');
  try {
    let planned;
    const file = bytesAt(fd);
    try {
      const { trailer, tail } = readJournal(source, journal);
      const { start, before, markers } = trailer;
      const found = markers.findLast(({ at, text }) => readAt(fd, at, text.length).toString() === text);
      if (!found) return false;
      // Windows does not let the journal be replaced while it is open, so its content is read from a copy.
      const whole = yield* scratch.append(joinBytes([tail, sliceBytes(file, found.covers)]));
      planned = { whole, start, before, markers: [{ ...found, covers: file.size }] };
    } finally {
      fs.closeSync(source);
    }
    const { whole, ...plan } = planned;
    const write: Write = (output) => output.copy(whole);
    const { marker, end } = yield* writeJournal(journal, write, { ...plan, fd, size: file.size });
    placeMarker(path, fd, marker, file.size);
    yield* copyJournalIn(journal, fd);
    return (yield* cutOffMarker(fd, marker, end)) || (yield* finishIfBegun(path, journal, fd));
  } finally {
    quietly(() => scratch.close());
  }
}

/** Replaces a stretch of the file with what `write` gives. */
export function* writeInPlace(path: string, write: Write, how: InPlace): Work {
  const { start, size } = how;
  yield* recoverWrite(path);
  const journal = newJournalPath(path);
  const fd = yield* retryWhileBusy(() => fs.openSync(path, 'r+'));
  const scratch = new Scratch(dirname(journal));
  /** The file is whole, old or new, so the journal is not needed. */
  let settled = true;
  journalsInUse.add(journal);
  try {
    const old = bytesAt(fd, size);
    const plan = { fd, start, size, markers: [], before: { size, fingerprint: fingerprint(old) } };
    const { marker, end } = yield* scaleProgress(writeJournal(journal, write, plan), 0, 0.5);
    // A copy of the old end serves readers during the write, and takes the write back if it fails.
    const oldEnd = yield* scaleProgress(scratch.append(sliceBytes(old, start)), 0.5, 0.7);
    const isGrowing = how.growing || fs.fstatSync(fd).size > size;
    if (isGrowing && !(yield* awaitQuiet(fd))) throw keepsGrowing(path);
    how.ready?.(end);
    placeMarker(path, fd, marker, size);
    settled = false;
    const stopReading = how.original?.readMeanwhile(joinBytes([sliceBytes(old, 0, start), oldEnd]));
    let isCut: boolean;
    try {
      yield* scaleProgress(copyJournalIn(journal, fd), 0.7, 1);
      isCut = yield* cutOffMarker(fd, marker, end, isGrowing);
    } catch (error) {
      finish(copyTo(fd, start, oldEnd));
      finish(syncFile(fd));
      const isRestored = finish(cutOffMarker(fd, marker, size));
      fs.fsyncSync(fd);
      settled = isRestored;
      throw error;
    } finally {
      stopReading?.(settled);
    }
    if (!isCut) finish(finishIfBegun(path, journal, fd));
    // Until the cut is on the disk the journal is needed; the next open clears one that stays.
    quietly(() => {
      fs.fsyncSync(fd);
      settled = true;
    });
  } finally {
    journalsInUse.delete(journal);
    quietly(() => fs.closeSync(fd));
    quietly(() => scratch.close());
    if (settled) quietly(() => fs.rmSync(journal, { force: true, maxRetries: 5 }));
  }
}

/** Whether a write in place is at work on the file now, in this process or another. */
export function isBeingWritten(path: string): boolean {
  return journalsOf(path).some(isLive);
}

/** Finishes a write that was interrupted, if there was one, under the file's locks. */
export function recoverWriteUnderLock(path: string, locking: Locking): void {
  const isInterrupted = journalsOf(path).some((journal) => !journalsInUse.has(journal));
  if (isInterrupted) finish(whileLocked(path, locking, recoverWrite(path)));
}

/** Finishes a write that was interrupted, if there was one. */
export function* recoverWrite(path: string): Work {
  for (const journal of journalsOf(path)) {
    if (isLive(journal))
      throw new TieError(`Cannot open ${path}: another program is saving it. Try again in a moment.`);
    let fd: number | undefined;
    journalsInUse.add(journal);
    try {
      fd = fs.openSync(path, 'r+');
      if (yield* finishIfBegun(path, journal, fd)) yield* syncFile(fd);
      else if (!isWhole(journal, bytesAt(fd))) {
        throw new TieError(
          `Cannot open ${path}: a save was interrupted, and another program has changed the file since. ` +
            `${journal} starts with what was being saved. Check the file against it, then move it away.`,
        );
      }
      fs.unlinkSync(journal);
      clearLeftovers(dirname(journal));
      syncFolder(dirname(journal));
    } catch (error) {
      throw fileError('finish the interrupted save of', path, error);
    } finally {
      journalsInUse.delete(journal);
      if (fd !== undefined) fs.closeSync(fd);
    }
  }
}

/** Whether the file starts as it did before the write, or as the write would leave it. */
function isWhole(journal: string, file: Bytes): boolean {
  return withFile(journal, 'r', (source) => {
    const { trailer, tail } = readJournal(source, journal);
    if (fingerprint(sliceBytes(file, trailer.start), tail.size) === fingerprint(tail)) return true;
    return fingerprint(file, trailer.before.size) === trailer.before.fingerprint;
  });
}
