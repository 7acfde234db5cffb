import fs from 'node:fs';
import { codeOf, fileError, TieError } from '../../base/errors';
import { finish, type Work } from '../../base/work';
import { type Bytes, sliceBytes } from '../bytes';
import { BLOCK, bytesAt, quietly, readAt } from '../disk';
import { Scratch } from '../scratch';
import { Checksum, checksumOf } from './checksum';
import { FileHandle } from './file-handle';
import { fingerprint, WHOLE_FINGERPRINT } from './fingerprint';
import { type SharedFile, stampOf } from './shared-file';

/** Reads that follow one another are served from a window of this size. */
const WINDOW = 256 << 10;
const NEARBY = 4 << 10;

/** Files up to this size get a private copy while they have edits. */
const COPY_LIMIT = 64 << 20;

/** A file up to this size is checked in full whenever it grows. A larger one is sampled, and audited later. */
const CHECK_LIMIT = 8 << 20;

const NOTHING: Buffer = Buffer.alloc(0);

/** How the file at the path stands to the one that was read. */
export type DiskState = 'same' | 'grown' | 'changed' | 'gone';

/** A file as it was when it was opened. A read gives those bytes or throws, but never gives others. */
export class FileBytes implements Bytes {
  size = 0;
  fingerprint = fingerprint(this, 0);
  /** The last state of the file in which it was found to start with these bytes. Undefined if there is no file yet. */
  stats?: fs.Stats;
  /** When the file was last found to have grown, on the clock of `performance.now`. */
  grewAt = -Infinity;
  /** Only samples vouch for the present state of the file. */
  private sampled = false;
  /** The stamp of the last state that was found to hold other bytes. */
  private rejected?: string;
  /** An audit found other bytes, so samples no longer vouch for anything. */
  private distrusted = false;
  private handle: FileHandle;
  private readonly sum = new Checksum();
  private copy?: Scratch;
  private standIn?: Bytes;
  private window = NOTHING;
  private windowStart = 0;
  private lastEnd = -Infinity;
  private readonly lastText = { start: -1, text: '' };

  /** With `limit`, what lies past that many bytes counts as appended. */
  constructor(
    readonly path: string,
    { create = false, limit = Infinity } = {},
  ) {
    this.handle = this.newHandle();
    try {
      this.handle.use((fd) => this.open(fd, limit));
    } catch (error) {
      if (create && codeOf(error) === 'ENOENT') return;
      this.close();
      throw fileError('open', path, error);
    }
  }

  private newHandle(): FileHandle {
    return new FileHandle(this.path, undefined, () => {
      this.window = NOTHING;
    });
  }

  private open(fd: number, limit: number): void {
    const stats = fs.fstatSync(fd);
    if (!stats.isFile()) {
      const cause = stats.isDirectory() ? 'a folder' : 'not a regular file';
      throw new TieError(`Cannot open ${this.path}: it is ${cause}.`);
    }
    this.stats = stats;
    this.size = Math.min(stats.size, limit);
    this.fingerprint = fingerprint(bytesAt(fd, this.size));
  }

  /** The CRC-32 of all the bytes, once they have all been read. */
  get checksum(): number | undefined {
    return this.sum.length === this.size ? this.sum.value : undefined;
  }

  /** How a worker finds these bytes, for as long as the file stays as it is. */
  get shared(): SharedFile {
    const isReadable = !this.standIn && !this.distrusted && !this.handle.isClosed;
    return { path: this.path, size: this.size, stamp: isReadable ? stampOf(this.stats) : 'none' };
  }

  /** Takes in the CRC-32 of a stretch that a worker has read. */
  *takeChecksum(from: number, to: number, checksum: number): Work {
    if (this.sum.length === from) this.sum.join(checksum, to - from);
    else if (this.sum.length > from) yield* this.completeChecksum(to);
  }

  /** Takes in what `compare` found to be appended. */
  extend(): void {
    const known = this.size;
    const size = this.stats?.size ?? known;
    this.handle.use((fd) => {
      const grown = bytesAt(fd, size);
      const { copy } = this;
      this.fingerprint = fingerprint(grown);
      if (copy && !quietly(() => finish(copy.append(sliceBytes(grown, known))))) this.unprotect();
    });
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

  latin1(start: number, end: number): string {
    const { window, windowStart } = this;
    const isInWindow = start >= windowStart && end <= windowStart + window.length;
    if (!isInWindow) return this.read(start, end).toString('latin1');
    this.lastEnd = end;
    // A program reads a row and then stores to it, which reads it again.
    const { lastText } = this;
    if (lastText.start === start && lastText.text.length === end - start) return lastText.text;
    lastText.start = start;
    lastText.text = window.toString('latin1', start - windowStart, end - windowStart);
    return lastText.text;
  }

  private fetch(start: number, end: number, spare?: Buffer): Buffer {
    let data: Buffer | undefined;
    try {
      data = (this.copy ?? this.standIn)?.read(start, end, spare) ?? this.readChecked(start, end, spare);
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') throw fileError('read', this.path, error);
      throw new TieError(`Cannot read ${this.path}: it has been deleted or moved.`, { code: 'stale' });
    }
    if (!data)
      throw new TieError(`Cannot read ${this.path}: another program has rewritten it.`, { code: 'stale' });
    this.sum.add(start, data);
    return data;
  }

  private readChecked(start: number, end: number, spare?: Buffer): Buffer | undefined {
    return this.handle.use((fd) => {
      const data = readAt(fd, start, end - start, spare);
      // Checked after the read, so that a change during it is seen too.
      return data.length === end - start && this.isUnchanged(fd) ? data : undefined;
    });
  }

  /** Whether the bytes that were opened can still be read. */
  intact(): boolean {
    if (this.copy || this.standIn || this.size === 0 || this.handle.isClosed) return true;
    return quietly(() => this.handle.use((fd) => this.isUnchanged(fd))) ?? false;
  }

  private isUnchanged(fd: number): boolean {
    const now = fs.fstatSync(fd);
    const { stats } = this;
    // The time of the last status change is left out, as it also moves when the file is replaced or unlinked.
    const untouched = now.mtimeMs === stats?.mtimeMs && now.size === stats.size && now.ino === stats.ino;
    if (untouched && !this.distrusted && this.rejected !== stampOf(now)) return true;
    return this.accepts(fd, now, false);
  }

  /** With `thorough`, the content is looked at even if the times say that nothing has happened. */
  compare(thorough = false): DiskState {
    const now = fs.statSync(this.path, { throwIfNoEntry: false });
    if (!now) return this.stats ? 'gone' : 'same';
    const isKnown = stampOf(now) === stampOf(this.stats) && !this.distrusted;
    if (thorough || !isKnown) {
      if (!now.isFile() || !this.adoptIfSame(now, thorough)) return 'changed';
    }
    return (this.stats?.size ?? 0) > this.size ? 'grown' : 'same';
  }

  /** Reads from the file that is at the path from now on, if it starts with the same bytes. */
  private adoptIfSame(now: fs.Stats, thorough: boolean): boolean {
    if (this.handle.isClosed || (!thorough && stampOf(now) === this.rejected)) return false;
    // A file that was replaced can still be read, and is the only witness of the bytes that were not read yet.
    if (now.ino !== this.stats?.ino && now.size >= this.size && this.size > WHOLE_FINGERPRINT)
      quietly(() => finish(this.completeChecksum()));
    const handle = this.newHandle();
    let unwanted = handle;
    try {
      if (!handle.use((fd) => this.accepts(fd, fs.fstatSync(fd), thorough))) return false;
      handle.pin(this.handle.isPinned);
      unwanted = this.handle;
      this.handle = handle;
      return true;
    } finally {
      unwanted.close();
    }
  }

  /** Whether the open file, whose state is `now`, starts with our bytes. The answer is remembered. */
  private accepts(fd: number, now: fs.Stats, thorough: boolean): boolean {
    if (!thorough && stampOf(now) === this.rejected) return false;
    const grew = now.size > (this.stats?.size ?? 0);
    const evidence = this.evidenceFrom(bytesAt(fd, this.size), now, thorough);
    if (!evidence) {
      this.rejected = stampOf(now);
      return false;
    }
    if (grew) this.grewAt = performance.now();
    this.stats = now;
    this.sampled = evidence === 'samples';
    this.distrusted = false;
    this.rejected = undefined;
    return true;
  }

  /** What shows that `current` holds our bytes, if anything does. */
  private evidenceFrom(current: Bytes, now: fs.Stats, thorough: boolean): 'all' | 'samples' | undefined {
    if (now.size < this.size || fingerprint(current) !== this.fingerprint) return undefined;
    if (this.size <= WHOLE_FINGERPRINT) return 'all';
    const isKnown = stampOf(now) === stampOf(this.stats);
    if (isKnown && !this.sampled && !this.distrusted) return 'all';
    // Samples vouch for a file that only grew. At the same size, the change may lie between them.
    const grew = now.ino === this.stats?.ino && now.size > this.stats.size;
    const mayBeAppended = (grew || isKnown) && !this.distrusted;
    if (mayBeAppended && !thorough && this.size > CHECK_LIMIT) return 'samples';
    if (!mayBeAppended && this.checksum === undefined && !this.onlyStatusChanged(now)) return undefined;
    return finish(checksumOf(current, this.sum.length)) === this.sum.value ? 'all' : undefined;
  }

  /** The file's mode, owner or links may have changed, but it does not claim to have been written. */
  private onlyStatusChanged({ ino, size, mtimeMs }: fs.Stats): boolean {
    return ino === this.stats?.ino && size === this.stats.size && mtimeMs === this.stats.mtimeMs;
  }

  /** Reads the bytes that have not been read yet, so that any later change to them can be told. */
  *completeChecksum(end = this.size): Work {
    const spare = Buffer.allocUnsafe(Math.max(0, Math.min(BLOCK, end - this.sum.length)));
    while (this.sum.length < end) {
      this.fetch(this.sum.length, Math.min(end, this.sum.length + BLOCK), spare);
      yield;
    }
  }

  get needsAudit(): boolean {
    return this.sampled && !this.distrusted;
  }

  /** Checks every byte of a file that only samples have vouched for. A fault shows in the next `compare`. */
  *audit(): Work {
    const { length, value } = this.sum;
    const stamp = stampOf(this.stats);
    const onDisk: Bytes = {
      size: length,
      read: (start, end, spare) =>
        this.standIn?.read(start, end, spare) ??
        this.handle.use((fd) => readAt(fd, start, end - start, spare)),
    };
    if ((yield* checksumOf(onDisk)) !== value) this.distrusted = true;
    else if (stamp === stampOf(this.stats)) this.sampled = false;
  }

  /**
   * Keeps the bytes safe from other programs while edits depend on them: a small file is copied, and a large
   * one is kept open. It throws if there is no room for the copy.
   */
  protect(): void {
    if (this.copy || this.size === 0 || this.handle.isClosed) return;
    this.handle.pin(true);
    if (this.size > COPY_LIMIT) return finish(this.completeChecksum());
    const copy = new Scratch();
    try {
      finish(copy.append(this));
    } catch (error) {
      quietly(() => copy.close());
      throw error;
    }
    this.copy = copy;
    this.handle.pin(false);
  }

  private unprotect(): void {
    const { copy } = this;
    this.copy = undefined;
    quietly(() => copy?.close());
  }

  /**
   * Reads from `standIn` while we write to the file ourselves. The result ends that, and is told
   * whether the file starts as it did again.
   */
  readMeanwhile(standIn: Bytes): (restored: boolean) => void {
    this.standIn = standIn;
    return (restored) => {
      this.standIn = undefined;
      if (restored) this.stats = quietly(() => this.handle.use((fd) => fs.fstatSync(fd))) ?? this.stats;
    };
  }

  close(): void {
    this.handle.close();
    this.unprotect();
  }
}
