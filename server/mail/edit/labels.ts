/** Adds a label to the field that a message uses for them, and removes one from every field that has it. */
import { TieError } from '../../base/errors';
import { foldCase } from '../../core/values/text';
import { decodeRaw } from '../message/head/charsets';
import { Field } from '../message/head/field';
import { type Head, rawOf } from '../message/head/head';
import { gmailLabels, joinLabels, keywordFor, keywordsIn, labelsOf, tagName } from '../summary/labels';
import { quickFields } from '../summary/quick-fields';

export interface LabelChange {
  add: string[];
  remove: string[];
}

const MAX_LABEL = 200;
const LABEL_FIELDS = /^x-(gmail-labels|mozilla-keys|keywords)$/;

export function checkLabel(label: string): void {
  if (label.trim() === '' || label.length > MAX_LABEL || /\p{Cc}|=\?/u.test(label))
    throw new TieError(
      `${JSON.stringify(label.slice(0, 40))} cannot be a label. It needs one line of up to ${MAX_LABEL} characters, without "=?".`,
    );
}

/** Labels are the same in either case, and so are a label and the keyword that stands for it. */
export function isAmong(label: string, labels: readonly string[]): boolean {
  return labels.some((other) =>
    [other, tagName(keywordFor(other))].some((one) => foldCase(one) === foldCase(label)),
  );
}

function lacking(labels: readonly string[], { add }: LabelChange): string[] {
  return add.filter((label, at) => ![...labels, ...add.slice(0, at)].some((has) => isAmong(has, [label])));
}

export function changesLabels(labels: readonly string[], change: LabelChange): boolean {
  return lacking(labels, change).length > 0 || labels.some((label) => isAmong(label, change.remove));
}

/** The field that takes new labels. Undefined where the head has none of the fields that hold labels. */
export function labelField(head: Head): Field | undefined {
  const mozilla = head.get('x-mozilla-keys', 0);
  const keywords = head.get('x-keywords', 0);
  return (
    head.get('x-gmail-labels', 0) ?? (mozilla?.body || !keywords?.body ? (mozilla ?? keywords) : keywords)
  );
}

/** Without a field, the labels get a new one. */
function writeField(head: Head, field: Field | undefined, { add, remove }: LabelChange): void {
  const isGmail = field?.lowerName === 'x-gmail-labels';
  const stored = isGmail ? gmailLabels(decodeRaw(field.body)) : keywordsIn(field?.body ?? '');
  const nameOf = isGmail ? String : tagName;
  const kept = stored.filter((one) => !isAmong(nameOf(one), remove));
  if (add.length === 0 && kept.length === stored.length) return;
  const value = isGmail ? joinLabels([...kept, ...add]) : [...kept, ...add.map(keywordFor)].join(' ');
  const name = field?.name ?? (head.count('x-mozilla-status') ? 'X-Mozilla-Keys' : 'X-Keywords');
  const goes = value === '' && field?.lowerName === 'x-keywords';
  head.replace(field ? [field] : [], goes ? [] : [new Field(name, value)]);
}

export function writeLabels(head: Head, change: LabelChange): void {
  const { remove } = change;
  const kept = labelsOf(quickFields(rawOf(head.lines))).filter((label) => !isAmong(label, remove));
  const main = labelField(head);
  const others = head.all(LABEL_FIELDS).filter((field) => field !== main);
  writeField(head, main, { add: lacking(kept, change), remove });
  for (const field of others) writeField(head, field, { add: [], remove });
}
