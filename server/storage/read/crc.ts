import { crc32 as plainCrc32 } from 'node:zlib';
import { type Kernels, loadKernels } from '../../base/kernels';

/** The kernel takes pieces of this size, which stay in the processor's cache. Below the least, zlib is as quick. */
const PIECE = 128 << 10;
const LEAST = 32 << 10;
/** Where a piece lies in the kernel's memory, after the zeros that it needs. */
const START = 8 << 10;
const WORD = 16;

let shared: { kernels?: Kernels } | undefined;

/** The same as zlib's `crc32`, at several times its speed. */
export function crc32(data: Buffer, before = 0): number {
  if (data.length < LEAST) return plainCrc32(data, before);
  shared ??= { kernels: loadKernels(START + PIECE) };
  let value = before;
  let done = 0;
  while (shared.kernels && data.length - done >= LEAST) {
    const { run, memory } = shared.kernels;
    const length = Math.min(PIECE, data.length - done) & -WORD;
    memory.set(data.subarray(done, done + length), START);
    // The CRC so far is XORed into the first bytes, so that the rest is summed from a state of zero.
    memory.writeInt32LE(memory.readInt32LE(START) ^ ~value, START);
    run.foldCrc(START, length / WORD);
    value = plainCrc32(
      memory.subarray(START + length - run.FOLDED_WORDS.value * WORD, START + length),
      0xffffffff,
    );
    done += length;
  }
  return done < data.length ? plainCrc32(data.subarray(done), value) : value;
}

/** The CRC-32 polynomial, with its lowest power in the highest bit. */
const POLYNOMIAL = 0xedb88320;
const ONE = 0x80000000;
const X_TO_THE_8 = ONE >>> 8;

/** The product of two polynomials, modulo that of the CRC. */
function multiply(a: number, b: number): number {
  let product = 0;
  let shifted = b;
  for (let bit = ONE; bit !== 0; bit >>>= 1) {
    if (a & bit) product ^= shifted;
    shifted = shifted & 1 ? (shifted >>> 1) ^ POLYNOMIAL : shifted >>> 1;
  }
  return product >>> 0;
}

/** The CRC-32 of two stretches of bytes together. Each byte of the second multiplies that of the first by x⁸. */
export function joinCrcs(first: number, second: number, secondLength: number): number {
  let shifted = first;
  let power = X_TO_THE_8;
  for (let rest = secondLength; rest > 0; rest = Math.floor(rest / 2)) {
    if (rest % 2 === 1) shifted = multiply(shifted, power);
    power = multiply(power, power);
  }
  return (shifted ^ second) >>> 0;
}
