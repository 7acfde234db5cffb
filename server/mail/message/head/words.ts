import { libmime } from '../../../base/packages';
import { decodeCharset } from './charsets';

const WORD = /=\?([\w.:+-]{1,40})(?:\*[\w-]{0,20})?\?([bq])\?((?:[^?]|\?(?!=)){0,4000}?)\?=/gi;

/** The bytes of `=41` or `%41` escapes. */
export function unescapeHex(text: string, escape: RegExp): Buffer {
  const raw = Buffer.from(text).toString('latin1');
  return Buffer.from(
    raw.replace(escape, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))),
    'latin1',
  );
}

/** Decodes RFC 2047 words. Neighbours in one charset are decoded together, as a character may span them. */
export function decodeWords(text: string): string {
  if (!text.includes('=?')) return text;
  let result = '';
  let end = 0;
  let run: { charset: string; bytes: Buffer[] } | undefined;
  const flush = (): string => (run ? decodeCharset(Buffer.concat(run.bytes), run.charset) : '');
  for (const { 0: word, 1: label, 2: way, 3: content, index } of text.matchAll(WORD)) {
    const between = text.slice(end, index);
    const adjacent = run !== undefined && between.trim() === '';
    const charset = label.toLowerCase();
    if (!run || !adjacent || run.charset !== charset) {
      result += flush() + (adjacent ? '' : between);
      run = { charset, bytes: [] };
    }
    run.bytes.push(
      /b/i.test(way)
        ? Buffer.from(content, 'base64')
        : unescapeHex(content.replace(/_/g, ' '), /=([\da-f]{2})/gi),
    );
    end = index + word.length;
  }
  return result + flush() + text.slice(end);
}

/** Short enough for a word to fit on a line after a field's name. */
const WORD_LENGTH = 52;

/** Encodes what is beyond ASCII. */
export function encodeWords(text: string): string {
  return libmime().encodeWords(text, 'Q', WORD_LENGTH);
}

/** Text that a reader would take for encoded words is encoded itself, so that it reads back as it was typed. */
export function asTyped(text: string): string {
  return decodeWords(text) === text ? text : encodePhrase(text);
}

/** Encodes all of it, as a name before an address needs. */
export function encodePhrase(text: string): string {
  return libmime().encodeWord(text, 'B', WORD_LENGTH);
}
