import { parseMailDate } from '../head/dates';
import { Head } from '../head/head';
import { MAX_HEAD } from '../limits';
import type { Opening } from '../mbox/scan';
import { BROKEN, flagsOf } from './flags';
import { labelsOf } from './labels';

/** What lists, threads and counts need to know of a message. Ids are hashes, and 0 where there is none. */
export interface Facts {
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

/** The ids in a field, without their brackets. */
export function idsIn(body: string | undefined): string[] {
  if (!body) return [];
  if (/^<[^\s<>]+>$/.test(body)) return [body.slice(1, -1)];
  const ids = body.match(/<[^<>]+>/g)?.map((id) => id.slice(1, -1).replace(/\s/g, ''));
  return ids ?? (/^[^\s<>]+$/.test(body) ? [body] : []);
}

/** A message's ancestors, its parent last. */
export function referencesIn(references: string | undefined, inReplyTo: string | undefined): string[] {
  const ids = idsIn(references);
  const parent = ids.length && inReplyTo === references ? undefined : idsIn(inReplyTo).at(0);
  return parent === undefined || ids.includes(parent) ? ids : [...ids, parent];
}

/** What is amiss with how a record starts. `needsSeparator` is false for a file that is one message. */
export function faultsOf({ separator, raw, tooLarge }: Opening, needsSeparator: boolean): string[] {
  const faults = needsSeparator && !separator ? ['It has no "From " line before it.'] : [];
  if (tooLarge) faults.push(`Its head is longer than ${MAX_HEAD >> 20} MB; the rest is shown as text.`);
  else if (!raw) faults.push('It has no header fields.');
  else if (!raw.endsWith('\n')) faults.push('It is cut off in its head.');
  return faults;
}

export function factsOf(opening: Opening, needsSeparator: boolean): Facts {
  const { fields, raw, separator } = opening;
  const stated = parseMailDate(fields.date ?? '');
  const labels = labelsOf(fields);
  const id = idsIn(fields['message-id']).at(0);
  const links = referencesIn(fields.references, fields['in-reply-to']);
  if (links.length > MAX_LINKS) links.splice(1, links.length - MAX_LINKS);
  return {
    date: Number.isNaN(stated)
      ? (Head.read({ read: () => raw, separator: () => separator }).timestamp?.getTime() ?? NaN)
      : stated,
    flags: flagsOf(fields, labels) | (faultsOf(opening, needsSeparator).length ? BROKEN : 0),
    labels,
    id: id === undefined ? 0 : hashId(id),
    thread: fields['x-gm-thrid'] ? hashId(fields['x-gm-thrid']) : 0,
    links: links.map(hashId),
  };
}
