/** The files of an index are rows of blocks. Each block has its length and its CRC-32 before it. */
import fs from 'node:fs';
import { dirname } from 'node:path';
import { crc32 } from 'node:zlib';
import type { Work } from '../../base/work';
import { quietly, readAt } from '../../storage/disk';
import { temporaryIn } from '../../storage/write/temporary';

const PREFIX = 8;

/** The checksum covers the length too, so that a stretch of zeros is no sound block. */
function checksumOf(prefix: Buffer, data: Uint8Array): number {
  const ofLength = crc32(prefix.subarray(0, 4));
  // For some empty arrays, zlib gives 0 and not the sum that it was to go on from.
  return data.length > 0 ? crc32(data, ofLength) : ofLength;
}

/** Only the user can read the file, and it appears whole or not at all. It is not synced, as the checksums tell of a power cut. */
export function* writeBlocks(path: string, blocks: Iterable<ArrayBufferView>): Work {
  const temporary = temporaryIn(dirname(path));
  try {
    for (const block of blocks) {
      const data = new Uint8Array(block.buffer, block.byteOffset, block.byteLength);
      const prefix = Buffer.alloc(PREFIX);
      prefix.writeUInt32LE(data.length);
      prefix.writeUInt32LE(checksumOf(prefix, data), 4);
      fs.appendFileSync(temporary, Buffer.concat([prefix, data]), { mode: 0o600 });
      yield;
    }
    fs.renameSync(temporary, path);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

/** The blocks of a file, as far as it can be read and they are sound. Each lies at the start of a buffer of its own. */
export function* blocksIn(path: string): Generator<Buffer, void> {
  const fd = quietly(() => fs.openSync(path, 'r'));
  if (fd === undefined) return;
  try {
    const { size } = fs.fstatSync(fd);
    for (let at = 0; at + PREFIX <= size;) {
      const prefix = readAt(fd, at, PREFIX);
      const length = prefix.readUInt32LE();
      at += PREFIX + length;
      if (at > size) return;
      const data = readAt(fd, at - length, length, Buffer.allocUnsafeSlow(length));
      if (checksumOf(prefix, data) !== prefix.readUInt32LE(4)) return;
      yield data;
    }
  } catch {
    // A file that cannot be read is as good as a damaged one.
  } finally {
    fs.closeSync(fd);
  }
}

/** The first blocks of a file, or undefined unless it has so many sound ones. */
export function readBlocks(path: string, count: number): Buffer[] | undefined {
  const blocks: Buffer[] = [];
  for (const block of blocksIn(path)) {
    blocks.push(block);
    if (blocks.length === count) return blocks;
  }
  return undefined;
}
