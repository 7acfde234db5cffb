import { TieError } from '../../../base/errors';
import { type Bytes, bytesOf } from '../../../storage/bytes';
import { factsOf, type Facts, referencesIn } from '../facts/facts';
import { type Flag, flagNames, FLAGS } from '../facts/flags';
import type { Address } from '../head/addresses';
import { Head } from '../head/head';
import type { Layout } from '../mbox/layout';
import { Letter } from '../mbox/letter';
import { type MailRewrite, Rewritten } from '../mbox/rewrite';
import { readOpening } from '../mbox/scan';
import type { Part } from '../mime/parts';
import { gather } from '../mime/transfer';
import { checkChange, type MailChange, rewriteFor } from '../table/changes';

/** @internal Where a message is kept: in a folder, or in memory. */
export interface Keeper {
  current(): { letter: Letter; facts: Facts; flags: number };
  change(change: MailChange): void;
  rewrite(rewrite: MailRewrite): void;
  /** Where its record starts in the file. */
  offset?(): number | undefined;
}

export interface Attachment {
  /** As the mail gives it: not safe as a file's name. */
  readonly name: string;
  readonly type: string;
  /** It belongs to the HTML, as a logo does. */
  readonly inline: boolean;
  readonly size: number;
  /** Its content, piece by piece. */
  chunks(): Iterable<Buffer>;
  read(): Buffer;
  /** The message that it is, if it is one. */
  readonly message: Message | undefined;
}

/** What can be added to a folder: a message, or the text or bytes of one. */
export type MessageSource = Message | string | Uint8Array;

const LOOSE: Layout = { kind: 'eml', lineBreak: '\n', convention: 'status', start: 0 };

function inMemory(source: Buffer): Keeper {
  let bytes: Bytes = bytesOf(source);
  let deleted = false;
  let known: { letter: Letter; facts: Facts } | undefined;
  return {
    current() {
      known ??= { letter: Letter.of(bytes, LOOSE), facts: factsOf(readOpening(bytes), false) };
      return { ...known, flags: known.facts.flags | (deleted ? FLAGS.deleted : 0) };
    },
    change(change) {
      if (change.kind === 'mark') deleted = change.flags.deleted ?? deleted;
      this.rewrite(rewriteFor(change));
    },
    rewrite(rewrite) {
      [bytes, known] = [Rewritten.of({ bytes }, rewrite, LOOSE), undefined];
    },
  };
}

function attachmentOf(part: Part, name: string, inline: boolean): Attachment {
  return {
    name,
    type: part.type,
    inline,
    get size() {
      let size = 0;
      for (const { length } of part.content()) size += length;
      return size;
    },
    chunks: () => part.content(),
    read: () => Buffer.from(gather(part.content())),
    get message() {
      return part.isMessage ? Message.from(gather(part.content())) : undefined;
    },
  };
}

/** A message. One from a folder reads from it and writes to it, and follows its place as others are removed. */
export class Message {
  private live?: Head;

  /** @internal */
  constructor(
    private readonly keeper: Keeper,
    /** It is known only as the ancestor of another, and has nothing but its id. */
    readonly isDummy = false,
  ) {}

  /** A message that is in no folder, from what an `.eml` file holds. */
  static from(source: MessageSource): Message {
    if (source instanceof Message) return source;
    if (typeof source === 'string' || source instanceof Uint8Array)
      return new Message(inMemory(Buffer.from(source)));
    throw new TieError('A message must be a Message, or the text or bytes of one.');
  }

  /** A plain-text message. It gets a Date and a Message-ID unless `fields` has them. */
  static build(fields: Parameters<typeof Head.build>[0], text = ''): Message {
    const head = Head.build(fields);
    if (!head.get('date')) head.add('Date', new Date());
    if (!head.get('message-id')) head.add('Message-ID', `<${Head.createMessageId()}>`);
    if (/[^\0-\x7f]/.test(text) && !head.get('content-type')) {
      head.set('MIME-Version', '1.0');
      head.add('Content-Type', 'text/plain; charset=utf-8');
      head.set('Content-Transfer-Encoding', '8bit');
    }
    return Message.from(Buffer.concat([head.print(), Buffer.from(text)]));
  }

  /** @internal */
  static dummy(id: string): Message {
    return new Message(inMemory(Head.build({ 'Message-ID': `<${id}>` }).print()), true);
  }

  /** @internal */
  get letter(): Letter {
    return this.keeper.current().letter;
  }

  /** Changing it changes the message. */
  get head(): Head {
    return (this.live ??= Head.read({
      read: () => this.letter.part.rawHead,
      write: (raw) => this.keeper.rewrite({ op: 'head', raw }),
      separator: () => this.letter.separator,
      place: () => {
        const offset = this.keeper.offset?.();
        const { start, bodyStart } = this.letter.part;
        return offset === undefined ? undefined : { start: offset + start, end: offset + bodyStart };
      },
    }));
  }

  /** Without its brackets. A message that has none gets one that is made up, and always the same. */
  get id(): string {
    return this.letter.id;
  }

  /** The ids of its ancestors, its parent last. */
  get references(): string[] {
    return referencesIn(this.head.get('references', 0)?.body, this.head.get('in-reply-to', 0)?.body);
  }

  get subject(): string {
    return this.letter.field('subject');
  }

  get from(): Address[] {
    return this.letter.addresses('from');
  }

  get to(): Address[] {
    return this.letter.addresses('to');
  }

  get cc(): Address[] {
    return this.letter.addresses('cc');
  }

  get date(): Date | undefined {
    return this.head.timestamp;
  }

  /** From the HTML, where it has no plain text. */
  get text(): string {
    return this.letter.content.text;
  }

  /** As the mail has it: not sanitized. */
  get html(): string | undefined {
    return this.letter.content.html;
  }

  get attachments(): Attachment[] {
    return this.letter.content.attached.map(({ part, name, inline }) => attachmentOf(part, name, inline));
  }

  get flags(): Flag[] {
    return flagNames(this.keeper.current().flags);
  }

  get labels(): string[] {
    return [...this.keeper.current().facts.labels];
  }

  get deleted(): boolean {
    return this.flags.includes('deleted');
  }

  /** `mark({ read: true, flagged: false })`. A message marked `deleted` is removed by the next save. */
  mark(flags: Partial<Record<Flag, boolean>>): void {
    this.keeper.change(checkChange({ kind: 'mark', flags }, 'The folder'));
  }

  /** Puts a line of text in the place of each attachment, or of the one at `index`. */
  stripAttachments(index?: number): void {
    this.keeper.change({ kind: 'strip', index });
  }

  /** What an `.eml` file of it would hold. */
  toBuffer(): Buffer {
    return Buffer.from(gather(this.letter.source()));
  }

  toString(): string {
    return this.toBuffer().toString();
  }
}
