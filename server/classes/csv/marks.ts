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
  ): number;
}

/** Node's types leave it out. It is missing where Node runs with `--jitless`. */
declare const WebAssembly: {
  Module: new (bytes: Buffer) => object;
  Instance: new (module: object) => { exports: Kernel };
};

/** The kernel's memory holds a block's units, then a mark for each. */
const OUT = 2 * TEXT_BLOCK + 64;
const NONE = new Uint32Array(0);

function start(): { kernel: Kernel; memory: Buffer } | undefined {
  try {
    const { exports: kernel } = new WebAssembly.Instance(
      new WebAssembly.Module(Buffer.from(assembled, 'base64')),
    );
    return { kernel, memory: Buffer.from(kernel.memory.buffer) };
  } catch {
    // A processor without SIMD has the lexer find every record.
    return undefined;
  }
}

const machine = start();
/** Whose text the kernel's memory holds. */
let resident: Marks | undefined;

/** The ends of the fields of a block's ordinary records, found many times quicker than the lexer would. */
export class Marks {
  /** For each field, the place of the separator or the LF after it. */
  ends: Uint32Array = NONE;
  private next = 0;

  private constructor(
    private readonly text: string,
    private readonly syntax: Syntax,
    readonly width: number,
  ) {}

  static of(text: string, syntax: Syntax, width: number): Marks | undefined {
    const fits = machine && text.length <= TEXT_BLOCK && syntax.quote && /^[\t -~]$/.test(syntax.separator);
    return fits ? new Marks(text, syntax, width) : undefined;
  }

  /** Where in `ends` the record at `start` has its first field; -1 if it is not ordinary. Ask in ascending order. */
  find(start: number): number {
    const { ends, width } = this;
    let { next } = this;
    while (next < ends.length && ends[next + width - 1] < start) next += width;
    if (next < ends.length) return (this.next = next);
    this.markFrom(start);
    return this.ends.length ? 0 : -1;
  }

  private markFrom(start: number): void {
    if (!machine) return;
    const { kernel, memory } = machine;
    const { text, syntax, width } = this;
    if (resident !== this) {
      memory.write(text, 'utf16le');
      kernel.narrow(text.length);
      // eslint-disable-next-line @typescript-eslint/no-this-alias -- It is compared, not used.
      resident = this;
    }
    const [separator, quote, escape] = [syntax.separator, syntax.quote, syntax.escape].map((one) =>
      one.charCodeAt(0),
    );
    const end = kernel.mark(start, text.length, OUT, width, separator, quote, escape === quote ? 0 : escape);
    this.ends = end > OUT ? new Uint32Array(memory.buffer.slice(OUT, end)) : NONE;
    this.next = 0;
  }
}
