/**
 * x³⁰⁰ + x¹⁵⁵ + x¹¹⁷ + x⁸⁹ + 1 is a multiple of the CRC-32 polynomial, and so is its 128th power, which has the same
 * terms in steps of 16 bytes. So a word of 16 bytes can be replaced by zeros if it is XORed into four later words.
 * That leaves the CRC as it is, and needs no multiplication, which WebAssembly lacks for polynomials.
 */
export const FOLDED_WORDS = 300;

/**
 * Folds all words of a text into its last 300, which then have the CRC of the whole. The text starts at `start`, and
 * 300 words of zeros stand before it.
 */
export function foldCrc(start: usize, words: i32): void {
  const folded = start + (words - FOLDED_WORDS) * 16;
  for (let at = start; at < folded; at += 16) {
    const before = at - FOLDED_WORDS * 16;
    const near = v128.xor(v128.load(before, 155 * 16), v128.load(before, 117 * 16));
    const far = v128.xor(v128.load(before, 89 * 16), v128.load(before));
    v128.store(at, v128.xor(v128.load(at), v128.xor(near, far)));
  }
  // The last words take in those before them, and pass nothing on.
  for (let word = 0; word < FOLDED_WORDS; word++) {
    const at = folded + word * 16;
    const before = at - FOLDED_WORDS * 16;
    let sum = v128.xor(v128.load(at), v128.load(before));
    if (word + 89 < FOLDED_WORDS) sum = v128.xor(sum, v128.load(before, 89 * 16));
    if (word + 117 < FOLDED_WORDS) sum = v128.xor(sum, v128.load(before, 117 * 16));
    if (word + 155 < FOLDED_WORDS) sum = v128.xor(sum, v128.load(before, 155 * 16));
    v128.store(at, sum);
  }
}
