import { MAX_HEAD } from '../limits';
import { parseMailDate } from '../message/head/dates';
import { Head } from '../message/head/head';
import { conversationIdOf, idsIn, referencesIn } from '../message/head/ids';
import { isPlausible } from '../message/head/odd-dates';
import type { ParsedMessage } from '../message/parsed-message';
import { BROKEN, flagsOf } from './flags';
import { labelsOf } from './labels';
import { quickFields } from './quick-fields';
import type { RecordStart } from './record-start';

/** What lists, threads and counts need to know of a message. Ids are hashes, and 0 where there is none. */
export interface MessageSummary {
  /** Milliseconds since 1970, or NaN. */
  readonly date: number;
  readonly flags: number;
  readonly labels: readonly string[];
  readonly id: number;
  /** Gmail's id of its thread. */
  readonly thread: number;
  /** The ids of its ancestors, its parent last. */
  readonly links: ArrayLike<number>;
}

/** Of a longer list of references the first and the last are kept, which is what mailers do too. */
const MAX_LINKS = 10;

/** 53 bits: two of a million ids share a hash in one folder out of twenty thousand. */
export function hashId(id: string): number {
  let [low, high] = [0x811c9dc5, 0x9e3779b9];
  for (let at = 0; at < id.length; at++) {
    const code = id.charCodeAt(at);
    low = Math.imul(low ^ code, 0x01000193);
    high = Math.imul(high + code, 0x85ebca6b);
    high ^= high >>> 15;
  }
  return (high >>> 11) * 2 ** 32 + ((low ^ (low >>> 16)) >>> 0) || 1;
}

/** What is amiss with how a record starts. `needsSeparator` is false for a file that is one message. */
export function problemsOf({ separator, raw, tooLarge }: RecordStart, needsSeparator: boolean): string[] {
  const problems = needsSeparator && !separator ? ['It has no "From " line before it.'] : [];
  if (tooLarge) problems.push(`Its head is longer than ${MAX_HEAD >> 20} MB; the rest is shown as text.`);
  else if (!raw) problems.push('It has no header fields.');
  else if (!raw.endsWith('\n')) problems.push('It is cut off in its head.');
  return problems;
}

export function summaryOf(recordStart: RecordStart, needsSeparator: boolean): MessageSummary {
  const { fields, raw, separator } = recordStart;
  const stated = parseMailDate(fields.date ?? '');
  const id = idsIn(fields['message-id']).at(0);
  const links = referencesIn(fields.references, fields['in-reply-to']);
  const threadIndex = links.length === 0 && fields['thread-index'];
  const conversation = threadIndex && conversationIdOf(Buffer.from(threadIndex, 'base64'));
  if (conversation) links.push(conversation);
  if (links.length > MAX_LINKS) links.splice(1, links.length - MAX_LINKS);
  return {
    date: isPlausible(stated)
      ? stated
      : (Head.read({ read: () => raw, separator: () => separator }).timestamp?.getTime() ?? NaN),
    flags: flagsOf(fields) | (problemsOf(recordStart, needsSeparator).length ? BROKEN : 0),
    labels: labelsOf(fields),
    id: id === undefined ? 0 : hashId(id),
    thread: fields['x-gm-thrid'] ? hashId(fields['x-gm-thrid']) : 0,
    links: links.map(hashId),
  };
}

/** The flags of a message, whether its head or its folder holds them. */
export function flagsOfMessage({ outerFlags, part }: ParsedMessage): number {
  return outerFlags ?? flagsOf(quickFields(part.rawHead));
}
