import fs from 'node:fs';
import type { Work } from '../base/work';
import { type Bytes, sliceBytes } from './bytes';
import { copyTo, quietly, readAt } from './disk';
import { Output } from './output';
import { places } from './places';
import { temporaryIn } from './temporary';

/** A private file that only grows. It has no name, so it goes with the process however that ends. */
export class Scratch implements Bytes {
  size = 0;
  private opened?: number;
  private closed = false;

  constructor(private readonly folder = places.scratch) {}

  private get fd(): number {
    if (this.closed) throw new Error('The scratch file is closed.');
    if (this.opened === undefined) {
      const path = temporaryIn(this.folder);
      this.opened = fs.openSync(path, 'wx+', 0o600);
      quietly(() => fs.unlinkSync(path));
    }
    return this.opened;
  }

  read(start: number, end: number, spare?: Buffer): Buffer {
    const length = Math.min(end, this.size) - start;
    return length > 0 ? readAt(this.fd, start, length, spare) : Buffer.alloc(0);
  }

  /** Copies `bytes` to the end, and gives the copy. Several copies may run at once. */
  *append(bytes: Bytes): Work<Bytes> {
    const start = this.size;
    this.size += bytes.size;
    yield* copyTo(this.fd, start, bytes);
    return sliceBytes(this, start, start + bytes.size);
  }

  /** Appends what `write` gives, whose size is not known beforehand. Nothing else may append meanwhile. */
  *extend(write: (output: Output) => Work): Work {
    const output = new Output(this.fd, this.size);
    yield* write(output);
    yield* output.flush();
    this.size = output.size;
  }

  close(): void {
    if (this.opened !== undefined && !this.closed) fs.closeSync(this.opened);
    this.closed = true;
  }
}
