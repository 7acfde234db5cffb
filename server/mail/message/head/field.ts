import { inspect } from 'node:util';
import { TieError } from '../../../base/errors';
import { libmime } from '../../../base/packages';
import { type Address, formatAddress, parseAddresses } from './addresses';
import { parseAttributes, withAttribute } from './attributes';
import { decodeRaw, encodeRaw } from './charsets';
import { formatMailDate, parseMailDate } from './dates';
import { unfold } from './raw-fields';
import { quote, stripComments } from './tokens';
import { asTyped, decodeWords, encodeWords } from './words';

/** What a field's body can be made from. The items of a list are joined by commas. */
export type FieldValue = string | number | Date | Address | Field | readonly (string | Address)[];

const ADDRESSES =
  /^(resent-)?(from|sender|to|cc|bcc|reply-to)$|^(mail-followup-to|disposition-notification-to)$/;
const STRUCTURED =
  /^((resent-)?(date|message-id)|received|references|in-reply-to|return-path|delivered-to|mime-version|lines|(x-)?status|content-(?!description).*|list-.*)$/;
const CAPITALS = /^(id|mime|dkim|spf|arc|md5|uid|imap|gm|ml|swe)$/;
const WIDTH = 78;

/** Breaks before blanks only, so that unfolding gives the text back. */
function fold(line: string, width: number, lineBreak: string): string {
  const lines = [''];
  for (const [index, word] of line.split(/(?<=\S)(?= +\S)/).entries()) {
    if (index > 1 && lines[lines.length - 1].length + word.length > width) lines.push(word);
    else lines[lines.length - 1] += word;
  }
  return lines.join(lineBreak) + lineBreak;
}

function bodyFor(name: string, value: FieldValue): string {
  if (value instanceof Field) return value.body;
  if (value instanceof Date) return formatMailDate(value);
  if (typeof value === 'number') return String(value);
  if (typeof value !== 'string') {
    const items = 'address' in value ? [value] : value;
    return items
      .map((item) => (typeof item === 'string' ? bodyFor(name, item) : formatAddress(item)))
      .join(', ');
  }
  const text = oneLine(value);
  if (!/[^\0-\x7f]/.test(text)) return text;
  if (ADDRESSES.test(name)) return bodyFor(name, parseAddresses(text));
  return STRUCTURED.test(name) ? text : encodeWords(text);
}

/** So that no value can start a field of its own. */
function oneLine(text: string): string {
  return text.replace(/[\0\r\n]+[ \t]*/g, ' ').trim();
}

/** One field of a head. One that was read prints byte for byte until it is changed. */
export class Field {
  /** As it is written. Empty for a line that is not a field. */
  name = '';
  lowerName = '';
  /** @internal Its bytes, a character each, with its line break. */
  raw = '';
  /** @internal What its head thinks that raw bytes beyond ASCII are in, and wants to hear of changes. */
  owner?: { charset(): string | undefined; changed(): void };

  /** `new Field('Subject', 'Hello')`, or `new Field('Subject: Hello')`. */
  constructor(name: string, value?: FieldValue) {
    if (name === '' && value === undefined) return;
    const colon = value === undefined ? name.indexOf(':') : name.length;
    this.name = name.slice(0, Math.max(0, colon)).trim();
    this.lowerName = this.name.toLowerCase();
    if (!/^[!-9;-~]+( [!-9;-~]+)*$/.test(this.name) || /^from /.test(this.lowerName)) {
      throw new TieError(
        `${JSON.stringify(name)} is not a field: it needs a name of ASCII letters, then a colon.`,
      );
    }
    this.write(bodyFor(this.lowerName, value ?? name.slice(colon + 1)));
  }

  /** @internal From text as a person typed it, in which nothing is encoded yet. */
  static typed(name: string, text: string): Field {
    const field = new Field(name, text);
    return field.structured ? field : new Field(name, asTyped(oneLine(text)));
  }

  /** @internal */
  static read(raw: string): Field {
    const field = new Field('');
    field.raw = raw;
    field.name = /^[!-9;-~][ -9;-~\t]{0,200}(?=:)/.exec(raw)?.[0].trimEnd() ?? '';
    field.lowerName = field.name.toLowerCase();
    return field;
  }

  /** Such as `Content-Type` and `Message-ID`. */
  get wellFormedName(): string {
    return this.lowerName.replace(/[a-z\d]+/g, (word) =>
      CAPITALS.test(word) ? word.toUpperCase() : word[0].toUpperCase() + word.slice(1),
    );
  }

  /** Whether brackets in it are comments. */
  get structured(): boolean {
    return ADDRESSES.test(this.lowerName) || STRUCTURED.test(this.lowerName);
  }

  /** All after the colon, with its line breaks. */
  get foldedBody(): string {
    const raw = this.raw.slice(this.name ? this.raw.indexOf(':') + 1 : 0);
    // eslint-disable-next-line no-control-regex
    return /[\x1b\x80-\xff]/.test(raw) ? decodeRaw(raw, this.owner?.charset()) : raw;
  }

  /** On one line, with encoded words as they are. */
  get body(): string {
    return unfold(this.foldedBody);
  }

  get decoded(): string {
    return decodeWords(this.body);
  }

  /** The body without comments, if the field is structured. */
  get stripped(): string {
    return this.structured ? stripComments(this.body) : this.body;
  }

  /** What stands before the first semicolon of a structured field; all of any other. */
  get value(): string {
    return this.structured ? this.body.split(';', 1)[0].trim() : this.body;
  }

  /** What stands after it. */
  get parameters(): string {
    return this.structured ? this.body.replace(/^[^;]*;?/, '').trim() : '';
  }

  /** Decoded, by their names in lower case. */
  get attributes(): Map<string, string> {
    return parseAttributes(this.body);
  }

  attribute(name: string): string | undefined {
    return this.attributes.get(name.toLowerCase());
  }

  /** Without a value, removes it. */
  setAttribute(name: string, value?: string): void {
    if (!/^[\w-]+$/.test(name))
      throw new TieError(`${JSON.stringify(name)} cannot be the name of an attribute.`);
    let written: string | undefined;
    if (value !== undefined && /[^ -~]/.test(value))
      written = libmime()
        .buildHeaderValue({ value: '', params: { [name]: oneLine(value) } })
        .replace(/^;\s*/, '');
    else if (value !== undefined) written = `${name}=${quote(value)}`;
    this.write(withAttribute(this.body, name, written));
    this.owner?.changed();
  }

  get addresses(): Address[] {
    return parseAddresses(this.body);
  }

  get integer(): number | undefined {
    const text = stripComments(this.body);
    return /^[-+]?\d+$/.test(text) ? Number(text) : undefined;
  }

  get date(): Date | undefined {
    const time = parseMailDate(this.body);
    return Number.isNaN(time) ? undefined : new Date(time);
  }

  /** `Wed, 28 Aug 2002 10:40:25 +0200`. `offset` is in minutes east of Greenwich, and local unless given. */
  static formatDate(date: Date, offset?: number): string {
    return formatMailDate(date, offset);
  }

  /** The whole field, folded anew. */
  fold(width = WIDTH): string {
    return fold(`${this.name}: ${this.body}`.trimEnd(), width, '\n');
  }

  clone(): Field {
    return Field.read(this.raw);
  }

  /** The whole field, as it is written. */
  toString(): string {
    return decodeRaw(this.raw, this.owner?.charset());
  }

  /** In a template or beside a string, a field is its body on one line. */
  [Symbol.toPrimitive](): string {
    return this.body;
  }

  /** @internal */
  [inspect.custom](): string {
    return `Field ${inspect(`${this.name}: ${this.decoded}`)}`;
  }

  private write(body: string): void {
    const line = encodeRaw(`${this.name}: ${oneLine(body)}`.trimEnd());
    this.raw = fold(line, WIDTH, this.raw.endsWith('\r\n') ? '\r\n' : '\n');
  }
}
