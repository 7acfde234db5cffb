import fs from 'node:fs';
import { promisify } from 'node:util';
import { waitFor, type Work } from '../../base/work';
import type { Bytes } from '../bytes';
import { BLOCK, syncFile, writeAt } from '../disk';

/** Each write is handed to another thread, so a long copy makes few of them. */
const LARGE_BLOCK = 4 << 20;
const SYNC_EVERY = 64 << 20;

/** Writes to an open file in blocks, from `size` on. */
export class Output {
  private readonly block = Buffer.allocUnsafe(BLOCK);
  private filled = 0;
  /** How far the last early sync reaches, and its outcome. */
  private synced = 0;
  private syncing?: Promise<void>;

  constructor(
    private readonly fd: number,
    private flushed = 0,
    /** The file is to be synced, which may then start while it is written. */
    private readonly durable = false,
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
    const spare = bytes.size > SYNC_EVERY ? Buffer.allocUnsafe(LARGE_BLOCK) : this.block;
    for (let start = 0; start < bytes.size; start += spare.length) {
      const data = bytes.read(start, start + spare.length, spare);
      yield* writeAt(this.fd, this.flushed, data);
      this.flushed += data.length;
      if (this.durable && this.flushed - this.synced > SYNC_EVERY) yield* this.startSync();
      yield progress?.(start);
    }
  }

  private startSync(): Work {
    this.synced = this.flushed;
    return waitFor(
      () => {},
      () => {
        const sync = (): Promise<void> => promisify(fs.fdatasync)(this.fd);
        this.syncing = this.syncing?.then(sync) ?? sync();
        this.syncing.catch(() => undefined); // `sync` reports it.
        return Promise.resolve();
      },
    );
  }

  /** Ends when all is on the disk. The system tells of a failure once, so that of an early sync counts too. */
  *sync(): Work {
    yield* this.flush();
    const { syncing } = this;
    if (syncing)
      yield* waitFor(
        () => {},
        () => syncing,
      );
    yield* syncFile(this.fd);
  }

  *flush(): Work {
    yield* writeAt(this.fd, this.flushed, this.block.subarray(0, this.filled));
    this.flushed += this.filled;
    this.filled = 0;
  }
}
