/** Reads the lists of MAPI properties that a TNEF stream holds, as MS-OXTNEF describes them. */

export interface Property {
  type: number;
  /** The first of its values. */
  value: Buffer;
}

export const TYPES = { object: 0x0d, bytesText: 0x1e, unicodeText: 0x1f, guid: 0x48, binary: 0x102 };

const VARIABLE_TYPES = [TYPES.object, TYPES.bytesText, TYPES.unicodeText, TYPES.binary];
/** Doubles, currencies, 64-bit integers and the two kinds of time. All other fixed types are padded to four bytes. */
const EIGHT_BYTE_TYPES = [0x05, 0x06, 0x07, 0x14, 0x40];
const MANY_VALUES = 0x1000;
/** From this id on, a property has a name of its own after its tag. */
const FIRST_NAMED = 0x8000;
export const GUID_BYTES = 16;

/** Reads little-endian values one after another. It throws a RangeError at the end of the data. */
export class Cursor {
  private at = 0;

  constructor(private readonly data: Buffer) {}

  get left(): number {
    return this.data.length - this.at;
  }

  take(length: number): Buffer {
    if (length > this.left) throw new RangeError('The data ends too early.');
    this.at += length;
    return this.data.subarray(this.at - length, this.at);
  }

  number(bytes: number): number {
    return this.take(bytes).readUIntLE(0, bytes);
  }

  /** A length, that many bytes, and padding to a multiple of four. */
  counted(): Buffer {
    const value = this.take(this.number(4));
    this.take(Math.min(this.left, -value.length & 3));
    return value;
  }
}

function skipName(cursor: Cursor): void {
  cursor.take(GUID_BYTES);
  if (cursor.number(4) === 0) cursor.take(4);
  else cursor.counted();
}

function readValue(cursor: Cursor, type: number): Buffer {
  if (VARIABLE_TYPES.includes(type)) return cursor.counted();
  if (type === TYPES.guid) return cursor.take(GUID_BYTES);
  return cursor.take(EIGHT_BYTE_TYPES.includes(type) ? 8 : 4);
}

/** Adds the properties of a list to `properties`, by their ids. */
export function readProperties(data: Buffer, properties: Map<number, Property>): void {
  const cursor = new Cursor(data);
  for (let left = cursor.number(4); left > 0; left--) {
    const tagged = cursor.number(2);
    const id = cursor.number(2);
    const type = tagged & ~MANY_VALUES;
    if (id >= FIRST_NAMED) skipName(cursor);
    const count = tagged !== type || VARIABLE_TYPES.includes(type) ? cursor.number(4) : 1;
    for (let index = 0; index < count; index++) {
      const value = readValue(cursor, type);
      if (index === 0) properties.set(id, { type, value });
    }
  }
}
