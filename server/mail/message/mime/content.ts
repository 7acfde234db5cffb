import { libmime } from '../../../base/packages';
import { MAX_TEXT } from '../../limits';
import { decodeCharset } from '../head/charsets';
import { describeCalendar } from './calendar';
import { unflow } from './flowed';
import { escapeHtml, htmlToText } from './html-text';
import { type FilePart, PartStructure, partsOf, type TextSection } from './part-structure';
import type { Part } from './parts';
import { gather } from './transfer';

export interface AttachedPart {
  part: Part;
  /** As the mail gives it, or made up. It is not safe as a file's name. */
  name: string;
  /** It belongs to the HTML, as a logo does. */
  inline: boolean;
}

/** A larger form of a message is not an empty template. */
const MAX_BLANK = 32 << 10;
/** A larger calendar is an export, and not an invitation. */
const MAX_INVITATION = 512 << 10;
/** Packed text that starts with this many of the letters of the message's own text is taken to repeat it. */
const COMPARED_LETTERS = 200;

const CALENDAR = /^(text\/calendar|application\/ics)$/;
/** What HTML shows in its place. Anything else that it refers to would be seen nowhere. */
const EMBEDDED = /^(image\/.*|font\/.*|text\/css|application\/octet-stream)$/;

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

/** The addresses by which HTML may refer to a part. */
export function addressesOf(part: Part): string[] {
  const id = part.head.peek('content-id').at(0)?.body.replace(/^<|>$/g, '');
  const ids = id ? [`cid:${id}`, `cid:${encodeURIComponent(id.replace(/\p{Cs}/gu, ''))}`] : [];
  const location = part.head.peek('content-location').at(0)?.body;
  return location ? [...ids, location] : ids;
}

/** What a message shows: its parts, sorted into text and attachments. */
export class MessageContent {
  readonly attached: AttachedPart[];
  private readonly outline: PartStructure;
  private chosen?: { plain: Part[]; html: Part[] };
  private readonly texts = new Map<Part, string>();
  private room = MAX_TEXT;

  constructor(readonly message: Part) {
    this.outline = new PartStructure(message);
    this.attached = this.outline.files.map((file) => ({
      part: file.part,
      name: file.name,
      inline: this.isEmbedded(file),
    }));
  }

  /** What is read one after another by those who prefer plain text. */
  get plainParts(): Part[] {
    return this.forms.plain;
  }

  /** The same for those who prefer HTML. */
  get htmlParts(): Part[] {
    return this.forms.html;
  }

  /** What is wrong with its parts. Some of that shows only when the parts to be read are chosen. */
  get notes(): string[] {
    const [first = this.message] = this.plainParts;
    return first.notes;
  }

  /** From the HTML where there is no plain text. */
  get text(): string {
    const texts = this.plainParts.map((part) => this.readable(part));
    return [...texts, ...this.events].join('\n');
  }

  get html(): string | undefined {
    if (!this.htmlParts.some(isHtml)) return undefined;
    const texts = this.htmlParts.map((part) =>
      isHtml(part) ? this.textOf(part) : preformatted(this.textOf(part)),
    );
    return [...texts, ...this.events.map(preformatted)].join('\n');
  }

  /** False if it shows nothing, or only events. */
  get hasText(): boolean {
    return !this.isBlank(this.plainParts);
  }

  /** The parts whose events are shown after the text. */
  private get calendars(): Part[] {
    const isInvitation = ({ part, name }: FilePart): boolean =>
      (CALENDAR.test(part.type) || /\.ics$/i.test(name)) && part.end - part.bodyStart <= MAX_INVITATION;
    return this.outline.files.filter(isInvitation).map(({ part }) => part);
  }

  /** An invitation often comes twice, and its description is mostly the message's text again. */
  private get events(): string[] {
    const { calendars } = this;
    const isAlone = calendars.length > 0 && !this.hasText;
    const events = calendars.map((part) => describeCalendar(this.textOf(part), isAlone));
    return [...new Set(events)].filter(Boolean);
  }

  /** With what is attached to its attached messages, at any depth. */
  get allAttached(): AttachedPart[] {
    return this.attached.flatMap((attached) => {
      const messages = attached.part.isMessage ? attached.part.children : [];
      return [attached, ...messages.flatMap((message) => new MessageContent(message).allAttached)];
    });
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
    const { passages, packedTexts } = this.outline;
    const passes = (part: Part): boolean =>
      (!sieve || !isHtml(part) || sieve(this.textOf(part))) && test(this.readable(part));
    if (partsOf(passages).some(passes) || packedTexts.some(passes) || this.events.some(test)) return true;
    return this.attached.some(({ part, name }) => {
      const inner = part.isMessage ? part.children : [];
      return test(name) || inner.some((message) => new MessageContent(message).holds(test, sieve));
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
      text = this.room > 0 ? textOfPart(part, this.room) : '';
      this.texts.set(part, text);
      this.room -= size;
    }
    return text;
  }

  private isEmbedded({ part, related }: FilePart): boolean {
    if (!related || part.isMarkedAsAttachment || !EMBEDDED.test(part.type)) return false;
    const { passages, packedTexts, files } = this.outline;
    const styles = files.map((file) => file.part).filter(({ type }) => type === 'text/css');
    const referrers = [...partsOf(passages), ...packedTexts].filter(isHtml).concat(styles);
    const addresses = addressesOf(part);
    return referrers.some((referrer) => addresses.some((address) => this.textOf(referrer).includes(address)));
  }

  private get forms(): { plain: Part[]; html: Part[] } {
    if (this.chosen) return this.chosen;
    const { plain, html } = this.choose(this.outline.passages);
    const own = (): string => lettersOf(plain.map((part) => this.readable(part)).join(''));
    for (const part of this.outline.packedTexts) {
      const repeats = own().includes(lettersOf(this.readable(part)).slice(0, COMPARED_LETTERS));
      if (!repeats) plain.push(part);
      if (repeats && isHtml(part) && html.length === 1 && !isHtml(html[0])) html.pop();
      if (!repeats || (isHtml(part) && !html.some(isHtml))) html.push(part);
    }
    this.chosen = { plain, html };
    return this.chosen;
  }

  private choose(passages: TextSection[]): { plain: Part[]; html: Part[] } {
    const chosen = passages.map((passage) => {
      if (!Array.isArray(passage)) return { plain: [passage], html: [passage] };
      const forms = passage.map((form) => this.choose(form));
      const plains = forms.map(({ plain }) => plain).filter((parts) => !this.isBlank(parts));
      const plain = plains.find((parts) => !parts.some(isHtml)) ?? plains[0] ?? [];
      const htmls = forms.map(({ html }) => html);
      return { plain, html: htmls.findLast((parts) => parts.some(isHtml) && !this.isBlank(parts)) ?? plain };
    });
    return { plain: chosen.flatMap(({ plain }) => plain), html: chosen.flatMap(({ html }) => html) };
  }

  /** Templates leave one form of a message empty, or nearly so. */
  private isBlank(parts: Part[]): boolean {
    return parts.every((part) => {
      if (part.end - part.bodyStart > MAX_BLANK) return false;
      const hasPicture = isHtml(part) && /<img\b/i.test(this.textOf(part));
      return !hasPicture && this.readable(part).trim() === '';
    });
  }
}

function lettersOf(text: string): string {
  return text.replace(/[^\p{L}\p{N}]+/gu, '');
}

function preformatted(text: string): string {
  return `<pre style="white-space: pre-wrap">${escapeHtml(text)}</pre>`;
}

function isHtml(part: Part): boolean {
  return part.type === 'text/html';
}

const ENDING = /\.([a-z\d]{1,8})$/i;

/** An attachment's name. One without an ending gets the usual one of its MIME type. */
export function nameWithEnding({ name, part }: AttachedPart): string {
  if (ENDING.test(name) || part.type === 'text/plain') return name;
  const ending = libmime().detectExtension(part.type);
  return ending === 'bin' || ending === 'txt' ? name : `${name}.${ending}`;
}

/** The ending of that name in lower case, such as `pdf`. Without one, it is its MIME type. */
export function fileTypeOf(attached: AttachedPart): string {
  return ENDING.exec(nameWithEnding(attached))?.[1].toLowerCase() ?? attached.part.type;
}
