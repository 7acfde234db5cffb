import type { Encoding } from '../../storage/text/encoding';
import { TEXT_BLOCK } from '../../storage/text/text-scan';
import type { Syntax } from './lexer';
import assembled from './marks.json';

/** The exports of marks.wat. */
interface Kernel {
  memory: { buffer: ArrayBuffer };
  narrow(length: number): void;
  mark(
    at: number,
    length: number,
    out: number,
    width: number,
    separator: number,
    quote: number,
    forbidden: number,
    everyField: number,
  ): number;
}

/** Node's types leave it out. It is missing where Node runs with `--jitless`. */
declare const WebAssembly: {
  Module: new (bytes: Buffer) => object;
  Instance: new (module: object) => { exports: Kernel };
};

interface Machine {
  kernel: Kernel;
  memory: Buffer;
  ends: Uint32Array;
  /** Whose text and marks the memory holds. */
  resident?: Marks;
}

/** The kernel reads this many bytes at a time, and so past the end of a text. */
const STRETCH = 64;
/** The kernel's memory holds a block's units, then a mark for each. */
const OUT = 2 * TEXT_BLOCK + STRETCH;

function start(): Machine | undefined {
  try {
    const { exports: kernel } = new WebAssembly.Instance(
      new WebAssembly.Module(Buffer.from(assembled, 'base64')),
    );
    return {
      kernel,
      memory: Buffer.from(kernel.memory.buffer),
      ends: new Uint32Array(kernel.memory.buffer, OUT),
    };
  } catch {
    // A processor without SIMD has the lexer find every record.
    return undefined;
  }
}

const machine = start();

function fits(length: number, { separator, quote }: Syntax): boolean {
  return length <= TEXT_BLOCK && quote !== '' && /^[\t -~]$/.test(separator);
}

/** Runs the kernel on the `length` bytes in its memory, and gives the number of marks. */
function mark(
  { kernel, memory }: Machine,
  start: number,
  length: number,
  syntax: Syntax,
  width: number,
  everyField: boolean,
): number {
  const [separator, quote, escape] = [syntax.separator, syntax.quote, syntax.escape].map((one) =>
    one.charCodeAt(0),
  );
  memory.fill(0, length, length + STRETCH);
  const end = kernel.mark(
    start,
    length,
    OUT,
    width,
    separator,
    quote,
    escape === quote ? 0 : escape,
    Number(everyField),
  );
  return (end - OUT) / Uint32Array.BYTES_PER_ELEMENT;
}

/** The place of the LF of each ordinary record that a block of UTF-8 starts with. It holds until the next call. */
export function lineFeeds(block: Buffer, syntax: Syntax, width: number): ArrayLike<number> {
  if (!machine || !fits(block.length, syntax)) return [];
  machine.memory.set(block);
  machine.resident = undefined;
  return machine.ends.subarray(0, mark(machine, 0, block.length, syntax, width, false));
}

/** The ends of the fields of a block's ordinary records, found many times quicker than the lexer would. */
export class Marks {
  /** For each field, the place of the separator or the LF after it. It holds until the next `find` of any block. */
  readonly ends: Uint32Array;
  private count = 0;
  private next = 0;

  private constructor(
    private readonly machine: Machine,
    private readonly text: string,
    private readonly encoding: Encoding,
    private readonly syntax: Syntax,
    readonly width: number,
  ) {
    this.ends = machine.ends;
  }

  static of(text: string, encoding: Encoding, syntax: Syntax, width: number): Marks | undefined {
    return machine && fits(text.length, syntax)
      ? new Marks(machine, text, encoding, syntax, width)
      : undefined;
  }

  /** Where in `ends` the record at `start` has its first field; -1 if it is not ordinary. Ask in ascending order. */
  find(start: number): number {
    const { ends, width, count } = this;
    if (this.machine.resident === this) {
      let { next } = this;
      while (next < count && ends[next + width - 1] < start) next += width;
      if (next < count) return (this.next = next);
    }
    this.markFrom(start);
    return this.count ? 0 : -1;
  }

  private markFrom(start: number): void {
    const { machine, text, encoding, syntax, width } = this;
    const { kernel, memory } = machine;
    if (machine.resident !== this) {
      memory.write(text, encoding.narrow ? 'latin1' : 'utf16le');
      if (!encoding.narrow) kernel.narrow(text.length);
      machine.resident = this;
    }
    this.count = mark(machine, start, text.length, syntax, width, true);
    this.next = 0;
  }
}
