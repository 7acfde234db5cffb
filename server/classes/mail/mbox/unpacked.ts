import { Inflate } from 'pako';
import { finish } from '../../../base/work';
import { type Bytes, bytesOf } from '../../../storage/bytes';
import { Scratch } from '../../../storage/scratch';

/** Small, as a step of this may unpack to a thousand times as much. */
const STEP = 32 << 10;

interface Unpacker {
  push(chunk: Buffer, last: boolean): Uint8Array[];
  /** What went wrong, once it has. */
  fault(): string | undefined;
}

function gunzip(): Unpacker {
  const inflate = new Inflate();
  const output: Uint8Array[] = [];
  let ended = false;
  let fault: string | undefined;
  inflate.onData = (data) => void output.push(data as Uint8Array);
  const create = inflate.onEnd.bind(inflate);
  inflate.onEnd = (status) => {
    ended = true;
    create(status);
  };
  return {
    push(chunk, last) {
      inflate.push(chunk, last);
      if (inflate.err || (last && !ended))
        fault = 'it is damaged or cut off, so only its first part is shown';
      return output.splice(0);
    },
    fault: () => fault,
  };
}

function fromUtf16(label: string): Unpacker {
  const decoder = new TextDecoder(label);
  return {
    push: (chunk, last) => [Buffer.from(decoder.decode(chunk, { stream: !last }))],
    fault: () => undefined,
  };
}

/** The content of a gzipped or UTF-16 file. It is unpacked into a scratch file, as far as it is read. */
export class Unpacked implements Bytes {
  private readonly scratch = new Scratch();
  private taken = 0;

  private constructor(
    private readonly packed: Bytes,
    readonly packing: 'gzip' | 'utf-16',
    private readonly unpacker: Unpacker,
  ) {}

  /** Undefined for a file that is not packed. */
  static of(bytes: Bytes): Unpacked | undefined {
    const start = bytes.read(0, 4).toString('hex');
    if (start.startsWith('1f8b')) return new Unpacked(bytes, 'gzip', gunzip());
    if (/^(fffe(?!0000)|(?!00)..00(?!00)..00)/.test(start))
      return new Unpacked(bytes, 'utf-16', fromUtf16('utf-16le'));
    if (/^(feff|00(?!00)..00(?!00)..)/.test(start))
      return new Unpacked(bytes, 'utf-16', fromUtf16('utf-16be'));
    return undefined;
  }

  get size(): number {
    return this.scratch.size;
  }

  get progress(): number {
    return Math.min(1, this.taken / this.packed.size);
  }

  get fault(): string | undefined {
    return this.unpacker.fault();
  }

  read(start: number, end: number, spare?: Buffer): Buffer {
    while (this.size < end && this.taken < this.packed.size && !this.fault) {
      const chunk = this.packed.read(this.taken, (this.taken += STEP));
      const output = Buffer.concat(this.unpacker.push(chunk, this.taken >= this.packed.size));
      finish(this.scratch.append(bytesOf(output)));
    }
    return this.scratch.read(start, end, spare);
  }

  close(): void {
    this.scratch.close();
  }
}
