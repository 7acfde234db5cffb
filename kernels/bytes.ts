/** What the kernels share. Every kernel may read up to 64 bytes past the end of its text. */

export const TAB: u8 = 9;
export const LF: u8 = 10;
export const CR: u8 = 13;
export const SPACE: u8 = 32;

/** A cell's place is two numbers, its start and its end. These starts say that it has none. */
export const ODD: i32 = -1;
export const ABSENT: i32 = -2;

export function storePlace(places: usize, record: i32, start: i32, end: i32): void {
  store<i32>(places + record * 8, start);
  store<i32>(places + record * 8, end, 4);
}

/** A bit for each of the 64 bytes from `at` on that equals the byte in every lane of `wanted`. */
export function maskOf(at: usize, wanted: v128): u64 {
  const first = <u64>i8x16.bitmask(i8x16.eq(v128.load(at), wanted));
  const second = <u64>i8x16.bitmask(i8x16.eq(v128.load(at, 16), wanted));
  const third = <u64>i8x16.bitmask(i8x16.eq(v128.load(at, 32), wanted));
  const fourth = <u64>i8x16.bitmask(i8x16.eq(v128.load(at, 48), wanted));
  return first | (second << 16) | (third << 32) | (fourth << 48);
}

function isAny(bytes: v128, one: v128, other: v128, third: v128): v128 {
  return v128.or(v128.or(i8x16.eq(bytes, one), i8x16.eq(bytes, other)), i8x16.eq(bytes, third));
}

/** As `maskOf`, for three bytes at once. */
export function maskOfAny(at: usize, one: v128, other: v128, third: v128): u64 {
  const first = <u64>i8x16.bitmask(isAny(v128.load(at), one, other, third));
  const second = <u64>i8x16.bitmask(isAny(v128.load(at, 16), one, other, third));
  const later = <u64>i8x16.bitmask(isAny(v128.load(at, 32), one, other, third));
  const last = <u64>i8x16.bitmask(isAny(v128.load(at, 48), one, other, third));
  return first | (second << 16) | (later << 32) | (last << 48);
}

/** Whether `maskOf` would find anything, which is quicker to know. */
export function holds(at: usize, wanted: v128): bool {
  const early = v128.or(i8x16.eq(v128.load(at), wanted), i8x16.eq(v128.load(at, 16), wanted));
  const late = v128.or(i8x16.eq(v128.load(at, 32), wanted), i8x16.eq(v128.load(at, 48), wanted));
  return v128.any_true(v128.or(early, late));
}

/** The first place from `from` on that holds one of three bytes, or `limit`. */
export function findAny(from: i32, limit: i32, one: v128, other: v128, third: v128): i32 {
  for (let at = from; at < limit; at += 16) {
    const found = i8x16.bitmask(isAny(v128.load(at), one, other, third));
    if (found !== 0) return min(at + ctz(found), limit);
  }
  return limit;
}

/** The next eight bytes, of which only the first `length` are kept. */
export function wordAt(at: usize, length: i32): u64 {
  const word = load<u64>(at);
  return length >= 8 ? word : word & (((<u64>1) << (<u64>length * 8)) - 1);
}

export function sameBytes(one: usize, other: usize, length: i32): bool {
  for (let at = 0; at < length; at += 8) {
    if (wordAt(one + at, length - at) !== wordAt(other + at, length - at)) return false;
  }
  return true;
}
