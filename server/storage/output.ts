import type { Work } from '../base/work';
import type { Bytes } from './bytes';
import { BLOCK, writeAt } from './disk';

/** Writes to an open file in blocks, from `size` on. */
export class Output {
  private readonly block = Buffer.allocUnsafe(BLOCK);
  private filled = 0;

  constructor(
    private readonly fd: number,
    private flushed = 0,
  ) {}

  /** Where the next byte goes. */
  get size(): number {
    return this.flushed + this.filled;
  }

  /** Takes small data without yielding. False means that it does not fit: use `write`. */
  put(data: Buffer): boolean {
    if (data.length > BLOCK - this.filled) return false;
    this.block.set(data, this.filled);
    this.filled += data.length;
    return true;
  }

  /** Text is written as UTF-8. */
  *write(data: Buffer | string): Work {
    const buffer = typeof data === 'string' ? Buffer.from(data) : data;
    if (this.put(buffer)) return;
    yield* this.flush();
    if (this.put(buffer)) return;
    yield* writeAt(this.fd, this.flushed, buffer);
    this.flushed += buffer.length;
  }

  /** `progress` turns the number of bytes copied into what is reported. */
  *copy(bytes: Bytes, progress?: (copied: number) => number): Work {
    if (bytes.size <= BLOCK) return yield* this.write(bytes.read(0, bytes.size));
    yield* this.flush();
    for (let start = 0; start < bytes.size; start += BLOCK) {
      const data = bytes.read(start, start + BLOCK, this.block);
      yield* writeAt(this.fd, this.flushed, data);
      this.flushed += data.length;
      yield progress?.(start);
    }
  }

  *flush(): Work {
    yield* writeAt(this.fd, this.flushed, this.block.subarray(0, this.filled));
    this.flushed += this.filled;
    this.filled = 0;
  }
}
