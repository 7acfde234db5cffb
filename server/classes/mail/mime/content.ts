import libmime from 'libmime';
import { mainValue } from '../head/attributes';
import { decodeCharset } from '../head/charsets';
import { MAX_TEXT } from '../limits';
import { unflow } from './flowed';
import { escapeHtml, htmlToText } from './html-text';
import type { Part } from './parts';
import { gather } from './transfer';

export interface Attached {
  part: Part;
  /** As the mail gives it, or made up. It is not safe as a file's name. */
  name: string;
  /** It belongs to the HTML, as a logo does. */
  inline: boolean;
  /** What `cid:` addresses in the HTML call it. */
  contentId?: string;
}

/** Parts that are read as text, unless they are marked as attachments. */
const READABLE =
  /^(text\/(plain|html|enriched|richtext|markdown|x-patch|x-diff|rfc822-headers)|message\/(delivery-status|disposition-notification)|multipart\/.*)$/;

/** A part's text, with LF between its lines. */
export function textOfPart(part: Part, limit = MAX_TEXT): string {
  const bytes = gather(part.content(), limit);
  const { attributes } = part;
  const declared =
    attributes.get('charset') ??
    (part.type === 'text/html' ? /charset=["']?([\w-]+)/i.exec(bytes.toString('latin1', 0, 2048))?.[1] : '');
  const decoded = decodeCharset(bytes, declared);
  const text = decoded.includes('\r') ? decoded.replace(/\r{1,3}\n/g, '\n') : decoded;
  if (attributes.get('format')?.toLowerCase() !== 'flowed' || part.type !== 'text/plain') return text;
  return unflow(text, attributes.get('delsp')?.toLowerCase() === 'yes');
}

/** What a message shows: its parts, sorted into text and attachments. */
export class Content {
  readonly attached: Attached[] = [];
  /** What is read one after another, by those who prefer plain text and by those who prefer HTML. */
  readonly plainParts: Part[];
  readonly htmlParts: Part[];
  private readonly texts = new Map<Part, string>();
  private room = MAX_TEXT;

  constructor(readonly message: Part) {
    [this.plainParts, this.htmlParts] = this.sort(message, false);
  }

  /** From the HTML where there is no plain text. */
  get text(): string {
    return this.plainParts.map((part) => this.readable(part)).join('\n');
  }

  get html(): string | undefined {
    if (!this.htmlParts.some(isHtml)) return undefined;
    const asHtml = (part: Part): string =>
      isHtml(part)
        ? this.textOf(part)
        : `<pre style="white-space: pre-wrap">${escapeHtml(this.textOf(part))}</pre>`;
    return this.htmlParts.map(asHtml).join('\n');
  }

  /** Without the images of its HTML. */
  get attachmentCount(): number {
    return this.attached.filter(({ inline }) => !inline).length;
  }

  /**
   * Whether any of its text passes, in either form or in an attached message, or an attachment's name does.
   * HTML that fails `sieve` is passed over.
   */
  holds(test: (text: string) => boolean, sieve?: (html: string) => boolean): boolean {
    const { plainParts, htmlParts } = this;
    const passes = (part: Part): boolean =>
      (!sieve || !isHtml(part) || sieve(this.textOf(part))) && test(this.readable(part));
    if (plainParts.some(passes) || htmlParts.some((part) => !plainParts.includes(part) && passes(part)))
      return true;
    return this.attached.some(({ part, name }) => {
      const inner = part.isMessage ? part.children : [];
      return test(name) || inner.some((message) => new Content(message).holds(test, sieve));
    });
  }

  private readable(part: Part): string {
    return isHtml(part) ? htmlToText(this.textOf(part)) : this.textOf(part);
  }

  private textOf(part: Part): string {
    let text = this.texts.get(part);
    if (text === undefined) {
      const size = part.end - part.bodyStart;
      if (size > this.room)
        part.note(`Only the first ${MAX_TEXT >> 20} MB of its text are shown and searched.`);
      this.texts.set(part, (text = this.room > 0 ? textOfPart(part, this.room) : ''));
      this.room -= size;
    }
    return text;
  }

  private sort(part: Part, related: boolean): [plain: Part[], html: Part[]] {
    if (!part.isMultipart || part.children.length === 0) {
      const shown = this.sortLeaf(part, related) ? [part] : [];
      return [shown, shown];
    }
    const start = part.attributes.get('start');
    const root =
      (start && part.children.find((child) => child.head.get('content-id')?.body === start)) ||
      part.children[0];
    const forms = part.children.map((child) =>
      this.sort(child, related || (part.type === 'multipart/related' && child !== root)),
    );
    if (part.type !== 'multipart/alternative')
      return [forms.flatMap(([plain]) => plain), forms.flatMap(([, html]) => html)];
    const plains = forms
      .map(([plain]) => plain)
      .filter((parts) => parts.some(({ bodyStart, end }) => end > bodyStart));
    const plain = plains.find((parts) => !parts.some(isHtml)) ?? plains[0] ?? [];
    return [plain, forms.map(([, html]) => html).findLast((parts) => parts.some(isHtml)) ?? plain];
  }

  /** Lists it if it is an attachment, and says whether it is text to show. A named text is both. */
  private sortLeaf(part: Part, related: boolean): boolean {
    const disposition = part.head.peek('content-disposition').at(0);
    const marked = disposition !== undefined && mainValue(disposition.body).toLowerCase() === 'attachment';
    const given = disposition?.attribute('filename') || part.attributes.get('name');
    const shown = !marked && !related && READABLE.test(part.type);
    if (shown && !given) return true;
    const contentId = part.head.peek('content-id').at(0)?.body.replace(/^<|>$/g, '');
    const inline = related && !marked && (contentId !== undefined || part.head.count('content-location') > 0);
    this.attached.push({ part, name: given || this.nameFor(part), inline, contentId });
    return shown;
  }

  private nameFor(part: Part): string {
    if (part.isMessage) return `${part.children[0]?.head.peek('subject').at(0)?.decoded || 'message'}.eml`;
    return `part-${this.attached.length + 1}.${libmime.detectExtension(part.type)}`;
  }
}

function isHtml(part: Part): boolean {
  return part.type === 'text/html';
}
