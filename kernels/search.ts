/** All ones for each of the 16 places from `at` on at which the word's first and last bytes stand. */
function mayStart(at: usize, last: usize, folds: v128, firsts: v128, lasts: v128): v128 {
  const first = i8x16.eq(v128.or(v128.load(at), folds), firsts);
  return v128.and(first, i8x16.eq(v128.or(v128.load(at + last), folds), lasts));
}

/**
 * The first place from `from` on at which the text holds `word`, or -1. Each byte of the text is first ORed with
 * `fold`: 32 makes ASCII letters match in either case, and `word` must have been treated so too.
 */
export function findWord(from: i32, limit: i32, word: usize, length: i32, fold: u8): i32 {
  const last = length - 1;
  const folds = i8x16.splat(fold);
  const firsts = i8x16.splat(load<u8>(word));
  const lasts = i8x16.splat(load<u8>(word + last));
  for (let at = from; at + length <= limit; at += 64) {
    const one = inline.always(mayStart(at, last, folds, firsts, lasts));
    const two = inline.always(mayStart(at + 16, last, folds, firsts, lasts));
    const three = inline.always(mayStart(at + 32, last, folds, firsts, lasts));
    const four = inline.always(mayStart(at + 48, last, folds, firsts, lasts));
    if (!v128.any_true(v128.or(v128.or(one, two), v128.or(three, four)))) continue;
    const early = (<u64>i8x16.bitmask(one)) | ((<u64>i8x16.bitmask(two)) << 16);
    const late = (<u64>i8x16.bitmask(three)) | ((<u64>i8x16.bitmask(four)) << 16);
    for (let likely = early | (late << 32); likely !== 0; likely &= likely - 1) {
      const place = at + <i32>ctz(likely);
      let same = 1;
      while (same < last && (load<u8>(place + same) | fold) === load<u8>(word + same)) same++;
      if (same >= last) return place + length <= limit ? place : -1;
    }
  }
  return -1;
}
