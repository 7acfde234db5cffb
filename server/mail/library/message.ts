import { inspect, type InspectOptions } from 'node:util';
import type { MailChange } from '../../../shared/mail-requests';
import { TieError } from '../../base/errors';
import { type Bytes, bytesOf } from '../../storage/bytes';
import { quietly } from '../../storage/disk';
import { checkChange, rewriteFor } from '../edit/changes';
import { type MailRewrite, OWN_FILE, RewrittenMessage } from '../edit/rewrite';
import { type Address, showAddress } from '../message/head/addresses';
import { Head } from '../message/head/head';
import { referencesIn } from '../message/head/ids';
import type { Part } from '../message/mime/parts';
import { gather } from '../message/mime/transfer';
import { ParsedMessage } from '../message/parsed-message';
import { type Flag, flagNames, FLAGS } from '../summary/flags';
import { readRecordStart } from '../summary/record-start';
import { summaryOf, type MessageSummary } from '../summary/summary';

/** @internal Where a message is kept: in a folder, or in memory. */
export interface MessageStore {
  current(): { parsedMessage: ParsedMessage; summary: MessageSummary; flags: number; folder?: string };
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

function inMemory(source: Buffer): MessageStore {
  let bytes: Bytes = bytesOf(source);
  let deleted = false;
  let known: { parsedMessage: ParsedMessage; summary: MessageSummary } | undefined;
  return {
    current() {
      known ??= {
        parsedMessage: ParsedMessage.of(bytes, OWN_FILE),
        summary: summaryOf(readRecordStart(bytes), false),
      };
      return { ...known, flags: known.summary.flags | (deleted ? FLAGS.deleted : 0) };
    },
    change(change) {
      if (change.kind === 'mark') deleted = change.flags.deleted ?? deleted;
      this.rewrite(rewriteFor(change));
    },
    rewrite(rewrite) {
      [bytes, known] = [RewrittenMessage.of({ bytes }, rewrite, OWN_FILE), undefined];
    },
  };
}

function attachmentOf(part: Part, name: string, inline: boolean): Attachment {
  const attachment: Attachment = {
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
  const summary = (): object => ({ name, type: part.type, inline, size: attachment.size });
  return Object.defineProperty(attachment, inspect.custom, { value: summary });
}

/** A message. One from a folder reads from it and writes to it, and follows its place as others are removed. */
export class Message {
  private live?: Head;

  /** @internal */
  constructor(
    private readonly store: MessageStore,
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
  get parsedMessage(): ParsedMessage {
    return this.store.current().parsedMessage;
  }

  /** Changing it changes the message. */
  get head(): Head {
    this.live ??= Head.read({
      read: () => this.parsedMessage.part.rawHead,
      write: (raw) => this.store.rewrite({ op: 'head', raw }),
      separator: () => this.parsedMessage.separator,
      charset: () => this.parsedMessage.part.textCharset,
      place: () => {
        const offset = this.store.offset?.();
        const { start, bodyStart } = this.parsedMessage.part;
        return offset === undefined ? undefined : { start: offset + start, end: offset + bodyStart };
      },
    });
    return this.live;
  }

  /** Without its brackets. A message that has none gets one that is made up, and always the same. */
  get id(): string {
    return this.parsedMessage.id;
  }

  /** The ids of its ancestors, its parent last. */
  get references(): string[] {
    return referencesIn(this.head.get('references', 0)?.body, this.head.get('in-reply-to', 0)?.body);
  }

  get subject(): string {
    return this.parsedMessage.field('subject');
  }

  get from(): Address[] {
    return this.parsedMessage.addresses('from');
  }

  get to(): Address[] {
    return this.parsedMessage.addresses('to');
  }

  get cc(): Address[] {
    return this.parsedMessage.addresses('cc');
  }

  get date(): Date | undefined {
    return this.head.timestamp;
  }

  /** From the HTML, where it has no plain text. */
  get text(): string {
    return this.parsedMessage.content.text;
  }

  /** As the mail has it: not sanitized. */
  get html(): string | undefined {
    return this.parsedMessage.content.html;
  }

  get attachments(): Attachment[] {
    return this.parsedMessage.content.attached.map(({ part, name, inline }) =>
      attachmentOf(part, name, inline),
    );
  }

  get flags(): Flag[] {
    return flagNames(this.store.current().flags);
  }

  get labels(): string[] {
    return [...this.store.current().summary.labels];
  }

  /** The path of its folder, in a mailbox that has several. */
  get folder(): string | undefined {
    return this.store.current().folder;
  }

  get deleted(): boolean {
    return this.flags.includes('deleted');
  }

  /** `mark({ read: true, flagged: false })`. A message marked `deleted` is removed by the next save. */
  mark(flags: Partial<Record<Flag, boolean>>): void {
    this.store.change(checkChange({ kind: 'mark', flags }, 'The folder'));
  }

  /** Puts a line of text in the place of each attachment, or of the one at `index`. */
  stripAttachments(index?: number): void {
    this.store.change({ kind: 'strip', index });
  }

  /** What an `.eml` file of it would hold. */
  toBuffer(): Buffer {
    return Buffer.from(gather(this.parsedMessage.source()));
  }

  toString(): string {
    return this.toBuffer().toString();
  }

  /** @internal */
  [inspect.custom](_depth: number, options: InspectOptions): string {
    const summary = quietly(() => {
      const { id, date, subject, flags } = this;
      return { id, date, from: this.from.map(showAddress), to: this.to.map(showAddress), subject, flags };
    });
    return `Message ${summary ? inspect(summary, { ...options, depth: 2 }) : '(no longer in its folder)'}`;
  }
}
