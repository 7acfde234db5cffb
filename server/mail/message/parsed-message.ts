import { createHash } from 'node:crypto';
import { type Bytes, bytesOf, readAll, sliceBytes } from '../../storage/bytes';
import { type Framing, withParsableLineEnds } from './framing';
import { separatorAt } from './from-line';
import { ListGroup, LIST_HINT } from './groups/list-group';
import { type Address, showAddress } from './head/addresses';
import { decodeRaw } from './head/charsets';
import { parseMailDate } from './head/dates';
import { rawOf } from './head/head';
import { idsIn } from './head/ids';
import { isPlausible } from './head/odd-dates';
import { MessageContent } from './mime/content';
import { breakBefore, CHUNK, lineChunks } from './mime/lines';
import { Part } from './mime/parts';
import { unescapeFrom } from './mime/transfer';

/** Up to this size a message is read at one go even for its head alone. */
const SMALL = 16 << 10;

/** Fields that mail programs and filters leave alone. */
const LASTING = /^(from|to|cc|date|subject)$/;

/** What a folder keeps outside a message, beside its flags. */
export interface StoredAs {
  /** IMAP's keywords. */
  keywords: string[];
  arrival?: number;
  /** For a file in a Maildir's `cur`: the letters of the flags that Ties has no name for, such as P for "passed on". */
  otherFlags?: string;
}

/** A message in a file, or attached to one. Nothing of it is read or decoded before it is needed. */
export class ParsedMessage {
  /** Its flags, where its folder keeps them outside the message. They overrule those of its head. */
  outerFlags?: number;
  storedAs?: () => StoredAs;
  private parsedContent?: MessageContent;

  constructor(
    readonly part: Part,
    /** Its `From ` line with the line break, if it has one. */
    readonly separator = '',
    private readonly load?: () => void,
  ) {}

  static of(record: Bytes, framing: Framing): ParsedMessage {
    const view = withParsableLineEnds(record, framing);
    const { escaped } = framing;
    const origin = { bytes: view.size <= SMALL ? bytesOf(readAll(view)) : view, escaped };
    const { bytes } = origin;
    const separator = separatorAt(bytes, 0, bytes.size);
    // The blank line before the next separator is the folder's.
    const last = escaped ? breakBefore(bytes, bytes.size, separator.length) : 0;
    const end =
      last && breakBefore(bytes, bytes.size - last, separator.length) ? bytes.size - last : bytes.size;
    const load = (): void => {
      if (origin.bytes === view && view.size <= CHUNK) origin.bytes = bytesOf(readAll(view));
    };
    return new ParsedMessage(new Part(origin, separator.length, end), separator, load);
  }

  get content(): MessageContent {
    if (!this.parsedContent) this.load?.();
    this.parsedContent ??= new MessageContent(this.part);
    return this.parsedContent;
  }

  /** The first field of that name, decoded. */
  field(name: string): string {
    return this.part.head.peek(name.toLowerCase()).at(0)?.decoded ?? '';
  }

  addresses(name: string): Address[] {
    return this.part.head.peek(name.toLowerCase()).flatMap((field) => field.addresses);
  }

  /** The addresses of a field, for reading. A group with none, such as "Undisclosed recipients", shows as it is. */
  people(name: string): string {
    return this.addresses(name).map(showAddress).join(', ') || this.field(name);
  }

  /** The address that it is from, in lower case. A sender who has none is known by name. */
  get sender(): string {
    const first = this.addresses('from').at(0);
    return (first?.address || first?.name || '').toLowerCase();
  }

  /** The same for all who are named in these fields, each once. */
  recipients(fields = ['to', 'cc', 'bcc']): string[] {
    const all = fields.flatMap((name) => this.addresses(name));
    return [...new Set(all.map(({ address, name = '' }) => (address || name).toLowerCase()))].filter(Boolean);
  }

  /** When it reached its folder, or else when it was written. Git puts one made-up date before every patch. */
  get arrival(): number {
    const { separator } = this;
    const filed = /^From [\da-f]{40} /.test(separator) ? NaN : parseMailDate(separator);
    const time = this.storedAs?.().arrival ?? filed;
    return isPlausible(time) ? time : (this.part.head.timestamp?.getTime() ?? NaN);
  }

  get list(): string {
    return LIST_HINT.test(this.part.rawHead) ? (ListGroup.find(this.part.head)?.id ?? '') : '';
  }

  /** Without its brackets. A message that has none gets one from what lasts of it. */
  get id(): string {
    const { head, origin, bodyStart, end } = this.part;
    const given = idsIn(head.peek('message-id').at(0)?.body).at(0);
    if (given !== undefined) return given;
    const body = origin.bytes.read(bodyStart, Math.min(end, bodyStart + SMALL)).toString('latin1');
    const lasting = [
      ...head.all(LASTING).map(({ body }) => body),
      body.replace(/[\s>]+/g, '').slice(0, SMALL / 4),
    ];
    return `${createHash('sha256').update(lasting.join('\n')).digest('hex').slice(0, 24)}@ties.invalid`;
  }

  /** The message as a file of its own would have it. */
  source(): Iterable<Buffer> {
    const { origin, start, end } = this.part;
    const chunks = lineChunks(sliceBytes(origin.bytes, start, end));
    return origin.escaped ? unescapeFrom(chunks) : chunks;
  }

  /** As `source`, but without envelope lines that strayed into its head, and perhaps with another head. */
  *standalone(head = this.part.head): Generator<Buffer, void> {
    const { origin, start, bodyStart, end, rawHead } = this.part;
    const fields = head.lines.filter(({ name, raw }) => name || !/^>*From /.test(raw));
    yield Buffer.from(rawOf(fields), 'latin1');
    // A message that had no head needs a blank line between its new one and its text.
    if (bodyStart === start && fields.length > 0) yield Buffer.from('\n');
    const chunks = lineChunks(sliceBytes(origin.bytes, start + rawHead.length, end));
    yield* origin.escaped ? unescapeFrom(chunks) : chunks;
  }

  /** What is wrong with its parts and fields. */
  get notes(): string[] {
    const partNotes = this.content.notes;
    const stray = this.part.head.lines.find(({ name, raw }) => !name && !raw.startsWith('>From '));
    const odd =
      stray && `Its head has a line that is not a field: ${decodeRaw(stray.raw).trim().slice(0, 80)}`;
    return [...(odd ? [odd] : []), ...partNotes];
  }
}

/** Messages, with their number where it is known beforehand. */
export interface ParsedMessages extends Iterable<ParsedMessage> {
  readonly length?: number;
}
