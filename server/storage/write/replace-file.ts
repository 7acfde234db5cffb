import fs from 'node:fs';
import { dirname } from 'node:path';
import { codeOf, fileError, TieError } from '../../base/errors';
import { pause, type Work } from '../../base/work';
import { quietly, realPath, syncFolder } from '../disk';
import { Output } from './output';
import { clearLeftovers, temporaryIn } from './temporary';

export type Write = (output: Output) => Work;

export interface Replacement {
  /** The permission bits of the new file, before the umask. */
  mode?: number;
  /** Is given the new file before anything is written to it. False calls the write off. */
  prepare?: (temporary: string, fd: number) => boolean;
  /** Is called at the last moment before the rename. False calls the write off, and so does throwing. */
  confirm?: () => boolean;
}

/** On Windows, a virus scanner or the search indexer opens a fresh file for a moment, which stops a rename. */
const BUSY_CODES = ['EPERM', 'EACCES', 'EBUSY'];
const BUSY_WAIT_MS = 2000;
const RETRY_MS = 25;

/** Refuses a file that is marked read-only. A rename would get past the mark, and so would root. */
export function checkWritable(path: string, stats: fs.Stats): void {
  if (!stats.isFile()) throw new TieError(`Cannot write ${path}: it is not a regular file.`);
  if (!(stats.mode & 0o222)) throw new TieError(`Cannot write ${path}: the file is read-only.`);
  fs.accessSync(path, fs.constants.W_OK);
}

/** Repeats `action` for a short while if Windows says that another program has the file open. */
export function* retryWhileBusy<T>(action: () => T): Work<T> {
  const deadline = Date.now() + BUSY_WAIT_MS;
  for (;;) {
    try {
      return action();
    } catch (error) {
      const mayPass = process.platform === 'win32' && BUSY_CODES.includes(codeOf(error) ?? '');
      if (!mayPass || Date.now() > deadline) throw error;
    }
    yield* pause(RETRY_MS);
  }
}

/**
 * Writes a file through a synced temporary file and a rename, so that a kill at any moment leaves the old
 * file or the new one. Nothing of the old file is kept, so it is for files of Ties' own; see `writeFile`.
 * It gives false if the write was called off.
 */
export function* replaceFile(path: string, write: Write, options: Replacement = {}): Work<boolean> {
  const { mode = 0o666, prepare, confirm } = options;
  let leftover: string | undefined;
  let fd: number | undefined;
  try {
    const target = realPath(path);
    clearLeftovers(dirname(target));
    const temporary = temporaryIn(dirname(target));
    leftover = temporary;
    fd = fs.openSync(temporary, 'wx', mode);
    if (prepare && !prepare(temporary, fd)) return false;
    const output = new Output(fd, 0, true);
    yield* write(output);
    yield* output.sync();
    const written = fd;
    fd = undefined;
    fs.closeSync(written);
    if (confirm && !confirm()) return false;
    yield* retryWhileBusy(() => fs.renameSync(temporary, target));
    leftover = undefined;
    syncFolder(dirname(target));
    return true;
  } catch (error) {
    throw fileError('write', path, error);
  } finally {
    quietly(() => fd !== undefined && fs.closeSync(fd));
    quietly(() => leftover !== undefined && fs.unlinkSync(leftover));
  }
}
