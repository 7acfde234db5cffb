/** These work on the places of `count` cells, whatever format they were found in. */
import { ABSENT, sameBytes, SPACE, wordAt } from './bytes';

const MINUS: u8 = 45;
const ZERO: u8 = 48;
/** A double holds every number of so many digits. */
const SAFE_DIGITS = 15;

function plainNumber(from: i32, end: i32, mark: u8): f64 {
  const start = load<u8>(from) === MINUS ? from + 1 : from;
  if (end - from > SAFE_DIGITS || start >= end) return NaN;
  let whole: i64 = 0;
  let scale: i64 = 0;
  for (let at = start; at < end; at++) {
    const byte = load<u8>(at);
    const digit = <u32>byte - <u32>ZERO;
    if (digit < 10) {
      whole = whole * 10 + <i64>digit;
      scale *= 10;
    } else if (byte === mark && scale === 0 && at < end - 1) scale = 1;
    else return NaN;
  }
  const value = scale === 0 ? <f64>whole : <f64>whole / <f64>scale;
  return start > from ? -value : value;
}

function eachByte(byte: u64): u64 {
  return byte * (~(<u64>0) / 255);
}

/** The number that eight digits make, of which the first is in the lowest byte. */
function valueOfDigits(digits: u64): f64 {
  const pairs = (digits * 10 + (digits >> 8)) & (~(<u64>0) / 0x101);
  const fours = (pairs * 100 + (pairs >> 16)) & (~(<u64>0) / 0x10001);
  return <f64>(<i32>(fours * 10000 + (fours >> 32)));
}

/** As `plainNumber`, for one to eight bytes at once. The processor would often guess wrong where a loop ends. */
function shortNumber(from: i32, end: i32, mark: u8): f64 {
  const minus = <i32>(load<u8>(from) === MINUS);
  if (from + minus === end) return NaN;
  let digits = (load<u64>(from + minus) ^ eachByte(ZERO)) << (64 - 8 * <u64>(end - from - minus));
  const others = ((digits + eachByte(0x76)) | digits) & eachByte(0x80);
  let scale = 1;
  if (others !== 0) {
    const place = (<i32>ctz(others)) >> 3;
    if (popcnt(others) > 1 || place === 7 || load<u8>(end - 8 + place) !== mark) return NaN;
    digits = (digits & ~(2 * others - 1)) | ((digits & ((others >> 7) - 1)) << 8);
    const decimals = 7 - place;
    scale = (1 + 9 * (decimals & 1)) * (1 + 99 * ((decimals >> 1) & 1)) * (1 + 9999 * (decimals >> 2));
  }
  return (valueOfDigits(digits) / <f64>scale) * <f64>(1 - 2 * minus);
}

/** Writes each cell as a double if it is digits with at most a minus and the decimal `mark`, and else as NaN. */
export function readNumbers(places: usize, count: i32, out: usize, mark: u8): void {
  for (let cell = 0; cell < count; cell++) {
    const start = load<i32>(places + cell * 8);
    const end = load<i32>(places + cell * 8, 4);
    let value: f64 = NaN;
    if (start >= 0 && end > start)
      value = end - start <= 8 ? shortNumber(start, end, mark) : plainNumber(start, end, mark);
    store<f64>(out + cell * 8, value);
  }
}

/** FNV-1a, with MurmurHash3's last mix. It gives 0 for text that is not ASCII, or has something to trim. */
function bareHash(start: i32, end: i32): u32 {
  if (end === start || load<u8>(start) <= SPACE || load<u8>(end - 1) <= 34) return 0;
  let value: u32 = 0x811c9dc5;
  for (let at = start; at < end; at++) {
    const byte = load<u8>(at);
    if (byte >= 127) return 0;
    value = (value ^ byte) * 0x01000193;
  }
  value = (value ^ (value >> 16)) * 0x85ebca6b;
  value = (value ^ (value >> 13)) * 0xc2b2ae35;
  return value ^ (value >> 16);
}

export function hashCells(places: usize, count: i32, out: usize): void {
  for (let cell = 0; cell < count; cell++) {
    const start = load<i32>(places + cell * 8);
    store<u32>(out + cell * 4, start < 0 ? 0 : bareHash(start, load<i32>(places + cell * 8, 4)));
  }
}

/**
 * A dictionary is its size, a hash table of 16-bit codes, and an entry for each code: a length and then the bytes.
 * Code 0 stands for an absent cell.
 */
const SLOT_BITS = 14;
const SLOTS = 1 << SLOT_BITS;
export const DICTIONARY_ENTRIES = 8 + SLOTS * 2;
export const ENTRY_BYTES = 64;
export const MAX_CODES = 4096;

function codeOf(start: i32, length: i32, dictionary: usize): i32 {
  if (length > ENTRY_BYTES - 8) return -1;
  let hash = <u64>length;
  for (let at = 0; at < length; at += 8) {
    hash = (rotl<u64>(hash, 23) ^ wordAt(start + at, length - at)) * (((<u64>0x9e3779b9) << 32) | 0x7f4a7c15);
  }
  let slot = <i32>(hash >> (64 - SLOT_BITS));
  for (; load<u16>(dictionary + slot * 2, 8) !== 0; slot = (slot + 1) & (SLOTS - 1)) {
    const code = <i32>load<u16>(dictionary + slot * 2, 8);
    const entry = dictionary + DICTIONARY_ENTRIES + code * ENTRY_BYTES;
    if (load<i32>(entry) === length && sameBytes(start, entry + 8, length)) return code;
  }
  return addEntry(start, length, dictionary, slot);
}

function addEntry(start: i32, length: i32, dictionary: usize, slot: i32): i32 {
  const code = load<i32>(dictionary) + 1;
  if (code === MAX_CODES) return -1;
  const entry = dictionary + DICTIONARY_ENTRIES + code * ENTRY_BYTES;
  store<i32>(dictionary, code);
  store<u16>(dictionary + slot * 2, <u16>code, 8);
  store<i32>(entry, length);
  memory.copy(entry + 8, start, length);
  return code;
}

/**
 * Writes each cell's code, which equal cells share. A cell that is odd, long or past the dictionary's size gets -1, and
 * the number of those is given.
 */
export function encodeCells(places: usize, count: i32, out: usize, dictionary: usize): i32 {
  let misses = 0;
  for (let cell = 0; cell < count; cell++) {
    const start = load<i32>(places + cell * 8);
    let code = start === ABSENT ? 0 : -1;
    if (start >= 0) code = codeOf(start, load<i32>(places + cell * 8, 4) - start, dictionary);
    store<i32>(out + cell * 4, code);
    misses += code >>> 31;
  }
  return misses;
}
