/** Reads an Outlook `.msg` file. It runs in a process of its own, since a damaged file can make its library loop. */
import fs from 'node:fs';
import MsgReader, { type FieldsData } from '@kenjiuno/msgreader';
import { TieError } from '../../../base/errors';
import { iconv } from '../../../base/packages';
import { MAX_CONVERTED } from '../../limits';
import { decodeCodePage } from '../../message/head/charsets';
import { type ConvertedMessage, convertToMime, type OutlookMessage } from './mime';

const SIGNATURE = 'd0cf11e0a1b11ae1';
const FIELDS = { to: 'To', cc: 'Cc', bcc: 'Bcc' } as const;
const PROPERTIES = {
  conversationIndex: 0x71,
  references: 0x1039,
  inReplyTo: 0x1042,
  lastVerb: 0x1081,
  flagStatus: 0x1090,
};
const UNICODE = 0x1f;
/** Text that is not Unicode is in the code page of Windows, which is not always that in which it was sent. */
const WINDOWS_CODE_PAGES: Record<number, number> = {
  ...{ 50220: 932, 50221: 932, 50222: 932, 51932: 932, 51949: 949, 52936: 936, 54936: 936 },
  ...{ 20127: 1252, 28591: 1252, 28605: 1252, 28592: 1250, 20866: 1251, 21866: 1251, 28595: 1251 },
  ...{ 28597: 1253, 28599: 1254, 28598: 1255, 38598: 1255, 28596: 1256, 28594: 1257, 65001: 1252 },
};

/** The library keeps no value of a property that it has no name for. */
type RawProperties = Map<FieldsData, Map<number, { type: number; value: Buffer }>>;

function parse(
  file: Buffer,
  ansiEncoding?: string,
): { reader: MsgReader; fields: FieldsData; raw: RawProperties } {
  const reader = new MsgReader(new DataView(file.buffer, file.byteOffset, file.length));
  const raw: RawProperties = new Map();
  const wanted = Object.values(PROPERTIES);
  reader.parserConfig = {
    ansiEncoding,
    propertyObserver(fields, tag, value) {
      if (!value || !wanted.includes(tag >>> 16)) return;
      const own = raw.get(fields) ?? new Map<number, { type: number; value: Buffer }>();
      raw.set(fields, own.set(tag >>> 16, { type: tag & 0xffff, value: Buffer.from(value) }));
    },
  };
  const fields = reader.getFileData();
  if (fields.error) throw new Error(fields.error);
  return { reader, fields, raw };
}

function messageOf(fields: FieldsData, source: ReturnType<typeof parse>, fileSize: number): OutlookMessage {
  const property = (id: number) => source.raw.get(fields)?.get(id);
  const text = (id: number): string | undefined => {
    const found = property(id);
    return found?.value.toString(found.type === UNICODE ? 'utf16le' : 'latin1').replaceAll('\0', '');
  };
  const read = (attachment: FieldsData): Buffer | OutlookMessage => {
    if (attachment.innerMsgContentFields)
      return messageOf(attachment.innerMsgContentFields, source, fileSize);
    if (attachment.dataId === undefined) throw new Error('the file does not hold its content');
    if ((attachment.contentLength ?? 0) > fileSize) throw new Error('it is damaged');
    return Buffer.from(source.reader.getAttachment(attachment).content);
  };
  const time = fields.clientSubmitTime ?? fields.messageDeliveryTime ?? fields.creationTime;
  return {
    head: fields.headers,
    subject: fields.subject,
    from: {
      name: fields.senderName,
      address: fields.senderSmtpAddress ?? fields.sentRepresentingSmtpAddress ?? fields.senderEmail ?? '',
    },
    recipients: (fields.recipients ?? []).map(({ name, smtpAddress, email, recipType = 'to' }) => ({
      name,
      address: smtpAddress ?? email ?? '',
      field: FIELDS[recipType] ?? 'To',
    })),
    date: time === undefined ? undefined : new Date(time),
    id: fields.messageId,
    inReplyTo: text(PROPERTIES.inReplyTo),
    references: text(PROPERTIES.references),
    conversationIndex: property(PROPERTIES.conversationIndex)?.value,
    text: fields.body,
    html:
      fields.bodyHtml ??
      (fields.html && decodeCodePage(Buffer.from(fields.html), fields.internetCodepage ?? 1252)),
    compressedRtf: fields.compressedRtf && Buffer.from(fields.compressedRtf),
    attachments: (fields.attachments ?? []).map((attachment) => ({
      name: attachment.fileName ?? attachment.fileNameShort ?? attachment.name ?? '',
      type: attachment.attachMimeTag,
      contentId: attachment.pidContentId,
      read: () => read(attachment),
    })),
    state: {
      messageFlags: fields.messageFlags,
      flagStatus: property(PROPERTIES.flagStatus)?.value[0],
      lastVerb: property(PROPERTIES.lastVerb)?.value[0],
    },
  };
}

export function readMsg(path: string): ConvertedMessage {
  if (fs.statSync(path).size > MAX_CONVERTED)
    throw new TieError(`it has more than ${MAX_CONVERTED >> 20} MB`);
  const file = fs.readFileSync(path);
  if (file.toString('hex', 0, 8) !== SIGNATURE) throw new TieError('it is not an Outlook message');
  // Which code page its text is in is known only once it has been read.
  const { messageCodepage, internetCodepage = 1252, messageClass } = parse(file).fields;
  if (messageClass === undefined) throw new TieError('it is damaged, or not an Outlook message');
  const codePage = messageCodepage ?? WINDOWS_CODE_PAGES[internetCodepage] ?? internetCodepage;
  const source = parse(file, iconv().encodingExists(`cp${codePage}`) ? `cp${codePage}` : 'cp1252');
  return convertToMime(messageOf(source.fields, source, file.length));
}
