/** Decoders for the bodies of mail. Each reads `length` bytes, writes to `out`, and gives the number of bytes written. */
import { CR, LF, SPACE, TAB } from './bytes';

const EQUALS: u8 = 61;

/** `values` is a table with the value of each byte as a digit, or -1. */
function digitAt(at: i32, values: usize): i32 {
  return <i32>load<i8>(values + load<u8>(at));
}

/** It gives -1 unless the text is whole groups of four digits and line breaks between them, with padding at its end alone. */
export function decodeBase64(length: i32, out: usize, values: usize): i32 {
  let size = 0;
  let at = 0;
  while (at + 4 <= length) {
    const early = (digitAt(at, values) << 18) | (digitAt(at + 1, values) << 12);
    const group = early | (digitAt(at + 2, values) << 6) | digitAt(at + 3, values);
    if (group >= 0) {
      store<i32>(out + size, bswap<i32>(group << 8));
      size += 3;
      at += 4;
    } else if (load<u8>(at) === LF || load<u8>(at) === CR) at++;
    else {
      const third = load<u8>(at + 2) === EQUALS ? 0 : digitAt(at + 2, values);
      if ((early | third) < 0 || load<u8>(at + 3) !== EQUALS) return -1;
      store<i32>(out + size, bswap<i32>((early | (third << 6)) << 8));
      size += load<u8>(at + 2) === EQUALS ? 1 : 2;
      at += 4;
      break;
    }
  }
  for (; at < length; at++) if (load<u8>(at) !== LF && load<u8>(at) !== CR) return -1;
  return size;
}

function isBlank(byte: u8): bool {
  return byte === SPACE || byte === TAB || byte === CR;
}

/** The text ends where a line or the body does. `values` has the hexadecimal digits. */
export function decodeQuotedPrintable(length: i32, out: usize, values: usize): i32 {
  let size = 0;
  let at = 0;
  while (at < length) {
    const bytes = v128.load(at);
    v128.store(out + size, bytes);
    const plain = min(ctz(i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(EQUALS))) | (1 << 16)), length - at);
    size += plain;
    at += plain;
    if (plain === 16 || at === length) continue;
    const byte = (digitAt(at + 1, values) << 4) | digitAt(at + 2, values);
    if (at + 2 < length && byte >= 0) {
      store<u8>(out + size++, <u8>byte);
      at += 3;
      continue;
    }
    let next = ++at;
    while (next < length && isBlank(load<u8>(next))) next++;
    if (next === length || load<u8>(next) === LF) at = next + 1;
    else size++;
  }
  return size;
}

/** Turns valid UTF-8 into UTF-16. */
export function widenUtf8(length: i32, out: usize): i32 {
  let size = 0;
  let at = 0;
  while (at < length) {
    const bytes = v128.load(at);
    v128.store(out + size, i16x8.extend_low_i8x16_u(bytes));
    v128.store(out + size, i16x8.extend_high_i8x16_u(bytes), 16);
    const ascii = min(ctz(i8x16.bitmask(bytes) | (1 << 16)), length - at);
    size += ascii * 2;
    at += ascii;
    while (at < length && load<i8>(at) < 0) {
      const lead = <i32>load<u8>(at);
      const count = clz(~(lead << 24));
      let code = lead & (0x7f >> count);
      for (let next = 1; next < count; next++) code = (code << 6) | (load<u8>(at + next) & 63);
      at += count;
      if (count === 4) {
        store<u16>(out + size, <u16>(0xd7c0 + (code >> 10)));
        size += 2;
        code = 0xdc00 | (code & 1023);
      }
      store<u16>(out + size, <u16>code);
      size += 2;
    }
  }
  return size;
}
