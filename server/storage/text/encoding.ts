import { isUtf8 } from 'node:buffer';
import type { Encoding as LegacyName } from 'iconv-lite';
import { TieError } from '../../base/errors';
import { iconv } from '../../base/packages';
import { type Bytes, bytesOf, bytesOfLatin1, latin1Of, readAll } from '../bytes';

/**
 * A text encoding, for code that must keep every byte. Such code works on *units*: a string with one character
 * for each byte (or each two, in UTF-16), in which ASCII stands for itself and for nothing else. Units are found,
 * cut and joined without being decoded, and give back exactly the bytes that they came from.
 */
export interface Encoding {
  readonly name: string;
  /** Bytes in a unit. */
  readonly width: 1 | 2;
  /** No unit is above 255. */
  readonly narrow: boolean;
  /** `bytes` starts at the start of a character. */
  units(bytes: Buffer): string;
  bytes(units: string): Buffer;
  decode(units: string): string;
  /** Undefined if the encoding lacks a character of `text`. */
  encode(text: string): string | undefined;
  /** Whether every byte belongs to a character. */
  valid(units: string): boolean;
  /** The same for bytes, where they are the units and that is quick to know. Otherwise it gives false. */
  plainlyValid(bytes: Buffer): boolean;
}

/** Whether an encoding's units are its bytes, one for one. */
export const isBytewise = (encoding: Encoding): boolean => encoding.width === 1 && encoding.narrow;

/** The units of a record. */
export function unitsOf(record: Bytes, encoding: Encoding): string {
  return isBytewise(encoding) ? latin1Of(record) : encoding.units(readAll(record));
}

/** A record from its units. */
export function recordOf(units: string, encoding: Encoding): Bytes {
  return isBytewise(encoding) ? bytesOfLatin1(units) : bytesOf(encoding.bytes(units));
}

const NOT_ASCII = /[^\0-\x7f]/;
/** A longer piece of a string keeps all of that string alive. */
const SHORT = 12;
const SLOTS = 4096;
const LONE_SURROGATE = /\p{Cs}/u;

export function isAscii(text: string): boolean {
  return !NOT_ASCII.test(text);
}

/** A decoder that passes ASCII on, and remembers short texts, since those repeat down a column. */
function decoder(decode: (units: string) => string): (units: string) => string {
  // One pass finds both whether a text is ASCII and its slot, which is quicker than a Map.
  const [keys, texts] = [0, 0].map(() => Array<string>(SLOTS).fill(''));
  return (units) => {
    if (units.length > SHORT) return isAscii(units) ? units : decode(units);
    let bits = 0;
    let slot = 0;
    for (let at = 0; at < units.length; at++) {
      const code = units.charCodeAt(at);
      bits |= code;
      slot = (slot * 31 + code) & (SLOTS - 1);
    }
    if (bits < 128) return units;
    if (keys[slot] !== units) [keys[slot], texts[slot]] = [units, decode(units)];
    return texts[slot];
  };
}

const asUnits = (bytes: Buffer): string => bytes.toString('latin1');
/** Latin-1 keeps the low byte of each character, which also takes the mask off a trail byte. */
const asBytes = (units: string): Buffer => Buffer.from(units, 'latin1');

const UTF8_SEQUENCES =
  /((?:[\xc2-\xdf]|\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|(?:[\xe1-\xec\xee\xef]|\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf])[\x80-\xbf])|[\x80-\xff]/g;

/** How many characters of these units are well-formed UTF-8 beyond ASCII, and how many bytes are not. */
export function countUtf8(units: string): { good: number; bad: number } {
  const counts = { good: 0, bad: 0 };
  for (const [, sequence] of units.matchAll(UTF8_SEQUENCES)) counts[sequence ? 'good' : 'bad']++;
  return counts;
}

export const UTF8: Encoding = {
  name: 'utf-8',
  width: 1,
  narrow: true,
  units: asUnits,
  bytes: asBytes,
  decode: decoder((units) => {
    const bytes = asBytes(units);
    if (isUtf8(bytes)) return bytes.toString();
    // A stray byte is most often windows-1252, which says more than U+FFFD would. It is reported as well.
    return units.replace(UTF8_SEQUENCES, (found, sequence) =>
      sequence ? asBytes(found).toString() : iconv().decode(asBytes(found), 'windows-1252'),
    );
  }),
  encode: (text) => {
    if (isAscii(text)) return text;
    return LONE_SURROGATE.test(text) ? undefined : asUnits(Buffer.from(text));
  },
  valid: (units) => isAscii(units) || isUtf8(asBytes(units)),
  plainlyValid: isUtf8,
};

function utf16(name: string, swapped: boolean): Encoding {
  return {
    name,
    width: 2,
    narrow: false,
    units(bytes) {
      const even = bytes.subarray(0, bytes.length & ~1);
      return (swapped ? Buffer.from(even).swap16() : even).toString('utf16le');
    },
    bytes: (units) => (swapped ? Buffer.from(units, 'utf16le').swap16() : Buffer.from(units, 'utf16le')),
    decode: (units) => units,
    encode: (text) => (LONE_SURROGATE.test(text) ? undefined : text),
    valid: (units) => !LONE_SURROGATE.test(units),
    plainlyValid: () => false,
  };
}

export const UTF16LE = utf16('utf-16le', false);
export const UTF16BE = utf16('utf-16be', true);

/** In these, the second byte of a character may look like `|` or `\`. In units it is masked, by adding 256. */
const PAIRS: [names: RegExp, pair: RegExp][] = [
  [/^(shift.?jis|sjis|x-sjis|ms.?kanji|(cp|windows-?|ms)?(932|31j))$/, /[\x81-\x9f\xe0-\xfc][\x40-\xfc]/g],
  [/^(gb|big5|euc-?kr|ks.?c|(cp|windows-?|ms)?(936|949|950)$)/, /[\x81-\xfe][\x40-\xfe]/g],
];

/** The bytes that stand for no character in a code page of single bytes. Undefined for any other encoding. */
function gapsOf(name: LegacyName): number[] | undefined {
  const bytes = Array.from({ length: 256 }, (_, byte) => byte);
  const characters = iconv().decode(Buffer.from(bytes), name);
  // In any other, some of these neighbours make one character together.
  if (characters.length !== bytes.length) return undefined;
  return bytes.filter((byte) => characters[byte] === '\ufffd');
}

function legacy(name: LegacyName): Encoding {
  const pair = PAIRS.find(([names]) => names.test(name))?.[1];
  const mask = (two: string): string =>
    two[1] < '\x80' ? two[0] + String.fromCharCode(two.charCodeAt(1) + 256) : two;
  const units = pair ? (bytes: Buffer): string => asUnits(bytes).replace(pair, mask) : asUnits;
  const decode = decoder((text) => iconv().decode(asBytes(text), name));
  const gaps = pair ? undefined : gapsOf(name);
  return {
    name,
    width: 1,
    narrow: !pair,
    units,
    bytes: asBytes,
    decode,
    encode(text) {
      const encoded = isAscii(text) ? text : units(iconv().encode(text, name));
      return decode(encoded) === text && !text.includes('\ufffd') ? encoded : undefined;
    },
    valid: (text) => !decode(text).includes('\ufffd'),
    plainlyValid: (bytes) => gaps?.every((byte) => !bytes.includes(byte)) ?? false,
  };
}

const ASCII_SAMPLE = 'az09,;|"\'\t\r\n+=';

export function encodingNamed(given: string): Encoding {
  const name = given.trim().toLowerCase();
  if (/^(utf-?8(-?(bom|sig))?|(us-)?ascii)$/.test(name)) return UTF8;
  if (/^(utf-?16-?(le)?|ucs-?2)$/.test(name)) return UTF16LE;
  if (/^utf-?16-?be$/.test(name)) return UTF16BE;
  if (iconv().encodingExists(name) && asUnits(iconv().encode(ASCII_SAMPLE, name)) === ASCII_SAMPLE)
    return legacy(name);
  throw new TieError(
    `"${given}" is not an encoding that Ties can read. Try utf-8, utf-16le, windows-1252 or shift_jis.`,
  );
}

/** The units for `text`, or an error that names the character that `path` cannot hold. */
export function encodeFor(path: string, encoding: Encoding, text: string): string {
  const units = encoding.encode(text);
  if (units !== undefined) return units;
  const missing = [...text].find((character) => encoding.encode(character) === undefined) ?? text;
  if (LONE_SURROGATE.test(missing)) throw new TieError(`Cannot store half of a surrogate pair in ${path}.`);
  const message = `Cannot store "${missing}" in ${path}: ${encoding.name} has no such character. Save the file as UTF-8 first.`;
  throw new TieError(message, { code: 'unencodable' });
}
