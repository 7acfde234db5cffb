import type { Term } from '../../../core/query/parse';
import { decodeWords } from '../head/words';

/** More would sift no better. */
const MAX_LETTERS = 12;
/** What the id of a message that has none is made of. */
const MADE_UP = /^([\da-f]+|[tiesnvald]{1,7})$/i;
/** Encoded words join across a comment, and across the quotes around them. */
const JOINING = /\?=\s*[(>"]+[^]{0,200}=\?/;

/** The letters of the longest word that any text with the term must have; none for a pattern. */
function lettersOf({ value, regex }: Term): string[] {
  const words = regex ? [] : (value.match(/[\p{L}\p{N}]+/gu) ?? []);
  return [...words.reduce((longest, one) => (one.length > longest.length ? one : longest), '')].slice(
    0,
    MAX_LETTERS,
  );
}

/** A letter as HTML may write it. Those beyond ASCII may be any entity. */
function inHtml(letter: string): string {
  if (letter > '~') return `(?:${letter}|&#?\\w{1,32};?)`;
  const codes = [letter.toLowerCase(), letter.toUpperCase()].map((one) => one.charCodeAt(0));
  return `(?:${letter}|&#(?:${codes.map((code) => `0*${code}|x0*${code.toString(16)}`).join('|')});?)`;
}

/** The fast path of searching HTML: false means that its text lacks the term, and need not be worked out. */
export function htmlSieveFor(term: Term): (html: string) => boolean {
  const pattern = new RegExp(lettersOf(term).map(inHtml).join('(?:<[^<>]*>){0,99}'), 'i');
  return (html) => pattern.test(html);
}

/**
 * The fast path of searching heads. It looks for the term's longest word in a head as it is stored, and false
 * means that no address, subject, list or id of it holds the term. Most heads then need not be parsed.
 */
export function headSieveFor(term: Term): (rawHead: string, hasId: boolean) => boolean {
  const letters = lettersOf(term);
  // Quotes and escapes fall away from a name, and folds from an id, which joins their pieces.
  const pattern = new RegExp(letters.join(String.raw`["\\\s]*`), 'i');
  const fitsMadeUp = MADE_UP.test(letters.join(''));
  return (raw, hasId) =>
    pattern.test(raw) ||
    (fitsMadeUp && !hasId) ||
    // Bytes beyond ASCII, and shifts to another charset, say nothing until they are decoded.
    Buffer.byteLength(raw) > raw.length ||
    raw.includes('\x1b') ||
    (raw.includes('=?') && (JOINING.test(raw) || pattern.test(decodeWords(raw))));
}
