import fs from 'node:fs';
import { dirname } from 'node:path';
import { fileError, TieError } from '../../base/errors';
import { finish, type Work } from '../../base/work';
import { BLOCK, quietly, readAt, realPath } from '../../storage/disk';
import type { Output } from '../../storage/output';
import { checkWritable, writeFile } from '../../storage/write-file';
import { Spans } from './spans';

const VERSION = 1;
const HEADER = `ties-virtual ${VERSION}\n`;
const [TAB, LF] = [9, 10];
/** The file is written anew once it is this much larger than twice its values. */
const SLACK = 1 << 20;
const VALUES_PER_LINE = 1000;

/**
 * An array of texts as a log of splices. After the header, each line is `start TAB remove`, then a TAB and
 * a text for each inserted value. A line counts once its line feed is there, so a kill leaves whole changes.
 */
export class SpliceFile {
  readonly path: string;
  private spans = new Spans();
  private fd?: number;
  private appending?: number;
  private stats?: { ino: number; size: number };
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
    return readAt(this.fd ?? -1, this.spans.offset(index), this.spans.length(index));
  }

  /** Takes in what another process has written, and says whether there was anything. */
  follow(): boolean {
    try {
      const now = fs.statSync(this.path, { throwIfNoEntry: false });
      const known = this.stats;
      if (now?.ino === known?.ino && now?.size === known?.size) return false;
      if (!now || now.ino !== known?.ino || now.size < this.end || this.end === 0) this.reopen(now);
      if (this.fd !== undefined) this.readOn(this.fd);
      return true;
    } catch (error) {
      this.close();
      throw fileError('read', this.path, error);
    }
  }

  private reopen(stats?: fs.Stats): void {
    this.close();
    [this.spans, this.end] = [new Spans(), 0];
    if (!stats) return;
    if (!stats.isFile()) throw new TieError(`Cannot read ${this.path}: it is not a regular file.`);
    this.fd = fs.openSync(this.path, 'r');
    if (stats.size === 0) return;
    const [header, version] = /^ties-virtual (\d+)\n/.exec(readAt(this.fd, 0, 32).toString('latin1')) ?? [];
    if (!header) throw new TieError(`Cannot read ${this.path}: it is not a Virtual array.`);
    if (Number(version) > VERSION)
      throw new TieError(`Cannot read ${this.path}: a newer Ties wrote it, in format ${version}.`);
    this.end = header.length;
  }

  private readOn(fd: number): void {
    const { size } = (this.stats = fs.fstatSync(fd));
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
  }

  /** The texts hold no tab and no line feed. */
  splice(start: number, remove: number, texts: string[]): void {
    const line = Buffer.from(`${[`${start}\t${remove}`, ...texts].join('\t')}\n`);
    try {
      if (this.end === 0) this.rewrite();
      const stats = this.stats as fs.Stats;
      if (this.appending === undefined) checkWritable(this.path, fs.statSync(this.path));
      const fd = (this.appending ??= fs.openSync(this.path, 'a'));
      if (stats.size > this.end) fs.ftruncateSync(fd, this.end);
      fs.writeFileSync(fd, line);
      this.unsynced = true;
      this.replay(line);
      stats.size = this.end;
    } catch (error) {
      throw fileError('write', this.path, error);
    }
    // The change is made; a failure to save room is no reason to say otherwise.
    if (this.end > 2 * (this.spans.bytes + this.size) + SLACK) quietly(() => this.rewrite());
  }

  private rewrite(): void {
    finish(writeFile(this.path, (output) => this.writeValues(output), { mode: this.mode }));
    this.unsynced = false;
    this.stats = undefined;
    this.follow();
  }

  private *writeValues(output: Output): Work {
    const tab = Buffer.of(TAB);
    yield* output.write(HEADER);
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
      if (this.unsynced && this.appending !== undefined) fs.fsyncSync(this.appending);
      this.unsynced = false;
    } catch (error) {
      throw fileError('write', this.path, error);
    }
  }

  close(): void {
    quietly(() => this.sync());
    for (const fd of [this.fd, this.appending]) if (fd !== undefined) fs.closeSync(fd);
    this.fd = this.appending = this.stats = undefined;
  }
}
