import fs from 'node:fs';
import { codeOf, fileError, TieError } from '../base/errors';
import { finish } from '../base/work';
import type { Bytes } from './bytes';
import { BLOCK, bytesAt, quietly, withFile } from './disk';
import { fingerprint, WHOLE_FINGERPRINT } from './fingerprint';
import { Scratch } from './scratch';

/** Reads that follow one another are served from a window of this size. */
const WINDOW = 256 << 10;
const NEARBY = 4 << 10;

/** Files up to this size get a private copy while they have edits, and are compared byte for byte. */
const COPY_LIMIT = 64 << 20;

const NOTHING: Buffer = Buffer.alloc(0);

/** How the file at the path stands to the one that was read. */
export type DiskState = 'same' | 'grown' | 'changed' | 'gone';

function stampOf(stats: fs.Stats | undefined): string {
  return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : 'none';
}

/** A file as it was when it was opened. A read gives those bytes or throws, but never gives others. */
export class FileBytes implements Bytes {
  size = 0;
  fingerprint = fingerprint(this, 0);
  /** Undefined for a file that the first save will create. */
  stats?: fs.Stats;
  private fd?: number;
  /** The last state of the open file in which its first `size` bytes were found unchanged. */
  private verified?: fs.Stats;
  private compared?: { stamp: string; state: DiskState };
  private copy?: Scratch;
  private standIn?: Bytes;
  private window = NOTHING;
  private windowStart = 0;
  private lastEnd = -Infinity;

  constructor(
    readonly path: string,
    { create = false } = {},
  ) {
    try {
      this.open();
    } catch (error) {
      this.close();
      if (!create || codeOf(error) !== 'ENOENT') throw fileError('open', path, error);
    }
  }

  /** Takes the file at the path as the one that is read. */
  open(): void {
    this.close();
    // Without O_NONBLOCK, opening a named pipe would wait for a writer for ever.
    this.fd = fs.openSync(this.path, fs.constants.O_RDONLY | (fs.constants.O_NONBLOCK ?? 0));
    const stats = fs.fstatSync(this.fd);
    if (!stats.isFile()) {
      const cause = stats.isDirectory() ? 'a folder' : 'not a regular file';
      throw new TieError(`Cannot open ${this.path}: it is ${cause}.`);
    }
    this.stats = this.verified = stats;
    this.size = stats.size;
    this.fingerprint = fingerprint(bytesAt(this.fd, this.size));
    this.compared = undefined;
    this.window = NOTHING;
  }

  /** Takes the file to have been only `size` bytes long, so that the rest counts as appended. */
  limit(size: number): void {
    this.fingerprint = fingerprint(this, size);
    this.size = size;
    this.window = NOTHING;
  }

  read(start: number, wanted: number, spare?: Buffer): Buffer {
    const end = Math.min(wanted, this.size);
    if (end <= start) return NOTHING;
    const gap = start - this.lastEnd;
    this.lastEnd = end;
    if (start < this.windowStart || end > this.windowStart + this.window.length) {
      if (spare || gap < 0 || gap > NEARBY || end - start >= WINDOW) return this.fetch(start, end, spare);
      this.window = this.fetch(start, Math.min(start + WINDOW, this.size));
      this.windowStart = start;
    }
    return this.window.subarray(start - this.windowStart, end - this.windowStart);
  }

  private fetch(start: number, end: number, spare?: Buffer): Buffer {
    try {
      const other = this.copy ?? this.standIn;
      if (other) return other.read(start, end, spare);
      if (this.fd === undefined) throw new TieError(`${this.path} is no longer open.`, { code: 'stale' });
      const data = bytesAt(this.fd, this.size).read(start, end, spare);
      // Checked after the read, so that a change during it is seen too.
      if (data.length === end - start && this.intact()) return data;
    } catch (error) {
      throw fileError('read', this.path, error);
    }
    throw new TieError(`Cannot read ${this.path}: another program has rewritten it.`, { code: 'stale' });
  }

  /** Whether the bytes that were opened can still be read. */
  intact(): boolean {
    if (this.copy || this.fd === undefined) return true;
    const now = fs.fstatSync(this.fd);
    if (now.mtimeMs === this.verified?.mtimeMs && now.size === this.verified.size) return true;
    // Samples vouch for a file that only grew. At the same size, the change may lie between them.
    const vouches = this.size <= WHOLE_FINGERPRINT || now.size > (this.verified?.size ?? 0);
    if (!vouches || fingerprint(bytesAt(this.fd, this.size)) !== this.fingerprint) return false;
    this.verified = now;
    return true;
  }

  /** With `thorough`, the content is looked at even if the times say that nothing has happened. */
  compare(thorough = false): DiskState {
    const now = fs.statSync(this.path, { throwIfNoEntry: false });
    if (!now) return this.stats ? 'gone' : 'same';
    const stamp = stampOf(now);
    if (!thorough && stamp === stampOf(this.stats) && now.size === this.size) return 'same';
    if (thorough || stamp !== this.compared?.stamp)
      this.compared = { stamp, state: this.compareContent(now) };
    return this.compared.state;
  }

  private compareContent(now: fs.Stats): DiskState {
    if (!this.stats || !now.isFile() || now.size < this.size) return 'changed';
    const state = now.size > this.size ? 'grown' : 'same';
    const sameFile = now.ino === this.stats.ino;
    return withFile(this.path, 'r', (fd) => {
      const current = bytesAt(fd, this.size);
      if (fingerprint(current) !== this.fingerprint) return 'changed';
      if (this.size <= WHOLE_FINGERPRINT || stampOf(now) === stampOf(this.stats)) return state;
      if (this.size <= COPY_LIMIT && (this.copy || !sameFile))
        return this.equals(current) ? state : 'changed';
      return sameFile && this.intact() ? state : 'changed';
    });
  }

  private equals(other: Bytes): boolean {
    for (let start = 0; start < this.size; start += BLOCK) {
      if (!this.read(start, start + BLOCK).equals(other.read(start, start + BLOCK))) return false;
    }
    return true;
  }

  /** Keeps a small file's bytes safe from programs that write in place, so that edits stay usable. */
  protect(): void {
    if (this.copy || this.size === 0 || this.size > COPY_LIMIT || this.fd === undefined) return;
    const copy = new Scratch();
    if (quietly(() => finish(copy.append(this)))) this.copy = copy;
    else quietly(() => copy.close());
  }

  /**
   * Reads from `standIn` while we write to the file ourselves. The result ends that, and is told
   * whether the file is back as it was.
   */
  readMeanwhile(standIn: Bytes): (restored: boolean) => void {
    const { fd } = this;
    if (fd === undefined || this.compare() !== 'same') return () => {};
    this.standIn = standIn;
    return (restored) => {
      this.standIn = undefined;
      if (restored) this.stats = this.verified = fs.fstatSync(fd);
    };
  }

  /** Lets go of the file while `replace` runs, and takes it again if that fails. */
  whileClosed(replace: () => void): void {
    if (this.fd === undefined) return replace();
    fs.closeSync(this.fd);
    this.fd = undefined;
    try {
      replace();
    } catch (error) {
      this.fd = fs.openSync(this.path, 'r');
      throw error;
    }
  }

  close(): void {
    const { fd, copy } = this;
    this.fd = this.copy = undefined;
    // Closing a large file that has been replaced frees its blocks, which takes half a second a gigabyte.
    if (fd !== undefined && this.size > COPY_LIMIT) fs.close(fd, () => {});
    else quietly(() => fd !== undefined && fs.closeSync(fd));
    quietly(() => copy?.close());
  }
}
