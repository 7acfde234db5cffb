import type { GroupKind } from '../../../shared/mail-requests';
import { type Bytes, bytesOf, chunksOf, joinBytes, sliceBytes } from '../../storage/bytes';
import type { Entry } from '../../storage/format';
import { type Framing, withParsableLineEnds } from '../message/framing';
import { escapeHead, isSeparator } from '../message/from-line';
import { fieldGroups, type Group } from '../message/groups/groups';
import { Field } from '../message/head/field';
import { Head, rawOf } from '../message/head/head';
import { CR, LF, lineChunks, replaceByte } from '../message/mime/lines';
import { escapeFrom, gather } from '../message/mime/transfer';
import { ParsedMessage } from '../message/parsed-message';
import { type FlagFormat, conventionOf, flagsOf, writeFlags } from '../summary/flags';
import { quickFields } from '../summary/quick-fields';
import { type LabelChange, writeLabels } from './labels';
import { lengthFields, updateLengthFields } from './length-fields';
import { stripAttachments } from './strip';
import { type StripChoice, strippable } from './strippable';

/** How a folder stores its messages, and their flags. */
export interface MessageStyle extends Framing {
  convention: FlagFormat;
}

/** The style of a message that has a file to itself. */
export const OWN_FILE: MessageStyle = { escaped: false, lineBreak: '\n', convention: 'status' };

/** A change to a message, as a backup holds it. */
export type MailRewrite =
  | { op: 'flags'; set: number; clear: number }
  | ({ op: 'labels' } & LabelChange)
  /** All the fields, a character a byte. */
  | { op: 'head'; raw: string }
  /** Replaces the field at `index`, or all of that name, by `value`; without one, removes. `add` adds it. */
  | { op: 'field'; name: string; value?: string; index?: number; add?: boolean }
  /** Removes the groups of a kind, or the one at `index` among them. */
  | { op: 'ungroup'; kind: GroupKind; index?: number }
  | ({ op: 'strip' } & StripChoice)
  /** Adds a field of the folder's own, unless it is there. */
  | { op: 'inherit'; raw: string };

export function groupsFor(head: Head, { kind, index }: { kind: GroupKind; index?: number }): Group[] {
  return fieldGroups(head)
    .filter((group) => group.kind === kind)
    .filter((_, at) => index === undefined || at === index);
}

function changeHead(head: Head, rewrite: MailRewrite, style: MessageStyle): void {
  if (rewrite.op === 'flags') {
    const fields = quickFields(rawOf(head.lines));
    const before = flagsOf(fields);
    const after = (before | rewrite.set) & ~rewrite.clear;
    if (after !== before) writeFlags(head, conventionOf(fields) ?? style.convention, before, after);
  } else if (rewrite.op === 'labels') {
    writeLabels(head, rewrite);
  } else if (rewrite.op === 'field') {
    const { name, value, index, add } = rewrite;
    const old = index === undefined ? head.all(name) : head.fields.slice(index, index + 1);
    head.replace(add ? [] : old, value === undefined ? [] : [Field.typed(name, value)]);
  } else if (rewrite.op === 'ungroup') {
    head.replace(
      groupsFor(head, rewrite).flatMap(({ fields }) => fields),
      [],
    );
  } else if (rewrite.op === 'inherit') {
    const field = Field.read(rewrite.raw);
    head.replace(head.all(field.name), [field]);
  }
}

/** The record with a change made. Every byte outside the changed fields and parts is the old one. */
function rewritten(record: Bytes, rewrite: MailRewrite, style: MessageStyle): Bytes {
  const parsedMessage = ParsedMessage.of(record, style);
  const { start, rawHead, bodyStart, end } = parsedMessage.part;
  const lineBreak =
    style.lineBreak === '\r'
      ? '\r'
      : (/\r?\n/.exec(rawHead || parsedMessage.separator)?.[0] ?? style.lineBreak);
  const encode = (text: string): Buffer => Buffer.from(text.replace(/\r?\n/g, lineBreak), 'latin1');
  const head = Head.read(rewrite.op === 'head' ? rewrite.raw : rawHead);
  changeHead(head, rewrite, style);
  const attachments = rewrite.op === 'strip' ? strippable(parsedMessage, rewrite) : [];
  const stored = sliceBytes(record, bodyStart, end);
  let body = attachments.length
    ? stripAttachments(parsedMessage, record, head, attachments, encode)
    : undefined;
  const inFolder = style.escaped;
  if (inFolder && parsedMessage.part.head.count('content-length') && !head.count('content-length'))
    body = withoutSeparators(body ?? stored, style) ?? body;
  if (body || lengthFields(head) !== lengthFields(parsedMessage.part.head))
    updateLengthFields(head, chunksOf(withParsableLineEnds(body ?? stored, style)));

  if (rawOf(head.lines) === rawHead && !body) return record;
  const raw = inFolder ? escapeHead(rawOf(head.lines)) : rawOf(head.lines);
  const headEnd = start + rawHead.length;
  const { separator } = parsedMessage;
  const unended = separator !== '' && !separator.endsWith('\n');
  // A message that had no head needs a blank line between its new one and its text.
  const hasBlankLine = rawHead !== '' || bodyStart > headEnd;
  const fields =
    rawHead === '' ? encode(`${unended ? '\n' : ''}${raw}${hasBlankLine ? '' : '\n'}`) : undefined;
  // A separator with no date counts only before the fields of mail, and those may have been removed.
  const needsNewSeparator = inFolder && separator !== '' && !unended && !isSeparator(separator + raw, true);
  return joinBytes([
    needsNewSeparator
      ? bytesOf(encode(parsedMessage.part.head.createFromLine()))
      : sliceBytes(record, 0, start),
    bytesOf(fields ?? (lineBreak === '\r' ? encode(raw) : Buffer.from(raw, 'latin1'))),
    ...(body
      ? [sliceBytes(record, headEnd, bodyStart), body, sliceBytes(record, end)]
      : [sliceBytes(record, headEnd)]),
  ]);
}

/** A body with its `From ` lines escaped, as Content-Length no longer guards them. Undefined if it has none. */
function withoutSeparators(body: Bytes, style: MessageStyle): Bytes | undefined {
  const escaped = gather(escapeFrom(lineChunks(withParsableLineEnds(body, style)), true));
  if (escaped.length === body.size) return undefined;
  return bytesOf(style.lineBreak === '\r' ? replaceByte(escaped, LF, CR) : escaped);
}

/** A changed record. Its bytes are worked out only if they are read, which counting and sorting never do. */
export class RewrittenMessage implements Bytes {
  private made?: Bytes;

  constructor(
    readonly original: Entry,
    readonly rewrite: MailRewrite,
    private readonly style: MessageStyle,
  ) {}

  /** Changes of flags are merged, so that taking one back gives the old bytes again. */
  static of(entry: Entry, rewrite: MailRewrite, style: MessageStyle): RewrittenMessage {
    const last = entry.bytes instanceof RewrittenMessage ? entry.bytes : undefined;
    if (rewrite.op !== 'flags' || last?.rewrite.op !== 'flags')
      return new RewrittenMessage(entry, rewrite, style);
    const set = (last.rewrite.set & ~rewrite.clear) | rewrite.set;
    const clear = (last.rewrite.clear & ~rewrite.set) | rewrite.clear;
    return new RewrittenMessage(last.original, { op: 'flags', set, clear }, style);
  }

  get size(): number {
    return this.bytes.size;
  }

  read(start: number, end: number): Buffer {
    return this.bytes.read(start, end);
  }

  private get bytes(): Bytes {
    this.made ??= rewritten(this.original.bytes, this.rewrite, this.style);
    return this.made;
  }
}

export function beforeRewrites(entry: Entry): Entry {
  return entry.bytes instanceof RewrittenMessage ? beforeRewrites(entry.bytes.original) : entry;
}
