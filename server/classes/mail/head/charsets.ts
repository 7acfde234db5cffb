import { isAscii, isUtf8 } from 'node:buffer';
import { normalizeEncoding, TextDecoder } from '@exodus/bytes/encoding.js';
import iconv from 'iconv-lite';
import { guessEncoding } from '../../../storage/text/detect-encoding';

type Decode = (bytes: Buffer) => string;

/** Labels that say nothing about the bytes beyond ASCII. */
const VAGUE = /^((us-?)?ascii|ansi_x3.*|(x-)?unknown.*|x-user-defined|default.*|)$/;
/** In these, bytes below 128 may stand for other characters. */
const SHIFTING = /utf-?(7|16|32)|ucs|2022|unicode|ebcdic/;
/** Mail can name any number of charsets that do not exist. */
const MAX_LABELS = 500;

const decoders = new Map<string, Decode>();

/** UTF-8 with a few bad bytes, as where a text was cut off, is not another charset. */
function mostlyUtf8(text: string, share: number): boolean {
  const others = text.replace(/[\0-\x7f]+/g, '');
  return others.replaceAll('\ufffd', '').length >= others.length * share;
}

/** `share` of the characters beyond ASCII must be sound for the bytes to pass as UTF-8. */
function guess(bytes: Buffer, share = 2 / 3): string {
  if (isAscii(bytes) && bytes.includes('\x1b$B')) return decodeCharset(bytes, 'iso-2022-jp');
  const text = bytes.toString();
  if (isUtf8(bytes) || mostlyUtf8(text, share)) return text;
  const encoding = guessEncoding(bytes);
  return encoding.decode(encoding.units(bytes));
}

function decoderFor(label: string): Decode {
  if (VAGUE.test(label)) return guess;
  if (/^utf-?8$/.test(label)) return (bytes) => guess(bytes, 1 / 3);
  if (/utf-?7$/.test(label)) return (bytes) => iconv.decode(bytes, 'utf-7');
  // The web's names have what mail needs too: iso-8859-1 is windows-1252, and gb2312 is GBK.
  const name = normalizeEncoding(label.replace(/^(cs)?iso-?2022-?jp.*/, 'iso-2022-jp'));
  if (name === 'iso-2022-jp') {
    const decoder = new TextDecoder(name);
    // Where two encoded words meet, one shift follows another, which the web's decoder takes for an error.
    // eslint-disable-next-line no-control-regex
    const idle = /\x1b[($][@BJI](?=\x1b)/g;
    return (bytes) => decoder.decode(Buffer.from(bytes.toString('latin1').replace(idle, ''), 'latin1'));
  }
  if (name && name !== 'replacement' && label !== 'utf-16') {
    const decoder = new TextDecoder(name);
    return (bytes) => decoder.decode(bytes);
  }
  return iconv.encodingExists(label) ? (bytes) => iconv.decode(bytes, label) : guess;
}

/** Text from bytes in the charset that mail names. A missing, unknown or plainly wrong name is guessed. */
export function decodeCharset(bytes: Buffer, charset = ''): string {
  let decode = decoders.get(charset);
  if (!decode) {
    const label = charset.trim().toLowerCase();
    const own = decoderFor(label);
    const plain = own !== guess && !SHIFTING.test(label);
    decode = plain ? (data) => (isAscii(data) ? data.toString('latin1') : own(data)) : own;
    if (decoders.size === MAX_LABELS) decoders.clear();
    decoders.set(charset, decode);
  }
  return decode(bytes);
}

/** A head is held with one character a byte. This gives the text of such bytes. */
export function decodeRaw(raw: string, charset?: string): string {
  // eslint-disable-next-line no-control-regex
  if (!/[\x1b\x80-\xff]/.test(raw)) return raw;
  const bytes = Buffer.from(raw, 'latin1');
  return decodeCharset(bytes, isUtf8(bytes) || SHIFTING.test(charset?.toLowerCase() ?? '') ? '' : charset);
}

/** The reverse, in UTF-8. */
export function encodeRaw(text: string): string {
  return Buffer.from(text).toString('latin1');
}
