import fs from 'node:fs';
import { fileError, TieError } from '../../base/errors';
import { pause, type Work } from '../../base/work';
import { quietly } from '../disk';
import { type DotLock, tryDotLock } from './dot-lock';
import { tryKernelLock } from './kernel-lock';

/** The system's lock is taken unless this is `none`. A dot lock is taken as well, where one is given. */
export type Locking = DotLock | 'none' | undefined;

const RETRY_MS = 20;
const DEFAULT_WAIT_SECONDS = 10;

/** The descriptors that this process has open only to hold a lock. Nothing is written through them. */
export const lockDescriptors = new Set<number>();

/**
 * The last close of a replaced file frees its blocks, which takes half a second a gigabyte. The lock has to go at once,
 * so another descriptor is opened to be that last one, and is closed in the background.
 */
function closeLocked(fd: number): void {
  const isReplaced = process.platform === 'linux' && quietly(() => fs.fstatSync(fd).nlink) === 0;
  const last = isReplaced ? quietly(() => fs.openSync(`/proc/self/fd/${fd}`, 'r')) : undefined;
  quietly(() => fs.closeSync(fd));
  if (last !== undefined) fs.close(last, () => {});
}

function tryLockFile(path: string): (() => void) | undefined {
  const fd = process.platform === 'win32' ? undefined : quietly(() => fs.openSync(path, 'r+'));
  // The write itself says what is wrong with a file that cannot be opened.
  if (fd === undefined) return () => {};
  const release = (): void => {
    lockDescriptors.delete(fd);
    closeLocked(fd);
  };
  lockDescriptors.add(fd);
  // The holder before us may have replaced the file, and a lock on the old one keeps nobody out.
  const isCurrent = (): boolean => fs.fstatSync(fd).ino === fs.statSync(path).ino;
  if (tryKernelLock(fd, 'exclusive') && quietly(isCurrent)) return release;
  release();
  return undefined;
}

/**
 * Takes every lock or none, so that a program that takes them in the other order never waits for us while we
 * wait for it. It gives the function that releases them, or the words for the lock that is held.
 */
export function tryLocks(path: string, locking: Locking): (() => void) | string {
  if (locking === 'none') return () => {};
  const releaseFile = tryLockFile(path);
  if (!releaseFile) return 'a lock on it';
  if (!locking) return releaseFile;
  let releaseDot: (() => void) | undefined;
  try {
    releaseDot = tryDotLock(locking);
  } finally {
    if (!releaseDot) releaseFile();
  }
  if (!releaseDot) return `its lock, ${locking.file}`;
  return () => {
    releaseFile();
    releaseDot();
  };
}

/** Runs `work` while the file's locks are held. */
export function* whileLocked<T>(path: string, locking: Locking, work: Work<T>): Work<T> {
  const release = yield* takeLocks(path, locking);
  try {
    return yield* work;
  } finally {
    release();
  }
}

function* takeLocks(path: string, locking: Locking): Work<() => void> {
  const seconds = typeof locking === 'object' ? locking.wait : DEFAULT_WAIT_SECONDS;
  const deadline = Date.now() + seconds * 1000;
  try {
    for (;;) {
      const outcome = tryLocks(path, locking);
      if (typeof outcome !== 'string') return outcome;
      if (Date.now() >= deadline) {
        const message = `Cannot write ${path}: another program holds ${outcome}. Try again later.`;
        throw new TieError(message, { code: 'locked' });
      }
      yield* pause(RETRY_MS);
    }
  } catch (error) {
    throw fileError('lock', path, error);
  }
}
