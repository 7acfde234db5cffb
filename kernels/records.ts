import { CR, LF } from './bytes';

/** Writes the two halves of the hash that a Diff makes of each record as it is written, without its line break. */
export function hashRecords(ends: usize, count: i32, out: usize): void {
  let next = 0;
  for (let record = 0; record < count; record++) {
    const start = next;
    next = load<i32>(ends + record * 4);
    let limit = next;
    if (limit > start && load<u8>(limit - 1) === LF) limit--;
    if (limit > start && load<u8>(limit - 1) === CR) limit--;
    const length = <u32>(limit - start);
    let high: u32 = (0x6a09e667 ^ length) * 0x9e3779b1;
    let low: u32 = (0x3c6ef372 + length) * 0x27d4eb2f;
    for (let at = start; at < limit; at += 2) {
      const second: u32 = at + 1 < limit ? <u32>load<u8>(at, 1) : 0;
      const pair = (<u32>load<u8>(at)) | (second << 16);
      high = (high ^ (high >> 15) ^ pair) * 0x85ebca6b;
      low = (rotl<u32>(low, 13) + pair) * 0xc2b2ae35;
    }
    store<u32>(out + record * 8, high ^ (high >> 16));
    store<u32>(out + record * 8, low ^ (low >> 14), 4);
  }
}

/** Turns the place of each record's last byte into the record's length. */
export function toLengths(marks: usize, count: i32): void {
  let before = -1;
  for (let record = 0; record < count; record++) {
    const last = load<i32>(marks + record * 4);
    store<i32>(marks + record * 4, last - before);
    before = last;
  }
}
