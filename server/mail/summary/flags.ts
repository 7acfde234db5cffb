import type { MailFlag } from '../../../shared/mail-requests';
import { Field } from '../message/head/field';
import type { Head } from '../message/head/head';
import { meaningsOf, relabel } from './gmail-labels';
import { gmailLabels, gmailLabelsOf, joinLabels } from './labels';
import type { SummaryFields } from './quick-fields';

export type Flag = MailFlag;
export const FLAGS = { read: 1, answered: 2, flagged: 4, deleted: 8, draft: 16 } satisfies Record<
  Flag,
  number
>;
export const ALL_FLAGS = 31;
export const FLAG_NAMES = Object.keys(FLAGS) as Flag[];

/** Beside the flags: Thunderbird has deleted it, and not yet compacted the folder. */
export const EXPUNGED = 32;
/** Its flags are among its labels. */
export const GMAIL = 64;
/** Its separator or head is amiss. */
export const BROKEN = 128;
/** It has Gmail's labels and keywords too, and only its head tells which label is which. */
export const MIXED_LABELS = 256;

/** Whose way a folder keeps its flags in. */
export type FlagFormat = 'status' | 'mozilla' | 'gmail';

/** Thunderbird's lowest four bits happen to be ours. */
const MOZILLA_FLAGS = 15;
/** In X-Mozilla-Status2: IMAP's mark, which can be taken back. The bit in X-Mozilla-Status means "already gone". */
const IMAP_DELETED = 0x200000;
const GMAIL_FLAGS = FLAGS.read | FLAGS.flagged;
const LETTERS: [field: 'Status' | 'X-Status', letter: string, flag: number][] = [
  ['Status', 'R', FLAGS.read],
  ['X-Status', 'A', FLAGS.answered],
  ['X-Status', 'F', FLAGS.flagged],
  ['X-Status', 'D', FLAGS.deleted],
  ['X-Status', 'T', FLAGS.draft],
];
const HEX = /^[\da-f]{4}$/i;

export function flagNames(flags: number): Flag[] {
  return FLAG_NAMES.filter((name) => flags & FLAGS[name]);
}

export function conventionOf(fields: SummaryFields): FlagFormat | undefined {
  if (HEX.test(fields['x-mozilla-status'] ?? '')) return 'mozilla';
  if (fields['x-gmail-labels'] !== undefined) return 'gmail';
  return (fields.status ?? fields['x-status']) === undefined ? undefined : 'status';
}

export function flagsOf(fields: SummaryFields): number {
  let flags = 0;
  for (const [field, letter, flag] of LETTERS) {
    const body = field === 'Status' ? fields.status : fields['x-status'];
    if (body?.includes(letter) && !/[a-z]/.test(body)) flags |= flag;
  }
  const convention = conventionOf(fields);
  if (convention === 'mozilla') {
    const own = parseInt(fields['x-mozilla-status'] ?? '', 16) & MOZILLA_FLAGS;
    const marked = parseInt(fields['x-mozilla-status2'] ?? '', 16) & IMAP_DELETED ? FLAGS.deleted : 0;
    return (flags & ~MOZILLA_FLAGS) | own | marked | (own & FLAGS.deleted ? EXPUNGED : 0);
  }
  if (convention !== 'gmail') return flags;
  const meanings = meaningsOf(gmailLabelsOf(fields));
  if (!meanings.includes('unread')) flags |= FLAGS.read;
  else flags &= ~FLAGS.read;
  flags = meanings.includes('starred') ? flags | FLAGS.flagged : flags & ~FLAGS.flagged;
  if (fields['x-mozilla-keys'] || fields['x-keywords']) flags |= MIXED_LABELS;
  return flags | GMAIL | (meanings.includes('draft') ? FLAGS.draft : 0);
}

/** Gmail's labels once the flags have gone from `before` to `after`. */
export function labelsAfter(labels: readonly string[], before: number, after: number): string[] {
  const wanted = (flag: number): boolean | undefined =>
    (before ^ after) & flag ? (after & flag) > 0 : undefined;
  return relabel(labels, wanted(FLAGS.read), wanted(FLAGS.flagged));
}

/** Changes a field's value and nothing else of it, so that its padding stays. */
function setKeepingPadding(head: Head, field: Field, value: string): void {
  const [, name, padding, rest] = /^([^:]*:[ \t]?)[ \t]*?\S*([ \t]*)([^]*)$/.exec(field.raw) ?? [];
  const width = padding ? field.raw.length - name.length - rest.length : 0;
  head.replace([field], [Field.read(name.replace(/:$/, ': ') + value.padEnd(width) + rest)]);
}

function writeLetters(head: Head, changed: number, after: number): void {
  for (const [name, letter, flag] of LETTERS) {
    if (!(changed & flag)) continue;
    const field = head.get(name, 0);
    const others = /[a-z]/.test(field?.body ?? '')
      ? ''
      : (field?.body.replace(/\s/g, '').replaceAll(letter, '') ?? '');
    // What has been read is no longer new.
    const withLetter = letter === 'R' ? `RO${others.replace('O', '')}` : others + letter;
    const value = after & flag ? withLetter : others;
    if (field) setKeepingPadding(head, field, value);
    else if (value) head.add(name, value);
  }
}

/** A message that is marked here is never made one that Thunderbird hides, and destroys when it compacts. */
function writeMozilla(head: Head, changed: number, after: number): void {
  const field = head.get('x-mozilla-status', 0);
  const old = field && HEX.test(field.body) ? parseInt(field.body, 16) : 0;
  const expunged = old & ~changed & FLAGS.deleted;
  const bits = (old & ~MOZILLA_FLAGS) | (after & MOZILLA_FLAGS & ~FLAGS.deleted) | expunged;
  const value = bits.toString(16).padStart(4, '0');
  if (field) setKeepingPadding(head, field, value);
  else head.replace([], [new Field('X-Mozilla-Status', value)], 0);
  if (changed & FLAGS.deleted) writeImapDeleted(head, (after & FLAGS.deleted) > 0);
}

function writeImapDeleted(head: Head, deleted: boolean): void {
  const field = head.get('x-mozilla-status2', 0);
  const old = parseInt(field?.body ?? '', 16) || 0;
  const bits = (deleted ? old | IMAP_DELETED : old & ~IMAP_DELETED) >>> 0;
  const value = bits.toString(16).padStart(8, '0');
  if (bits === old) return;
  if (field) setKeepingPadding(head, field, value);
  else head.add('X-Mozilla-Status2', value);
}

/** Takes a head from the flags `before` to `after`. What `convention` has no place for goes into X-Status. */
export function writeFlags(head: Head, convention: FlagFormat, before: number, after: number): void {
  let changed = before ^ after;
  // Mail that has been through several programs has the fields of each, and they must agree.
  const hasStatusField = head.count('status') > 0;
  if (convention === 'mozilla') {
    writeMozilla(head, changed, after);
    if (!hasStatusField) changed &= ~MOZILLA_FLAGS;
  } else if (convention === 'gmail') {
    const field = head.get('x-gmail-labels', 0);
    const labels = labelsAfter(gmailLabels(field?.body ?? ''), field ? before : ~after, after);
    if (changed & GMAIL_FLAGS || !field)
      head.replace(field ? [field] : [], [new Field(field?.name ?? 'X-Gmail-Labels', joinLabels(labels))]);
    if (!hasStatusField) changed &= ~GMAIL_FLAGS;
  }
  writeLetters(head, changed, after);
}
