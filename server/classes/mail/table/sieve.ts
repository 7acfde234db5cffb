import type { Term } from '../../../core/query/parse';
import { decodeWords } from '../head/words';

/** What the id of a message that has none is made of. */
const MADE_UP = /^([\da-f]+|[tiesnvald]{1,7})$/i;
/** Encoded words join across a comment, and across the quotes around them. */
const JOINING = /\?=\s*[(>"]+[^]{0,200}=\?/;

/**
 * The fast path of searching heads. It looks for the term's longest word in a head as it is stored, and false
 * means that no address, subject, list or id of it holds the term. Most heads then need not be parsed.
 */
export function sieveFor({ value, regex }: Term): (rawHead: string, hasId: boolean) => boolean {
  const words = regex ? [] : (value.match(/[\p{L}\p{N}]+/gu) ?? []);
  const word = words.reduce((longest, one) => (one.length > longest.length ? one : longest), '');
  if (word === '') return () => true;
  // Quotes and escapes fall away from a name, and folds from an id, which joins their pieces.
  const pattern = new RegExp([...word].join(String.raw`["\\\s]*`), 'i');
  const fitsMadeUp = MADE_UP.test(word);
  return (raw, hasId) =>
    pattern.test(raw) ||
    (fitsMadeUp && !hasId) ||
    // Bytes beyond ASCII, and shifts to another charset, say nothing until they are decoded.
    Buffer.byteLength(raw) > raw.length ||
    raw.includes('\x1b') ||
    (raw.includes('=?') && (JOINING.test(raw) || pattern.test(decodeWords(raw))));
}
