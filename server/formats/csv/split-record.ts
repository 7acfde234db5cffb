import type { Bytes } from '../../storage/bytes';
import type { MarkedField } from './rewrite';

/**
 * A record that is still in its fields, and is only written out when it is read. Edits to whole columns
 * lie one over another, and with this, each of them need not cut the record up again.
 */
export class SplitRecord implements Bytes {
  private written?: Buffer;

  constructor(
    readonly fields: readonly MarkedField[],
    readonly ending: string,
    private readonly write: () => Buffer,
  ) {}

  private get buffer(): Buffer {
    this.written ??= this.write();
    return this.written;
  }

  get size(): number {
    return this.buffer.length;
  }

  read(start: number, end: number): Buffer {
    return this.buffer.subarray(start, end);
  }
}
