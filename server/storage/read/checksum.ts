import type { Work } from '../../base/work';
import type { Bytes } from '../bytes';
import { BLOCK } from '../disk';
import { crc32, joinCrcs } from './crc';

/** The CRC-32 of a file's first `length` bytes. It grows as the file is read, so a scan pays for no second read. */
export class Checksum {
  length = 0;
  value = 0;

  /** Takes in the part of `data`, which was read at `position`, that continues what is covered. */
  add(position: number, data: Buffer): void {
    const end = position + data.length;
    if (position > this.length || end <= this.length) return;
    this.value = crc32(data.subarray(this.length - position), this.value);
    this.length = end;
  }

  /** Takes in the CRC-32 of the next `length` bytes. */
  join(checksum: number, length: number): void {
    this.value = joinCrcs(this.value, checksum, length);
    this.length += length;
  }
}

/** The CRC-32 of the first `length` bytes. */
export function* checksumOf(bytes: Bytes, length = bytes.size): Work<number> {
  const spare = Buffer.allocUnsafe(Math.min(BLOCK, length));
  let value = 0;
  for (let start = 0; start < length; start += BLOCK) {
    value = crc32(bytes.read(start, Math.min(start + BLOCK, length), spare), value);
    yield start / length;
  }
  return value;
}
