/** Builds the `winmail.dat` of Outlook, by MS-OXTNEF. */

const words = (...values: number[]): Buffer => Buffer.from(Uint32Array.from(values).buffer);
const counted = (value: Buffer): Buffer =>
  Buffer.concat([words(value.length), value, Buffer.alloc(-value.length & 3)]);

export function attribute(id: number, value: Buffer | string): Buffer {
  const data = Buffer.from(value);
  const checksum = words(data.reduce((sum, byte) => sum + byte, 0)).subarray(0, 2);
  return Buffer.concat([Buffer.of(1), words(id, data.length), data, checksum]);
}

/** A text is stored as UTF-16, and bytes as they are. A named property and a time come first, to be passed over. */
function properties(values: Record<number, string | Buffer>): Buffer {
  const named = Buffer.concat([
    words(0x8001000b),
    Buffer.alloc(16),
    words(1),
    counted(Buffer.from('x\0\0\0')),
    words(1),
  ]);
  const time = words(0x30070040, 1, 2);
  const own = Object.entries(values).map(([id, value]) => {
    const isText = typeof value === 'string';
    const tag = Number(id) * 0x10000 + (isText ? 0x1f : 0x102);
    return Buffer.concat([words(tag, 1), counted(isText ? Buffer.from(`${value}\0`, 'utf16le') : value)]);
  });
  return Buffer.concat([words(own.length + 2), named, time, ...own]);
}

export const messageProperties = (values: Record<number, string | Buffer>): Buffer =>
  attribute(0x69003, properties(values));

export const packedFile = (name: string, content: Buffer | string, more = {}): Buffer =>
  Buffer.concat([
    attribute(0x69002, Buffer.alloc(14)),
    attribute(0x18010, 'SHORT~1.DAT\0'),
    attribute(0x6800f, content),
    attribute(0x69005, properties({ 0x3707: name, ...more })),
  ]);

export const tnef = (...attributes: Buffer[]): Buffer =>
  Buffer.concat([words(0x223e9f78), Buffer.of(1, 0), ...attributes]);

/** Rich text, compressed: a reference to the `{\rtf1` that the window starts with, and then single bytes. */
export function compressedRtf(afterOpening: string): Buffer {
  const items = [[0x00, 0x04], ...[...Buffer.from(afterOpening, 'latin1')].map((byte) => [byte])];
  const runs = items.flatMap((item, at) => (at % 8 ? item : [at === 0 ? 1 : 0, ...item]));
  const header = [words(runs.length + 12, afterOpening.length + 6), Buffer.from('LZFu'), words(0)];
  return Buffer.concat([...header, Buffer.from(runs)]);
}
