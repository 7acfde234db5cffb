/** IMAP's keywords, as the head of a message holds them. */
import { decodeRaw } from '../message/head/charsets';
import { Field } from '../message/head/field';
import type { Head } from '../message/head/head';
import type { ParsedMessage } from '../message/parsed-message';
import { gmailLabels, joinLabels, keywordsIn, tagName } from './labels';

/** Those that its folder holds for it. Dovecot and other IMAP servers keep those of an mbox file in X-Keywords. */
export function keywordsOf({ storedAs, part }: ParsedMessage): string[] {
  return storedAs?.().keywords ?? keywordsIn(part.head.get('x-keywords', 0)?.body ?? '');
}

/** Writes them into the field that the message uses for its labels. */
export function addKeywords(head: Head, keywords: readonly string[]): void {
  if (keywords.length === 0) return;
  const gmail = head.get('x-gmail-labels', 0);
  const mozilla = head.get('x-mozilla-keys', 0);
  const field = gmail ?? (mozilla?.body ? mozilla : head.get('x-keywords', 0));
  const old = gmail ? gmailLabels(decodeRaw(gmail.body)) : keywordsIn(field?.body ?? '');
  const all = [...new Set([...old, ...(gmail ? keywords.map(tagName) : keywords)])];
  if (all.length === new Set(old).size) return;
  const value = gmail ? joinLabels(all) : all.join(' ');
  head.replace(field ? [field] : [], [new Field(field?.name ?? 'X-Keywords', value)]);
}
