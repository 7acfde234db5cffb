import { isUtf8 } from 'node:buffer';
import { copyText } from '../../core/row';
import { decodeRaw } from '../message/head/charsets';
import { decodeWords } from '../message/head/words';
import type { SummaryFields } from './quick-fields';

/** Decodes, and only then splits: the commas may be encoded, and a label with one in it is quoted. */
export function gmailLabels(body: string): string[] {
  return Array.from(decodeWords(body).matchAll(/\s*"((?:[^"]|"")*)"|[^,]+/g), ([plain, quoted]) =>
    ((quoted as string | undefined)?.replace(/""/g, '"') ?? plain).trim(),
  ).filter(Boolean);
}

export function joinLabels(labels: readonly string[]): string {
  return labels.map((label) => (/[",]/.test(label) ? `"${label.replace(/"/g, '""')}"` : label)).join(',');
}

/** What Thunderbird's five built-in tags are called on the screen. */
const TAGS = new Map(
  ['Important', 'Work', 'Personal', 'To Do', 'Later'].map((name, at) => [`$label${at + 1}`, name]),
);

const NONE: readonly string[] = [];

/** A Takeout repeats a few hundred lists of labels, and each is parsed once. */
const MAX_KNOWN = 4096;
const known = new Map<string, readonly string[]>();

function knownLabels(body: string): readonly string[] {
  let labels = known.get(body);
  if (!labels) {
    if (known.size === MAX_KNOWN) known.clear();
    const own = copyText(body);
    labels = gmailLabels(decodeRaw(own));
    known.set(own, labels);
  }
  return labels;
}

/** IMAP's keywords are ASCII, so other letters are stored as encoded words, in modified UTF-7, or as `=c3=bc`. */
export function tagName(key: string): string {
  if (key.startsWith('=?')) return decodeWords(key);
  const name = key.replace(/&([A-Za-z\d+]*)-/g, fromUtf7).replace(/(=[89a-f][\da-f]){2,}/gi, fromEscapes);
  return TAGS.get(key) ?? name;
}

/** The keyword that `tagName` shows as this label. A blank, and any other sign that IMAP forbids in one, becomes `_`. */
export function keywordFor(label: string): string {
  const tag = [...TAGS].find(([, name]) => name.toLowerCase() === label.toLowerCase());
  const escape = (letters: string): string => Buffer.from(letters).toString('hex').replace(/../g, '=$&');
  return tag?.[0] ?? label.replace(/[\s,(){%*"\\\]&]/g, '_').replace(/[^\0-\x7f]+/g, escape);
}

/** Thunderbird puts its keys in lower case, which spoils this encoding. Those stay as they are. */
export function fromUtf7(whole: string, digits: string): string {
  if (digits === '') return '&';
  const bytes = Buffer.from(digits, 'base64');
  const exact = bytes.length % 2 === 0 && bytes.toString('base64').replaceAll('=', '') === digits;
  return exact && /[A-Z]/.test(digits) && bytes.length > 0 ? bytes.swap16().toString('utf16le') : whole;
}

function fromEscapes(escapes: string): string {
  const bytes = Buffer.from(escapes.replaceAll('=', ''), 'hex');
  return isUtf8(bytes) ? bytes.toString() : escapes;
}

export function keywordsIn(body: string): string[] {
  return decodeRaw(body).match(/=\?[^\s?]+\?.\?[^\s?]*\?=|[^\s,]+/g) ?? [];
}

export function gmailLabelsOf(fields: SummaryFields): readonly string[] {
  const body = fields['x-gmail-labels'];
  return body === undefined ? NONE : knownLabels(body);
}

/** Mail that has been through several programs has labels in the field of each. */
export function labelsOf(fields: SummaryFields): readonly string[] {
  const gmail = gmailLabelsOf(fields);
  const { 'x-mozilla-keys': tags = '', 'x-keywords': keywords = '' } = fields;
  if (!tags && !keywords) return gmail;
  return [...new Set([...gmail, ...keywordsIn(`${tags} ${keywords}`).map(tagName)])];
}
