/** `names` holds the declared names, each as a byte for its length, then the name and its colon. A 0 ends the list. */
import { ABSENT, CR, findAny, LF, ODD, sameBytes, SPACE, storePlace, TAB } from './bytes';

const EQUALS: u8 = 61;
const COLON: u8 = 58;
const HYPHEN: u8 = 45;
const UNDERSCORE: u8 = 95;

function startsWithName(at: i32, name: usize): bool {
  return load<u8>(at) === load<u8>(name + 1) && sameBytes(at, name + 1, load<u8>(name));
}

function startsField(at: i32, names: usize): bool {
  for (let name = names; load<u8>(name) !== 0; name += load<u8>(name) + 1) {
    if (startsWithName(at, name)) return true;
  }
  return false;
}

function isLetter(byte: u8): bool {
  return <u8>((byte | 32) - 97) < 26;
}

function isInName(byte: u8): bool {
  return isLetter(byte) || <u8>(byte - 48) < 10 || byte === HYPHEN || byte === UNDERSCORE;
}

/** Whether the line starts with a word and a colon. */
function looksLikeField(from: i32): bool {
  let at = from;
  while (isInName(load<u8>(at))) at++;
  return isLetter(load<u8>(from)) && load<u8>(at) === COLON;
}

function lineEnd(from: i32, limit: i32): i32 {
  return findAny(from, limit, i8x16.splat(LF), i8x16.splat(CR), i8x16.splat(CR));
}

/** Where the line after the break at `at` starts, or -1 unless that break is LF or CRLF. */
function nextLine(at: i32, limit: i32): i32 {
  const feed = load<u8>(at) === CR ? at + 1 : at;
  return feed < limit && load<u8>(feed) === LF ? feed + 1 : -1;
}

/** Writes the place of the last LF of each record that the text starts with, as far as they plainly have no problem. */
export function markFieldVals(length: i32, out: usize, names: usize): i32 {
  let count = 0;
  let isFirstLine = true;
  for (let start = 0; start < length;) {
    const end = lineEnd(start, length);
    const next = nextLine(end, length);
    if (next < 0) break;
    if (!startsField(start, names)) {
      const hasEquals = load<u8>(start) === EQUALS;
      const second = load<u8>(start + 1);
      if (isFirstLine || looksLikeField(start) || (hasEquals && (second === SPACE || second === TAB))) break;
      if (hasEquals && end === start + 1) {
        // Blank lines at the end of the file stay with the last record.
        if (next === length || load<u8>(next) <= SPACE) break;
        store<i32>(out + count * 4, next - 1);
        count++;
        isFirstLine = true;
        start = next;
        continue;
      }
    }
    isFirstLine = false;
    start = next;
  }
  return count;
}

/** Writes the place of the value of the field `name` for each record in which it is one value of one line. */
export function placeFieldValsColumn(
  ends: usize,
  count: i32,
  places: usize,
  name: usize,
  names: usize,
): void {
  let limit = 0;
  for (let record = 0; record < count; record++) {
    let start = limit;
    limit = load<i32>(ends + record * 4);
    let valueStart = ABSENT;
    let valueEnd = 0;
    while (start < limit && valueStart !== ODD) {
      const end = lineEnd(start, limit);
      const next = nextLine(end, limit);
      if (next < 0) valueStart = ODD;
      else if (startsWithName(start, name)) {
        const isLast = load<u8>(next) === EQUALS && nextLine(next + 1, limit) >= 0;
        const isAlone = valueStart === ABSENT && next < limit && (isLast || startsField(next, names));
        valueStart = isAlone ? start + <i32>load<u8>(name) : ODD;
        valueEnd = end;
      }
      start = next;
    }
    storePlace(places, record, valueStart, valueEnd);
  }
}
