/**
 * The first place from `from` on at which the text holds `word`, or -1. Each byte of the text is first ORed with
 * `fold`: 32 makes ASCII letters match in either case, and `word` must have been treated so too.
 */
export function findWord(from: i32, limit: i32, word: usize, length: i32, fold: u8): i32 {
  const folds = i8x16.splat(fold);
  const firsts = i8x16.splat(load<u8>(word));
  const middles = i8x16.splat(load<u8>(word + (length >> 1)));
  const lasts = i8x16.splat(load<u8>(word + length - 1));
  for (let at = from; at + length <= limit; at += 16) {
    const first = i8x16.eq(v128.or(v128.load(at), folds), firsts);
    const middle = i8x16.eq(v128.or(v128.load(at + (length >> 1)), folds), middles);
    const last = i8x16.eq(v128.or(v128.load(at + length - 1), folds), lasts);
    for (
      let likely = i8x16.bitmask(v128.and(v128.and(first, middle), last));
      likely !== 0;
      likely &= likely - 1
    ) {
      const place = at + ctz(likely);
      let same = 0;
      while (same < length && (load<u8>(place + same) | fold) === load<u8>(word + same)) same++;
      if (same === length) return place + length <= limit ? place : -1;
    }
  }
  return -1;
}
