/**
 * Writes a file of the user's. A rename is the better way, as no program ever sees half a file. But it cuts the
 * file off from its hard links, its attributes and the programs that have it open. So it is used only where Ties
 * can tell that nothing is lost by it, and everywhere else the file is written in place, with a journal.
 */
import fs from 'node:fs';
import { dirname } from 'node:path';
import { codeOf, fileError } from '../../base/errors';
import type { Work } from '../../base/work';
import { isWritable, quietly, realPath } from '../disk';
import { copyAttributes } from '../sharing/attributes';
import { LateWrites } from '../sharing/late-writes';
import type { Locking } from '../sharing/locks';
import { writersOf } from '../sharing/writers';
import { writeInPlace } from './in-place';
import { checkWritable, replaceFile, type Write } from './replace-file';
import { checkNewName } from './windows-names';

export interface WritePolicy {
  /** `inplace` never renames. `either` also writes in place where the folder cannot be written to. */
  method?: 'replace' | 'inplace' | 'either';
  lock?: Locking;
}

/** The `statfs` types of file systems that other machines write to: NFS, SMB, FUSE, 9P, Ceph, AFS and the like. */
const SHARED_FILE_SYSTEMS = new Set([
  0x6969, 0x517b, 0xff534d42, 0xfe534d42, 0x65735546, 0x01021997, 0x00c36400, 0x5346414f, 0x6b414653,
  0x786f4256, 0x0bd00bd0, 0x47504653,
]);

/** A write that took longer than this looks again for programs that have opened the file. */
const SLOW_WRITE_MS = 100;

function canSeeWriters(path: string): boolean {
  if (process.platform !== 'linux') return false;
  const type = quietly(() => fs.statfsSync(path).type);
  return type !== undefined && !SHARED_FILE_SYSTEMS.has(type >>> 0);
}

/**
 * Replaces an existing file that has no known writer, unless that would lose something: then it gives false and
 * changes nothing. `write` accounts for the file's first `size` bytes. `ready` may call it off by throwing.
 */
export function* tryRename(
  path: string,
  write: Write,
  { size, policy, ready }: { size: number; policy: WritePolicy; ready?: () => void },
): Work<boolean> {
  const isAlone = (stats: fs.Stats): boolean => stats.nlink === 1 && stats.size === size;
  if (policy.method === 'inplace' || !canSeeWriters(path) || !isAlone(fs.statSync(path))) return false;
  if (policy.method === 'either' && !isWritable(dirname(path))) return false;
  const started = performance.now();
  let lateWrites: LateWrites | undefined;
  const confirm = (): boolean => {
    const wasSlow = performance.now() - started > SLOW_WRITE_MS;
    const hasWriter = wasSlow && quietly(() => writersOf(path, fs.statSync(path)).found.length);
    ready?.();
    if (hasWriter || !isAlone(fs.statSync(path))) return false;
    lateWrites = new LateWrites(path, size, policy.lock);
    return true;
  };
  const prepare = (temporary: string, fd: number): boolean => copyAttributes(path, temporary, fd);
  try {
    if (!(yield* replaceFile(path, write, { mode: 0o600, prepare, confirm }))) return false;
  } catch (error) {
    lateWrites?.close();
    // A file that is mounted into a container by itself cannot be renamed over.
    if (lateWrites && codeOf(error) === 'EBUSY') return false;
    throw error;
  }
  lateWrites?.watch();
  return true;
}

export interface WholeFile {
  /** The permission bits of a file that does not exist yet, before the umask. */
  mode?: number;
  /** How much of the old file is replaced, if not all. Whatever was appended past that is kept. */
  size?: number;
}

/**
 * Writes a whole file, or leaves it as it was. A symbolic link is followed. `write` is called a second time if
 * the first way of writing turns out not to be safe.
 */
export function* writeFile(path: string, write: Write, whole: WholeFile = {}): Work {
  try {
    const target = realPath(path);
    const old = fs.statSync(target, { throwIfNoEntry: false });
    if (!old) {
      checkNewName(target);
      yield* replaceFile(target, write, { mode: whole.mode });
      return;
    }
    checkWritable(target, old);
    const size = Math.min(old.size, whole.size ?? Infinity);
    const hasWriter = writersOf(target, old).found.length > 0;
    if (!hasWriter && (yield* tryRename(target, write, { size, policy: {} }))) return;
    yield* writeInPlace(target, write, { start: 0, size });
  } catch (error) {
    throw fileError('write', path, error);
  }
}
