import { type Bytes, bytesOf, chunksOf, joinBytes, sliceBytes } from '../../../storage/bytes';
import type { Entry } from '../../../storage/format';
import { conventionOf, flagsOf, writeFlags } from '../facts/flags';
import { labelsOf } from '../facts/labels';
import { quickFields } from '../facts/quick-fields';
import { fieldGroups, type Group } from '../groups/groups';
import { Field } from '../head/field';
import { Head, rawOf } from '../head/head';
import { CR, LF, lineChunks, swapped } from '../mime/lines';
import { escapeFrom, gather } from '../mime/transfer';
import { type Layout, viewOf } from './layout';
import { Letter } from './letter';
import { measures, restate } from './measures';
import { escapeHead, isSeparator } from './separator';
import { strippable, stripAttachments } from './strip';

/** A change to a message, as a backup holds it. */
export type MailRewrite =
  | { op: 'flags'; set: number; clear: number }
  /** All the fields, a character a byte. */
  | { op: 'head'; raw: string }
  /** Replaces the field at `index`, or all of that name, by `value`; without one, removes. `add` adds it. */
  | { op: 'field'; name: string; value?: string; index?: number; add?: boolean }
  /** Removes the groups of a kind, or the one at `index` among them. */
  | { op: 'ungroup'; kind: Group['kind']; index?: number }
  | { op: 'strip'; index?: number }
  /** Adds a field of the folder's own, unless it is there. */
  | { op: 'inherit'; raw: string };

export function groupsFor(head: Head, { kind, index }: { kind: Group['kind']; index?: number }): Group[] {
  return fieldGroups(head)
    .filter((group) => group.kind === kind)
    .filter((_, at) => index === undefined || at === index);
}

function changeHead(head: Head, rewrite: MailRewrite, layout: Layout): void {
  if (rewrite.op === 'flags') {
    const fields = quickFields(rawOf(head.lines));
    const before = flagsOf(fields, labelsOf(fields));
    const after = (before | rewrite.set) & ~rewrite.clear;
    if (after !== before) writeFlags(head, conventionOf(fields) ?? layout.convention, before, after);
  } else if (rewrite.op === 'field') {
    const { name, value, index, add } = rewrite;
    const old = add ? [] : index === undefined ? head.all(name) : head.fields.slice(index, index + 1);
    head.replace(old, value === undefined ? [] : [new Field(name, value)]);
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
function rewritten(record: Bytes, rewrite: MailRewrite, layout: Layout): Bytes {
  const letter = Letter.of(record, layout);
  const { start, rawHead, bodyStart, end } = letter.part;
  const lineBreak =
    layout.lineBreak === '\r' ? '\r' : (/\r?\n/.exec(rawHead || letter.separator)?.[0] ?? layout.lineBreak);
  const encode = (text: string): Buffer => Buffer.from(text.replace(/\r?\n/g, lineBreak), 'latin1');
  const head = Head.read(rewrite.op === 'head' ? rewrite.raw : rawHead);
  changeHead(head, rewrite, layout);
  const attachments = rewrite.op === 'strip' ? strippable(letter, rewrite.index) : [];
  const stored = sliceBytes(record, bodyStart, end);
  let body = attachments.length ? stripAttachments(letter, record, head, attachments, encode) : undefined;
  const inFolder = layout.kind === 'mbox';
  if (inFolder && letter.part.head.count('content-length') && !head.count('content-length'))
    body = withoutSeparators(body ?? stored, layout) ?? body;
  if (body || measures(head) !== measures(letter.part.head))
    restate(head, chunksOf(viewOf(body ?? stored, layout)));

  if (rawOf(head.lines) === rawHead && !body) return record;
  const raw = inFolder ? escapeHead(rawOf(head.lines)) : rawOf(head.lines);
  const headEnd = start + rawHead.length;
  const { separator } = letter;
  const unended = separator !== '' && !separator.endsWith('\n');
  // A message that had no head needs a blank line between its new one and its text.
  const parted = rawHead !== '' || bodyStart > headEnd;
  const fields = rawHead === '' ? encode(`${unended ? '\n' : ''}${raw}${parted ? '' : '\n'}`) : undefined;
  // A separator with no date counts only before the fields of mail, and those may have been removed.
  const weakened = inFolder && separator !== '' && !unended && !isSeparator(separator + raw, true);
  return joinBytes([
    weakened ? bytesOf(encode(letter.part.head.createFromLine())) : sliceBytes(record, 0, start),
    bytesOf(fields ?? (lineBreak === '\r' ? encode(raw) : Buffer.from(raw, 'latin1'))),
    ...(body
      ? [sliceBytes(record, headEnd, bodyStart), body, sliceBytes(record, end)]
      : [sliceBytes(record, headEnd)]),
  ]);
}

/** A body with its `From ` lines escaped, as Content-Length no longer guards them. Undefined if it has none. */
function withoutSeparators(body: Bytes, layout: Layout): Bytes | undefined {
  const escaped = gather(escapeFrom(lineChunks(viewOf(body, layout)), true));
  if (escaped.length === body.size) return undefined;
  return bytesOf(layout.lineBreak === '\r' ? swapped(escaped, LF, CR) : escaped);
}

/** A changed record. Its bytes are worked out only if they are read, which counting and sorting never do. */
export class Rewritten implements Bytes {
  private made?: Bytes;

  constructor(
    readonly original: Entry,
    readonly rewrite: MailRewrite,
    private readonly layout: Layout,
  ) {}

  /** Changes of flags are merged, so that taking one back gives the old bytes again. */
  static of(entry: Entry, rewrite: MailRewrite, layout: Layout): Rewritten {
    const last = entry.bytes instanceof Rewritten ? entry.bytes : undefined;
    if (rewrite.op !== 'flags' || last?.rewrite.op !== 'flags') return new Rewritten(entry, rewrite, layout);
    const set = (last.rewrite.set & ~rewrite.clear) | rewrite.set;
    const clear = (last.rewrite.clear & ~rewrite.set) | rewrite.clear;
    return new Rewritten(last.original, { op: 'flags', set, clear }, layout);
  }

  get size(): number {
    return this.bytes.size;
  }

  read(start: number, end: number): Buffer {
    return this.bytes.read(start, end);
  }

  private get bytes(): Bytes {
    return (this.made ??= rewritten(this.original.bytes, this.rewrite, this.layout));
  }
}
