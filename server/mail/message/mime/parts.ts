import { type Bytes, bytesOf, joinBytes, sliceBytes } from '../../../storage/bytes';
import { MAX_DEPTH, MAX_ENCODED_MESSAGE, MAX_HEAD, MAX_PARTS } from '../../limits';
import { mainValue, parseAttributes } from '../head/attributes';
import { Head } from '../head/head';
import { breakBefore, CHUNK, LF, readHead } from './lines';
import { decodeBody, decodedSizes, gather } from './transfer';

/** What the parts of one message share. */
interface SharedState {
  notes: Set<string>;
  parts: number;
}

/** Where parts lie, and whether their `From ` lines are escaped there. */
export interface Origin {
  bytes: Bytes;
  escaped: boolean;
}

/** RFC 2046 allows 70 characters and some blanks. */
const LONGEST_BOUNDARY_LINE = 1100;

/** The text part of a multipart starts within this many bytes. */
const CHARSET_SEARCH = 4096;

/** A message, or one of its MIME parts. It holds offsets, and reads what is asked of it. */
export class Part {
  readonly head: Head;
  readonly rawHead: string;
  readonly bodyStart: number;
  private described?: { type: string; attributes: Map<string, string> };
  private found?: Part[];

  constructor(
    readonly origin: Origin,
    readonly start = 0,
    readonly end = origin.bytes.size,
    readonly parent?: Part,
    private readonly shared: SharedState = { notes: new Set(), parts: 0 },
    private readonly depth = 0,
  ) {
    const { raw, bodyStart, tooLarge } = readHead(origin.bytes, start, end);
    this.rawHead = raw;
    this.head = Head.read({ read: () => raw, charset: () => this.textCharset });
    this.bodyStart = bodyStart;
    if (tooLarge) this.note(`Its head is longer than ${MAX_HEAD >> 20} MB; the rest is shown as text.`);
  }

  /** What was wrong with the parts that have been looked at, in the whole message. */
  get notes(): string[] {
    return [...this.shared.notes];
  }

  note(text: string): void {
    this.shared.notes.add(text);
  }

  /** Such as `text/plain`, in lower case. */
  get type(): string {
    return this.description.type;
  }

  get attributes(): Map<string, string> {
    return this.description.attributes;
  }

  get encoding(): string {
    const field = this.head.peek('content-transfer-encoding').at(0);
    return field ? mainValue(field.body).replace(/"/g, '').toLowerCase() : '';
  }

  get fileName(): string | undefined {
    const disposition = this.head.peek('content-disposition').at(0);
    return disposition?.attribute('filename') || this.attributes.get('name') || undefined;
  }

  get isMarkedAsAttachment(): boolean {
    return mainValue(this.head.peek('content-disposition').at(0)?.body ?? '').toLowerCase() === 'attachment';
  }

  /** The first charset that a part of its message names. Raw bytes in a head are most likely in that. */
  get textCharset(): string | undefined {
    if (this.parent && !this.parent.isMessage) return this.parent.textCharset;
    const start = this.origin.bytes.read(this.start, Math.min(this.end, this.bodyStart + CHARSET_SEARCH));
    return /^content-type:[ \t]*text\/[^\n]*(?:\n[ \t][^\n]*)?charset\s*=\s*"?([\w.:-]+)/im.exec(
      start.toString('latin1'),
    )?.[1];
  }

  get isMultipart(): boolean {
    return this.type.startsWith('multipart/');
  }

  get isMessage(): boolean {
    return /^message\/(rfc822|global|news)$/.test(this.type);
  }

  /** Its content, with the transfer encoding undone. */
  content(): Iterable<Buffer> {
    const { bytes, escaped } = this.origin;
    return decodeBody(sliceBytes(bytes, this.bodyStart, this.end), this.encoding, escaped);
  }

  /** Numbers that add up to the size of its content. */
  sizes(): Iterable<number> {
    const { bytes, escaped } = this.origin;
    return decodedSizes(sliceBytes(bytes, this.bodyStart, this.end), this.encoding, escaped);
  }

  /** The parts of a multipart, or the one message that it holds. */
  get children(): Part[] {
    this.found ??= this.findChildren();
    return this.found;
  }

  private findChildren(): Part[] {
    if (!this.isMultipart && !this.isMessage) return [];
    if (this.depth < MAX_DEPTH) return this.isMessage ? this.enclosed() : this.split();
    this.note(
      `Its parts are nested more than ${MAX_DEPTH} deep; the deeper ones are shown as they are stored.`,
    );
    return [];
  }

  /** False once the message has as many parts, or as deep ones, as are read. */
  get mayHoldParts(): boolean {
    return this.depth < MAX_DEPTH && this.shared.parts < MAX_PARTS;
  }

  /** A part, with its head, that this one holds in a form other than MIME's. */
  unpacked(...pieces: Buffer[]): Part {
    return this.child({ bytes: joinBytes(pieces.map(bytesOf)), escaped: false });
  }

  unpackedText(text: string, type = 'text/plain'): Part {
    return this.unpacked(Buffer.from(`Content-Type: ${type}; charset=utf-8\n\n${text}`));
  }

  unpackedFile(content: Buffer, file: { name: string; type: string; contentId?: string }): Part {
    // Only a file with an id can belong to the HTML.
    const head = Head.build({ 'Content-Type': file.type });
    const disposition = head.add('Content-Disposition', file.contentId ? 'inline' : 'attachment');
    disposition.setAttribute('filename', file.name);
    if (file.contentId) head.add('Content-ID', file.contentId);
    return this.unpacked(head.print(), content);
  }

  /** Whether `other` is this part, or lies anywhere inside it. */
  contains(other: Part): boolean {
    return other === this || (other.parent !== undefined && this.contains(other.parent));
  }

  private get description(): { type: string; attributes: Map<string, string> } {
    if (this.described) return this.described;
    const body = this.head.peek('content-type').at(0)?.body ?? '';
    const given = mainValue(body).replace(/[\s"]/g, '').toLowerCase();
    const usual = this.parent?.type === 'multipart/digest' ? 'message/rfc822' : 'text/plain';
    const type = /^[\w.+-]+\/[\w.+-]+$/.test(given) ? given : usual;
    this.described = { type, attributes: parseAttributes(body) };
    return this.described;
  }

  private child(origin: Origin, start?: number, end?: number): Part {
    this.shared.parts++;
    return new Part(origin, start, end, this, this.shared, this.depth + 1);
  }

  private enclosed(): Part[] {
    if (!/base64|quoted/.test(this.encoding)) return [this.child(this.origin, this.bodyStart, this.end)];
    if (this.end - this.bodyStart > MAX_ENCODED_MESSAGE) return [];
    return [this.child({ bytes: bytesOf(gather(this.content())), escaped: false })];
  }

  private split(): Part[] {
    const { bytes } = this.origin;
    const parts: Part[] = [];
    let start: number | undefined;
    for (const line of this.boundaries()) {
      if (start !== undefined) {
        if (this.shared.parts >= MAX_PARTS) {
          this.note(
            `It has more than ${MAX_PARTS} parts; the last one shown holds the rest as they are stored.`,
          );
          return [...parts, this.child(this.origin, start, this.end)];
        }
        parts.push(this.child(this.origin, start, line.start - breakBefore(bytes, line.start, start)));
      }
      if (line.closing) return parts;
      start = line.end;
    }
    if (start === undefined)
      this.note('The boundary between its parts was not found, so it is shown as text.');
    else this.note('Its closing boundary is missing, so it may have been cut off.');
    if (start !== undefined && start < this.end) parts.push(this.child(this.origin, start, this.end));
    return parts;
  }

  private *boundaries(): Generator<{ start: number; end: number; closing: boolean }, void> {
    const boundary = this.attributes.get('boundary')?.trimEnd();
    if (!boundary) return;
    const mark = Buffer.from(`--${boundary}`);
    for (let base = this.bodyStart; base < this.end; base += CHUNK) {
      // With the byte before it, and enough after it to see a line to its end.
      const from = base - 1;
      const chunk = this.origin.bytes.read(from, Math.min(this.end, base + CHUNK + LONGEST_BOUNDARY_LINE));
      for (let at = chunk.indexOf(mark, 1); at > 0 && at <= CHUNK; at = chunk.indexOf(mark, at + 1)) {
        if (chunk[at - 1] !== LF) continue;
        const after = at + mark.length;
        const rest = /^(--)?[ \t\r]*(?:\n|$)/.exec(chunk.toString('latin1', after, after + 80));
        if (rest)
          yield { start: from + at, end: from + after + rest[0].length, closing: rest[1] !== undefined };
      }
    }
  }
}
