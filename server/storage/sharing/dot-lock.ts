import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { hostname } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { codeOf } from '../../base/errors';
import { isRunning, isWritable, quietly } from '../disk';
import { temporaryIn } from '../write/temporary';

export interface DotLock {
  /** The lock file, usually the folder's path and `.lock`. */
  file: string;
  /** Seconds to wait for another program's lock. */
  wait: number;
  /** Seconds after which another program's lock counts as left behind. */
  timeout: number;
}

/** The first line is the process id, as other programs expect; the second says that the lock is ours. */
const MARK = `ties ${hostname()}`;

/** In a mail spool, only this set-group-id program may create files. */
function lockProgram(): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return folders.map((folder) => join(folder, 'dotlockfile')).find((path) => fs.existsSync(path));
}

/** Why the lock can never be had, if so; such a folder should be opened read-only. */
export function lockObstacle({ file }: DotLock): string | undefined {
  const folder = dirname(file);
  if (isWritable(folder) || !fs.existsSync(folder) || lockProgram()) return undefined;
  return `its lock, ${file}, cannot be made: the folder is not writable, and dotlockfile is not installed`;
}

/** Takes the lock if it is free or stale, and gives the function that releases it. */
export function tryDotLock(lock: DotLock): (() => void) | undefined {
  const program = isWritable(dirname(lock.file)) ? undefined : lockProgram();
  if (program) {
    const taken = spawnSync(program, ['-l', '-r', '0', '-p', lock.file]).status === 0;
    return taken ? () => spawnSync(program, ['-u', lock.file]) : undefined;
  }
  while (!link(lock.file)) {
    if (!removeStale(lock)) return undefined;
  }
  return () => quietly(() => fs.unlinkSync(lock.file));
}

/** Linking is atomic on NFS too, and the lock never exists without its content. */
function link(file: string): boolean {
  const temporary = temporaryIn(dirname(file));
  const content = `${process.pid}\n${MARK}\n`;
  try {
    fs.writeFileSync(temporary, content, { flag: 'wx' });
    try {
      fs.linkSync(temporary, file);
    } catch (error) {
      if (!['EPERM', 'ENOTSUP', 'ENOSYS', 'EISDIR'].includes(codeOf(error) ?? '')) throw error;
      fs.writeFileSync(file, content, { flag: 'wx' }); // The file system has no hard links.
    }
    return true;
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false;
    throw error;
  } finally {
    quietly(() => fs.unlinkSync(temporary));
  }
}

function removeStale({ file, timeout }: DotLock): boolean {
  const stats = fs.lstatSync(file, { throwIfNoEntry: false });
  if (!stats) return true;
  const [pid, mark] = (quietly(() => fs.readFileSync(file, 'latin1')) ?? '').split('\n');
  const abandoned = mark === MARK && !isRunning(Number(pid));
  if (!abandoned && Date.now() - stats.mtimeMs < timeout * 1000) return false;
  // Another program may have cleared it meanwhile, and taken the lock anew.
  const now = fs.lstatSync(file, { throwIfNoEntry: false });
  if (now?.ino === stats.ino && now.mtimeMs === stats.mtimeMs) fs.rmSync(file, { force: true });
  return true;
}
