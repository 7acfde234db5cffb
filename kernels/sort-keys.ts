/**
 * These make sort keys just as `KeyStore` does. An entry is a row, the number of its key's words, and those words.
 * `list` holds where the next entry goes, where the room for entries ends, and the number of entries. Each kernel takes
 * the marked cells from `from` on, and gives the first that it leaves to its caller, or `count`.
 */
export const SIGN: u32 = 0x80000000;
const ZERO: u8 = 48;
/** A natural key has at most two bytes for each of its text's, and one that ends it. */
const MAX_NATURAL_TEXT = 512;
const LONGEST_ENTRY = 8 + 2 * MAX_NATURAL_TEXT + 8;

function hasRoom(list: usize): bool {
  return load<i32>(list) + LONGEST_ENTRY <= load<i32>(list, 4);
}

function endEntry(list: usize, row: i32, words: i32): void {
  const entry = load<i32>(list);
  store<i32>(entry, row);
  store<i32>(entry, words, 4);
  store<i32>(list, entry + 8 + words * 4);
  store<i32>(list, load<i32>(list, 8) + 1, 8);
}

export function addNumberKeys(
  list: usize,
  marks: usize,
  from: i32,
  count: i32,
  firstRow: i32,
  reverse: bool,
  numbers: usize,
): i32 {
  const factor: f64 = reverse ? -1 : 1;
  for (let cell = from; cell < count; cell++) {
    if (load<u8>(marks + cell) === 0) continue;
    const value = load<f64>(numbers + cell * 8);
    if (isNaN(value) || !hasRoom(list)) return cell;
    // Zero and minus zero are one key. With a negative number's bits flipped, doubles are in order as integers.
    const bits = value === 0 ? 0 : reinterpret<i64>(value * factor);
    const key = bits ^ ((bits >> 63) >>> 1);
    store<i32>(load<i32>(list), <i32>(key >> 32), 8);
    store<u32>(load<i32>(list), (<u32>key) ^ SIGN, 12);
    endEntry(list, firstRow + cell, 2);
  }
  return count;
}

function isDigit(byte: u8): bool {
  return <u8>(byte - ZERO) < 10;
}

/** Writes the bytes of a key from `out` on, and gives their end. It gives 0 unless the text is plain ASCII. */
function writeNatural(start: i32, end: i32, out: i32, reverse: bool): i32 {
  const base = reverse ? 253 : 1;
  const sign = reverse ? -1 : 1;
  let at = out;
  for (let index = start; index < end;) {
    const byte = load<u8>(index);
    if (byte > 127) return 0;
    if (!isDigit(byte)) {
      const lower = <i32>byte + ((<i32>(<u8>(byte - 65) < 26)) << 5);
      store<u8>(at++, base + sign * lower);
      index++;
      continue;
    }
    while (load<u8>(index) === ZERO && index + 1 < end && isDigit(load<u8>(index + 1))) index++;
    const lengthAt = at++;
    while (index < end && isDigit(load<u8>(index))) store<u8>(at++, base + sign * <i32>load<u8>(index++));
    if (at - lengthAt > 9) return 0;
    store<u8>(lengthAt, base + sign * (<i32>ZERO + at - lengthAt - 1));
  }
  store<u8>(at, reverse ? 254 : 0);
  return at + 1;
}

/** Whether the cell is short, and has no padding or `="…"` to be taken off first. */
function isBare(start: i32, end: i32): bool {
  if (start < 0 || end <= start || end - start > MAX_NATURAL_TEXT) return false;
  const first = load<u8>(start);
  const last = load<u8>(end - 1);
  return first > 32 && first < 127 && last > 34 && last < 127;
}

export function addNaturalKeys(
  list: usize,
  marks: usize,
  from: i32,
  count: i32,
  firstRow: i32,
  reverse: bool,
  places: usize,
): i32 {
  for (let cell = from; cell < count; cell++) {
    if (load<u8>(marks + cell) === 0) continue;
    const start = load<i32>(places + cell * 8);
    const end = load<i32>(places + cell * 8, 4);
    if (!isBare(start, end) || !hasRoom(list)) return cell;
    const key = load<i32>(list) + 8;
    const keyEnd = writeNatural(start, end, key, reverse);
    if (keyEnd === 0) return cell;
    store<u32>(keyEnd, 0);
    for (let word = key; word < keyEnd; word += 4) store<u32>(word, bswap<u32>(load<u32>(word)) ^ SIGN);
    endEntry(list, firstRow + cell, (keyEnd - key + 3) >> 2);
  }
  return count;
}
