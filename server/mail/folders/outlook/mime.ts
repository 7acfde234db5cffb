/** Outlook keeps a message as a set of properties. This writes those as MIME, which all else reads. */
import { createHash } from 'node:crypto';
import { messageOf } from '../../../base/errors';
import { libmime } from '../../../base/packages';
import { bytesOf, readAll } from '../../../storage/bytes';
import { MAX_CONVERTED, MAX_DEPTH } from '../../limits';
import type { Address } from '../../message/head/addresses';
import { formatMailDate } from '../../message/head/dates';
import { Field, type FieldValue } from '../../message/head/field';
import { conversationIdOf } from '../../message/head/ids';
import { Head, rawOf } from '../../message/head/head';
import { asBase64 } from '../../message/mime/base64-bytes';
import { decompressRtf, htmlInRtf, rtfToText } from '../../message/mime/packed/rtf';
import { FLAGS } from '../../summary/flags';

export interface OutlookAttachment {
  name: string;
  type?: string;
  contentId?: string;
  /** It throws if the attachment cannot be read. */
  read(): Buffer | OutlookMessage;
}

export interface OutlookMessage {
  /** The head that it had when it came from the internet. */
  head?: string;
  subject?: string;
  from?: Address;
  recipients: (Address & { field: 'To' | 'Cc' | 'Bcc' })[];
  date?: Date;
  id?: string;
  inReplyTo?: string;
  references?: string;
  /** Its first 22 bytes are the same in all messages of a conversation. */
  conversationIndex?: Buffer;
  text?: string;
  html?: string;
  compressedRtf?: Buffer;
  attachments: OutlookAttachment[];
  /** The properties PidTagMessageFlags, PidTagFlagStatus and PidTagLastVerbExecuted. */
  state: { messageFlags?: number; flagStatus?: number; lastVerb?: number };
}

/** What a worker gives for a message. */
export interface ConvertedMessage {
  content: Uint8Array;
  flags: number;
  /** What is missing from it. */
  failure?: string;
}

const READ = 1;
const UNSENT = 8;
const FLAGGED = 2;
const REPLY_VERBS = [102, 103];
/** These describe a body that Outlook has taken apart. */
const BODY_FIELDS = /^(content-(type|transfer-encoding|length|disposition)|mime-version|lines)$/;

function flagsOf({ messageFlags = READ, flagStatus, lastVerb = 0 }: OutlookMessage['state']): number {
  let flags = messageFlags & READ ? FLAGS.read : 0;
  if (messageFlags & UNSENT) flags |= FLAGS.draft;
  if (flagStatus === FLAGGED) flags |= FLAGS.flagged;
  return REPLY_VERBS.includes(lastVerb) ? flags | FLAGS.answered : flags;
}

/** An address inside Exchange, such as `/O=FIRM/CN=ANN`, is of no use outside, so the name stands alone. */
function usable({ name, address }: Address): Address {
  const isInternet = /^[^\s<>"]+@[^\s<>"]+$/.test(address);
  return {
    name: name === address && isInternet ? undefined : name || (isInternet ? undefined : address),
    address: isInternet ? address : '',
  };
}

function headOf(message: OutlookMessage): Head {
  const given = (message.head ?? '')
    .replace(/\r\n?/g, '\n')
    .trimStart()
    .replace(/^Microsoft Mail Internet Headers.*\n/, '');
  const lines = new Head(`${given}\n`).lines.filter(
    ({ name, lowerName }) => name && !BODY_FIELDS.test(lowerName),
  );
  const head = Head.read(rawOf(lines));
  const addMissing = (name: string, value: FieldValue | undefined): void => {
    if (value && !head.get(name, 0)?.body) head.set(name, value);
  };
  const from = message.from && usable(message.from);
  if (from?.name ?? from?.address) addMissing('From', from);
  for (const field of ['To', 'Cc', 'Bcc']) {
    const addresses = message.recipients.filter((one) => one.field === field).map(usable);
    if (addresses.length) addMissing(field, addresses);
  }
  if (message.subject) addMissing('Subject', Field.typed('Subject', message.subject));
  if (message.date && message.date.getTime() > 0) addMissing('Date', formatMailDate(message.date, 0));
  addMissing('Message-ID', message.id);
  addMissing('In-Reply-To', message.inReplyTo);
  addMissing('References', message.references ?? conversationReference(message));
  return head;
}

/** A head that came with the message is not added to. */
function conversationReference({ conversationIndex, head }: OutlookMessage): string | undefined {
  const id = !head && conversationIndex && conversationIdOf(conversationIndex);
  return id ? `<${id}>` : undefined;
}

function base64Lines(content: Buffer): Buffer {
  return readAll(asBase64(bytesOf(content)));
}

function textPart(type: string, text: string): Buffer {
  const lines = text.replaceAll('\0', '').replace(/\r\n?/g, '\n');
  const fitsLines = lines.split('\n').every((line) => Buffer.byteLength(line) < 998);
  const head = `Content-Type: ${type}; charset=utf-8\nContent-Transfer-Encoding: ${fitsLines ? '8bit' : 'base64'}\n\n`;
  return Buffer.concat([Buffer.from(head), fitsLines ? Buffer.from(lines) : base64Lines(Buffer.from(lines))]);
}

/** The boundary comes from the content, so that no part holds it and a message always converts to the same bytes. */
function multipart(subtype: string, parts: Buffer[]): Buffer {
  if (parts.length === 1) return parts[0];
  const hash = createHash('sha1');
  for (const part of parts) hash.update(part);
  const boundary = `=_${hash.digest('hex').slice(0, 24)}`;
  return Buffer.concat([
    Buffer.from(`Content-Type: multipart/${subtype}; boundary="${boundary}"\n`),
    ...parts.flatMap((part) => [Buffer.from(`\n--${boundary}\n`), part]),
    Buffer.from(`\n--${boundary}--\n`),
  ]);
}

class MimeWriter {
  readonly failures: string[] = [];
  private size = 0;

  message(message: OutlookMessage, depth = 0): Buffer {
    if (depth > MAX_DEPTH) throw new Error(`its messages are nested more than ${MAX_DEPTH} deep`);
    const rtf = message.compressedRtf && decompressRtf(message.compressedRtf);
    const html = message.html || (rtf && htmlInRtf(rtf));
    const text = message.text || (rtf && !html ? rtfToText(rtf) : '');
    const isEmbedded = ({ contentId }: OutlookAttachment): boolean =>
      Boolean(contentId && html?.includes(`cid:${contentId}`));
    const embedded = message.attachments.filter(isEmbedded).map((one) => this.attachment(one, true, depth));
    const files = message.attachments
      .filter((one) => !isEmbedded(one))
      .map((one) => this.attachment(one, false, depth));
    const forms = text || !html ? [textPart('text/plain', text)] : [];
    if (html) forms.push(multipart('related', [textPart('text/html', html), ...embedded]));
    const head = Buffer.from(`${rawOf(headOf(message).lines)}MIME-Version: 1.0\n`, 'latin1');
    return Buffer.concat([head, multipart('mixed', [multipart('alternative', forms), ...files])]);
  }

  private attachment(attachment: OutlookAttachment, isEmbedded: boolean, depth: number): Buffer {
    try {
      const content = attachment.read();
      if (!Buffer.isBuffer(content)) {
        const head = partHead(
          'message/rfc822',
          'attachment',
          `${attachment.name || content.subject || 'message'}.eml`,
        );
        return Buffer.concat([head.print(), this.message(content, depth + 1)]);
      }
      this.size += content.length;
      if (this.size > MAX_CONVERTED) throw new Error(`the message has more than ${MAX_CONVERTED >> 20} MB`);
      const head = partHead(typeOf(attachment), isEmbedded ? 'inline' : 'attachment', attachment.name);
      if (attachment.contentId) head.add('Content-ID', `<${attachment.contentId}>`);
      head.add('Content-Transfer-Encoding', 'base64');
      return Buffer.concat([head.print(), base64Lines(content)]);
    } catch (error) {
      const failure = `The attachment "${attachment.name}" cannot be read: ${messageOf(error)}.`;
      this.failures.push(failure);
      return textPart('text/plain', `[${failure}]\n`);
    }
  }
}

/** A type that stands for parts cannot be given to a file in base64. */
function typeOf({ type = '', name }: OutlookAttachment): string {
  return /^(?!multipart\/)[\w.+-]+\/[\w.+-]+$/i.test(type) ? type : libmime().detectMimeType(name);
}

function partHead(type: string, disposition: string, name: string): Head {
  const head = Head.build({ 'Content-Type': type });
  const field = head.add('Content-Disposition', disposition);
  if (name) field.setAttribute('filename', name);
  return head;
}

export function convertToMime(message: OutlookMessage): ConvertedMessage {
  const writer = new MimeWriter();
  // A small Buffer is a view of a larger pool, all of which would be sent to the server.
  const content = new Uint8Array(writer.message(message));
  return { content, flags: flagsOf(message.state), failure: writer.failures.join(' ') || undefined };
}
