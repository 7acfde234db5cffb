/** A stretch of bytes that is read on demand, so that it may be far larger than memory. */
export interface Bytes {
  readonly size: number;
  /**
   * The bytes from `start` to `end`, cut off at `size`. The caller must not change them. A caller that
   * is done with each read before the next may lend a `spare` buffer, to save an allocation.
   */
  read(start: number, end: number, spare?: Buffer): Buffer;
  /** The same as text with a character for each byte, where that is quicker than making a buffer first. */
  latin1?(start: number, end: number): string;
}

class BufferBytes implements Bytes {
  constructor(private readonly buffer: Buffer) {}

  get size(): number {
    return this.buffer.length;
  }

  read(start: number, end: number): Buffer {
    return start === 0 && end >= this.buffer.length ? this.buffer : this.buffer.subarray(start, end);
  }

  latin1(start: number, end: number): string {
    return this.buffer.toString('latin1', start, end);
  }
}

export function bytesOf(buffer: Buffer): Bytes {
  return new BufferBytes(buffer);
}

class TextBytes implements Bytes {
  constructor(private readonly text: string) {}

  get size(): number {
    return this.text.length;
  }

  read(start: number, end: number): Buffer {
    return Buffer.from(this.text.slice(start, end), 'latin1');
  }

  latin1(start: number, end: number): string {
    return this.text.slice(start, end);
  }
}

/** `text` has a character for each byte. */
export function bytesOfLatin1(text: string): Bytes {
  return new TextBytes(text);
}

export function latin1Of(bytes: Bytes, start = 0, end = bytes.size): string {
  return bytes.latin1?.(start, end) ?? bytes.read(start, end).toString('latin1');
}

/** For bytes that are to stay in memory. A small Buffer would keep alive the whole pool that Node cut it from. */
export function compactCopy(bytes: Bytes): Bytes {
  return bytes instanceof BufferBytes && bytes.size < Buffer.poolSize
    ? new TextBytes(readAll(bytes).toString('latin1'))
    : bytes;
}

export function readAll(bytes: Bytes): Buffer {
  return bytes.read(0, bytes.size);
}

class Slice implements Bytes {
  constructor(
    private readonly whole: Bytes,
    private readonly from: number,
    readonly size: number,
  ) {}

  read(start: number, end: number, spare?: Buffer): Buffer {
    const { from, size } = this;
    return this.whole.read(from + Math.min(start, size), from + Math.min(end, size), spare);
  }

  latin1(start: number, end: number): string {
    const { from, size } = this;
    return latin1Of(this.whole, from + Math.min(start, size), from + Math.min(end, size));
  }
}

export function sliceBytes(bytes: Bytes, from: number, to = bytes.size): Bytes {
  return new Slice(bytes, from, Math.max(0, Math.min(to, bytes.size) - from));
}

export function joinBytes(parts: readonly Bytes[]): Bytes {
  return {
    size: parts.reduce((sum, part) => sum + part.size, 0),
    read(start, end) {
      const found: Buffer[] = [];
      let offset = 0;
      for (const part of parts) {
        if (offset >= end) break;
        if (offset + part.size > start) found.push(part.read(Math.max(0, start - offset), end - offset));
        offset += part.size;
      }
      return found.length === 1 ? found[0] : Buffer.concat(found);
    },
  };
}

export function* chunksOf(bytes: Bytes, chunkSize = 1 << 20): Generator<Buffer, void> {
  for (let start = 0; start < bytes.size; start += chunkSize) yield bytes.read(start, start + chunkSize);
}
