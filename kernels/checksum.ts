/**
 * x³⁰⁰ + x¹⁵⁵ + x¹¹⁷ + x⁸⁹ + 1 is a multiple of the CRC-32 polynomial, and so is its 128th power, which has the same
 * terms in steps of 16 bytes. So a word of 16 bytes can be replaced by zeros if it is XORed into four later words.
 * That leaves the CRC as it is, and needs no multiplication, which WebAssembly lacks for polynomials.
 */
export const FOLDED_WORDS = 300;

/** Folds the word at `source` to `at`, taking in the four earlier ones. */
function foldWord(source: usize, at: usize): void {
  const before = at - FOLDED_WORDS * 16;
  const near = v128.xor(v128.load(before, 155 * 16), v128.load(before, 117 * 16));
  const far = v128.xor(v128.load(before, 89 * 16), v128.load(before));
  v128.store(at, v128.xor(v128.load(source), v128.xor(near, far)));
}

/**
 * Folds all words of a text into its last 300, which then have the CRC of the whole. The number of its words is a
 * multiple of four. It is read from `text` and written from `start` on, before which stand 300 words of zeros.
 */
export function foldCrc(text: usize, start: usize, words: i32): void {
  const folded = start + (words - FOLDED_WORDS) * 16;
  let source = text;
  for (let at = start; at < folded; at += 64) {
    inline.always(foldWord(source, at));
    inline.always(foldWord(source + 16, at + 16));
    inline.always(foldWord(source + 32, at + 32));
    inline.always(foldWord(source + 48, at + 48));
    source += 64;
  }
  // The last words take in those before them, and pass nothing on.
  for (let word = 0; word < FOLDED_WORDS; word++) {
    const at = folded + word * 16;
    const before = at - FOLDED_WORDS * 16;
    let sum = v128.xor(v128.load(source + word * 16), v128.load(before));
    if (word + 89 < FOLDED_WORDS) sum = v128.xor(sum, v128.load(before, 89 * 16));
    if (word + 117 < FOLDED_WORDS) sum = v128.xor(sum, v128.load(before, 117 * 16));
    if (word + 155 < FOLDED_WORDS) sum = v128.xor(sum, v128.load(before, 155 * 16));
    v128.store(at, sum);
  }
}
