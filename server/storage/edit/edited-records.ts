import { finish } from '../../base/work';
import { type Bytes, bytesOf, latin1Of, sliceBytes } from '../bytes';
import type { Entry } from '../format';
import { RecordIndex } from '../read/record-index';
import type { Records } from '../read/records';
import { Scratch } from '../scratch';

/** Records are gathered in pages of this size. A record has to fit in one. */
const PAGE_SIZE = 1 << 20;
/** So many pages stay in memory. Later ones go to a scratch file, for as long as there is room. */
const PAGES_IN_MEMORY = 8;

/** The records that a program has stored, one after another. They take a few bytes of memory each. */
export class EditedRecords implements Records {
  private readonly index = new RecordIndex(0);
  private readonly scratch = new Scratch();
  private readonly pages: { start: number; bytes: Bytes }[] = [];
  private filling = Buffer.allocUnsafe(1 << 12);
  private fillingStart = 0;
  /** The page that was last read, which the next read most likely needs too. */
  private cached = { start: 0, data: Buffer.alloc(0) as Buffer };
  private lastEnd = 0;

  get count(): number {
    return this.index.count;
  }

  add(record: Bytes): void {
    const used = this.index.end - this.fillingStart;
    if (used + record.size > this.filling.length) this.turnPage(used, record.size);
    this.filling.write(latin1Of(record), this.index.end - this.fillingStart, 'latin1');
    this.index.add(record.size);
  }

  entry(number: number): Entry {
    const start = this.index.start(number);
    return { bytes: this.bytesAt(start, start + this.index.length(number)), edited: true };
  }

  close(): void {
    this.scratch.close();
  }

  private bytesAt(start: number, end: number): Bytes {
    const { fillingStart } = this;
    if (start >= fillingStart)
      return bytesOf(this.filling.subarray(start - fillingStart, end - fillingStart));
    const isNext = start === this.lastEnd;
    this.lastEnd = end;
    if (start < this.cached.start || end > this.cached.start + this.cached.data.length) {
      const page = this.pages.findLast((one) => one.start <= start)!;
      if (!isNext) return sliceBytes(page.bytes, start - page.start, end - page.start);
      this.cached = { start: page.start, data: page.bytes.read(0, page.bytes.size) };
    }
    return bytesOf(this.cached.data.subarray(start - this.cached.start, end - this.cached.start));
  }

  private turnPage(used: number, needed: number): void {
    this.pages.push({ start: this.fillingStart, bytes: this.keep(bytesOf(this.filling.subarray(0, used))) });
    this.filling = Buffer.allocUnsafe(Math.max(needed, Math.min(PAGE_SIZE, this.filling.length * 16)));
    this.fillingStart = this.index.end;
  }

  private keep(page: Bytes): Bytes {
    if (this.pages.length < PAGES_IN_MEMORY) return page;
    try {
      return finish(this.scratch.append(page));
    } catch {
      // Where the disk has no room, memory may.
      return page;
    }
  }
}
