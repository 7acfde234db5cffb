import fs from 'node:fs';
import { chunksOf, sliceBytes } from '../bytes';
import { bytesAt, quietly, withFile } from '../disk';
import { tryKernelLock } from './kernel-lock';
import { type Locking, tryLocks } from './locks';
import { writersOf } from './writers';

const POLL_MS = 50;
/** How long a program that cannot be seen is given to write. It is longer than mail programs wait for a lock. */
const GRACE_MS = 15_000;
/** How long a writer that can be seen may keep this process from ending. */
const HOLD_MS = 5000;
/** Looking for writers is slow, so it is done at one poll in this many. */
const POLLS_PER_SEARCH = 20;

const watched = new Set<LateWrites>();

function forwardAll(): void {
  for (const one of watched) quietly(() => one.forwardUnderLock());
}

/**
 * A program that opened a file just before a rename replaced it still writes to the old file. This keeps
 * the old file open, and adds whatever is appended to it to the new one.
 */
export class LateWrites {
  private readonly fd: number;
  private timer?: NodeJS.Timeout;

  /** It is made before the rename. The new file accounts for the first `forwarded` bytes of the old one. */
  constructor(
    private readonly path: string,
    private forwarded: number,
    private readonly locking: Locking,
  ) {
    this.fd = fs.openSync(path, 'r');
  }

  /** It is called after the rename, while the file's locks are still held. */
  watch(): void {
    // The search comes first, so that a writer that it misses by closing the file has written all it will.
    const { found, partial } = writersOf(this.path, fs.fstatSync(this.fd));
    quietly(() => this.forward());
    if (!found.length && !partial && !this.isBehind) return this.close();
    if (watched.size === 0) process.on('exit', forwardAll);
    watched.add(this);
    const started = Date.now();
    let hasWriter = found.length > 0;
    let polls = 0;
    this.timer = setInterval(() => {
      const age = Date.now() - started;
      polls++;
      if (hasWriter && polls % POLLS_PER_SEARCH === 0)
        hasWriter = writersOf(this.path, fs.fstatSync(this.fd)).found.length > 0;
      quietly(() => this.forwardUnderLock());
      if (!hasWriter || age > HOLD_MS) this.timer?.unref();
      if (!hasWriter && !this.isBehind && (!partial || age > GRACE_MS)) this.close();
    }, POLL_MS);
    if (!hasWriter) this.timer.unref();
  }

  private get isBehind(): boolean {
    return fs.fstatSync(this.fd).size > this.forwarded;
  }

  /** It waits for the next poll if the writer still holds a lock, so that half a message is never passed on. */
  forwardUnderLock(): void {
    if (!this.isBehind) return;
    const release = tryLocks(this.path, this.locking);
    if (typeof release === 'string') return;
    try {
      if (process.platform !== 'linux') return this.forward();
      withFile(`/proc/self/fd/${this.fd}`, 'r', (old) => {
        if (tryKernelLock(old, 'shared')) this.forward();
      });
    } finally {
      release();
    }
  }

  private forward(): void {
    if (!this.isBehind) return;
    withFile(this.path, 'a', (target) => {
      for (const chunk of chunksOf(sliceBytes(bytesAt(this.fd), this.forwarded))) {
        fs.writeFileSync(target, chunk);
        this.forwarded += chunk.length;
      }
      fs.fsyncSync(target);
    });
  }

  close(): void {
    clearInterval(this.timer);
    watched.delete(this);
    if (watched.size === 0) process.off('exit', forwardAll);
    // Closing a replaced file frees its blocks, which is slow for a large one.
    fs.close(this.fd, () => {});
  }
}
