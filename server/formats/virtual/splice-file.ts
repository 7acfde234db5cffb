import { randomInt } from 'node:crypto';
import fs from 'node:fs';
import { dirname } from 'node:path';
import { fileError, TieError } from '../../base/errors';
import { finish, pause, type Work } from '../../base/work';
import { BLOCK, quietly, readAt, realPath, withFile } from '../../storage/disk';
import { FileHandle } from '../../storage/read/file-handle';
import { whileLocked } from '../../storage/sharing/locks';
import { isBeingWritten, recoverWriteUnderLock } from '../../storage/write/in-place';
import type { Output } from '../../storage/write/output';
import { checkWritable } from '../../storage/write/replace-file';
import { writeFile } from '../../storage/write/write-file';
import { Spans } from './spans';

const VERSION = 1;
const HEADER = `ties-virtual ${VERSION}\n`;
const [TAB, LF] = [9, 10];
/** The file is written anew once it is this much larger than twice its values. */
const SLACK = 1 << 20;
const VALUES_PER_LINE = 1000;
/** So many bytes hold the header and the line after it. */
const OPENING = 48;
/** How long a read waits while another process writes the file anew in place. */
const WRITE_WAIT_MS = 10_000;

/**
 * An array of texts as a log of splices. After the header, each line is `start TAB remove`, then a TAB and
 * a text for each inserted value. A line counts once its line feed is there, so a kill leaves whole changes.
 * A file that is written anew starts with a splice of nothing at a random place, which tells it from its former self.
 */
export class SpliceFile {
  readonly path: string;
  private spans = new Spans();
  private handle?: FileHandle;
  private appending?: FileHandle;
  private stats?: { ino: number; size: number; mtimeMs: number };
  private opening: Buffer = Buffer.alloc(0);
  /** Where the last whole line ends. */
  private end = 0;
  private unsynced = false;

  constructor(
    path: string,
    private readonly mode?: number,
  ) {
    try {
      this.path = realPath(path);
      if (!fs.existsSync(this.path)) fs.accessSync(dirname(this.path), fs.constants.W_OK);
    } catch (error) {
      throw fileError('create', path, error);
    }
    this.follow();
  }

  get size(): number {
    return this.spans.size;
  }

  /** Empty for a gap. */
  text(index: number): string {
    return this.bytes(index).toString();
  }

  has(index: number): boolean {
    return index < this.size && this.spans.length(index) > 0;
  }

  private bytes(index: number): Buffer {
    return this.read(this.spans.offset(index), this.spans.length(index));
  }

  private read(position: number, length: number): Buffer {
    if (!this.handle) throw new TieError(`${this.path} is no longer open.`);
    return this.handle.use((fd) => readAt(fd, position, length));
  }

  /** Takes in what another process has written, and says whether there was anything. */
  follow(): boolean {
    try {
      if (this.isAsKnown(fs.statSync(this.path, { throwIfNoEntry: false }))) return false;
      finish(this.awaitWhole());
      const now = fs.statSync(this.path, { throwIfNoEntry: false });
      const { end } = this;
      const isContinued = now && now.ino === this.stats?.ino && now.size >= end && end > 0;
      if (!isContinued || !this.read(0, this.opening.length).equals(this.opening)) this.reopen(now);
      this.handle?.use((fd) => this.readOn(fd));
      return true;
    } catch (error) {
      this.close();
      throw fileError('read', this.path, error);
    }
  }

  private isAsKnown(now: fs.Stats | undefined): boolean {
    const known = this.stats;
    return now?.ino === known?.ino && now?.size === known?.size && now?.mtimeMs === known?.mtimeMs;
  }

  private *awaitWhole(): Work {
    const deadline = Date.now() + WRITE_WAIT_MS;
    while (isBeingWritten(this.path) && Date.now() < deadline) yield* pause(10);
    recoverWriteUnderLock(this.path, undefined);
  }

  private reopen(stats?: fs.Stats): void {
    this.close();
    [this.spans, this.end] = [new Spans(), 0];
    if (!stats) return;
    if (!stats.isFile()) throw new TieError(`Cannot read ${this.path}: it is not a regular file.`);
    this.handle = new FileHandle(this.path);
    if (stats.size === 0) return;
    this.opening = this.read(0, OPENING);
    const [header, version] = /^ties-virtual (\d+)\n/.exec(this.opening.toString('latin1')) ?? [];
    if (!header) throw new TieError(`Cannot read ${this.path}: it is not a Virtual array.`);
    if (Number(version) > VERSION)
      throw new TieError(`Cannot read ${this.path}: a newer Ties wrote it, in format ${version}.`);
    this.end = header.length;
  }

  private readOn(fd: number): void {
    this.stats = fs.fstatSync(fd);
    const { size } = this.stats;
    for (let length = BLOCK; this.end < size;) {
      const block = readAt(fd, this.end, Math.min(length, size - this.end));
      const whole = block.lastIndexOf(LF) + 1;
      if (whole) this.replay(block.subarray(0, whole));
      else if (block.length < length) return;
      else length *= 2;
    }
  }

  private replay(lines: Buffer): void {
    for (let at = 0, stop; at < lines.length; at = stop + 1) {
      stop = lines.indexOf(LF, at);
      const tabs: number[] = [];
      for (let byte = at; byte < stop; byte++) if (lines[byte] === TAB) tabs.push(byte);
      tabs.push(stop);
      const [, first, count] = /^(\d+)\t(\d+)$/.exec(lines.toString('latin1', at, tabs[1] ?? at)) ?? [];
      if (!first) throw new TieError(`Cannot read ${this.path}: it is damaged at byte ${this.end + at}.`);
      const start = Math.min(Number(first), this.size);
      this.spans.splice(start, Math.min(Number(count), this.size - start), tabs.length - 2);
      for (let one = 1; one < tabs.length - 1; one++) {
        this.spans.set(start + one - 1, this.end + tabs[one] + 1, tabs[one + 1] - tabs[one] - 1);
      }
    }
    this.end += lines.length;
    if (this.opening.length < OPENING) this.opening = this.read(0, Math.min(OPENING, this.end));
  }

  /** The texts hold no tab and no line feed. */
  splice(start: number, remove: number, texts: string[]): void {
    const line = Buffer.from(`${[`${start}\t${remove}`, ...texts].join('\t')}\n`);
    try {
      if (this.end === 0) this.rewrite();
      this.append(line);
    } catch (error) {
      throw fileError('write', this.path, error);
    }
    // The change is made; a failure to save room is no reason to say otherwise.
    if (this.end > 2 * (this.spans.bytes + this.size) + SLACK) quietly(() => this.rewrite());
  }

  private append(line: Buffer): void {
    if (this.appending === undefined) checkWritable(this.path, fs.statSync(this.path));
    // Windows does not let a file be cut through a handle that appends.
    if ((this.stats?.size ?? 0) > this.end) fs.truncateSync(this.path, this.end);
    this.appending ??= new FileHandle(this.path, 'a');
    const stats = this.appending.use((fd) => {
      fs.writeFileSync(fd, line);
      return fs.fstatSync(fd);
    });
    this.unsynced = true;
    // If another process has appended too, both lines are read in the order in which they landed.
    if (stats.size === this.end + line.length) {
      this.replay(line);
      this.stats = stats;
    } else this.follow();
  }

  private stopAppending(): void {
    this.appending?.close();
    this.appending = undefined;
  }

  private rewrite(): void {
    // An open handle of our own would count as another writer's.
    this.stopAppending();
    const write = (output: Output): Work => this.writeValues(output);
    finish(
      whileLocked(
        this.path,
        undefined,
        writeFile(this.path, write, { mode: this.mode, size: this.stats?.size }),
      ),
    );
    this.unsynced = false;
    this.stats = undefined;
    this.follow();
  }

  private *writeValues(output: Output): Work {
    const tab = Buffer.of(TAB);
    yield* output.write(HEADER);
    if (this.end > 0) yield* output.write(`${randomInt(2 ** 47)}\t0\n`);
    for (let start = 0; start < this.size; start += VALUES_PER_LINE) {
      const parts: Buffer[] = [Buffer.from(`${start}\t0`)];
      for (let index = start; index < Math.min(this.size, start + VALUES_PER_LINE); index++)
        parts.push(tab, this.bytes(index));
      for (const part of [...parts, Buffer.of(LF)]) if (!output.put(part)) yield* output.write(part);
    }
  }

  /** Makes the changes last through a power cut too. */
  sync(): void {
    try {
      if (this.unsynced && fs.existsSync(this.path)) withFile(this.path, 'r+', (fd) => fs.fsyncSync(fd));
      this.unsynced = false;
    } catch (error) {
      throw fileError('write', this.path, error);
    }
  }

  close(): void {
    quietly(() => this.sync());
    this.stopAppending();
    this.handle?.close();
    this.handle = undefined;
    this.stats = undefined;
  }
}
