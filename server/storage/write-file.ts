import fs from 'node:fs';
import { dirname } from 'node:path';
import { fileError, TieError } from '../base/errors';
import type { Work } from '../base/work';
import { quietly, realPath, syncFolder } from './disk';
import { Output } from './output';
import { clearLeftovers, temporaryIn } from './temporary';

export interface Replacement {
  /** The permission bits of a file that does not exist yet, before the umask. */
  mode?: number;
  /** Fail with the code `owner`, before anything is written, if the file would change hands. */
  keepOwner?: boolean;
  /** Stands in for the rename, to do something just before or after it. Throwing calls it all off. */
  commit?: (rename: () => void) => void;
}

/** Refuses a file that is marked read-only. A rename would get past the mark, and so would root. */
export function checkWritable(path: string, stats: fs.Stats): void {
  if (!stats.isFile()) throw new TieError(`Cannot write ${path}: it is not a regular file.`);
  if (!(stats.mode & 0o222)) throw new TieError(`Cannot write ${path}: the file is read-only.`);
  fs.accessSync(path, fs.constants.W_OK);
}

/**
 * Writes a file through a synced temporary file and a rename, so that a kill at any moment leaves the old
 * file or the new one. A symbolic link is followed; the mode stays, and the owner where that is allowed.
 */
export function* writeFile(path: string, write: (output: Output) => Work, options: Replacement = {}): Work {
  let temporary: string | undefined;
  let fd: number | undefined;
  try {
    const target = realPath(path);
    const old = fs.statSync(target, { throwIfNoEntry: false });
    if (old) checkWritable(target, old);
    clearLeftovers(dirname(target));
    const name = (temporary = temporaryIn(dirname(target)));
    fd = fs.openSync(name, 'wx', old ? 0o600 : (options.mode ?? 0o666));
    if (old) resemble(fd, old, path, options.keepOwner);
    const output = new Output(fd, 0, true);
    yield* write(output);
    yield* output.sync();
    const written = fd;
    fd = undefined;
    fs.closeSync(written);
    (options.commit ?? ((rename) => rename()))(() => fs.renameSync(name, target));
    temporary = undefined;
    syncFolder(dirname(target));
  } catch (error) {
    throw fileError('write', path, error);
  } finally {
    quietly(() => fd !== undefined && fs.closeSync(fd));
    quietly(() => temporary !== undefined && fs.unlinkSync(temporary));
  }
}

function resemble(fd: number, old: fs.Stats, path: string, keepOwner = false): void {
  const made = fs.fstatSync(fd);
  if (made.uid !== old.uid || made.gid !== old.gid) {
    try {
      fs.fchownSync(fd, old.uid, old.gid);
    } catch (cause) {
      if (keepOwner) throw new TieError(`Cannot keep the owner of ${path}.`, { code: 'owner', cause });
      quietly(() => fs.fchownSync(fd, made.uid, old.gid));
    }
  }
  // After the owner, whose change clears the set-id bits. Some file systems have one mode, and refuse any change.
  if ((made.mode & 0o7777) !== (old.mode & 0o7777)) fs.fchmodSync(fd, old.mode & 0o7777);
}
