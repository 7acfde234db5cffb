/** Outlook's `winmail.dat`, as MS-OXTNEF describes it: a message's text and files, as a list of attributes. */
import { libmime } from '../../../../base/packages';
import { decodeCodePage } from '../../head/charsets';
import type { Part } from '../parts';
import { Cursor, GUID_BYTES, type Property, readProperties, TYPES } from './mapi-properties';
import { decompressRtf, rtfToText } from './rtf';

const SIGNATURE = Buffer.of(0x78, 0x9f, 0x3e, 0x22);

/** The low halves of the attributes' ids. The high half repeats the type, which writers do not agree on. */
const ATTRIBUTES = {
  text: 0x800c,
  fileData: 0x800f,
  fileName: 0x8010,
  nextFile: 0x9002,
  messageProperties: 0x9003,
  fileProperties: 0x9005,
  codePage: 0x9007,
};

const PROPERTIES = {
  text: 0x1000,
  richText: 0x1009,
  html: 0x1013,
  displayName: 0x3001,
  fileData: 0x3701,
  fileName: 0x3704,
  longFileName: 0x3707,
  mimeType: 0x370e,
  contentId: 0x3712,
  htmlCodePage: 0x3fde,
};

type Properties = Map<number, Property>;

interface Stream {
  codePage: number;
  message: Properties;
  files: Properties[];
  damaged: boolean;
}

export function isTnef(data: Buffer): boolean {
  return data.subarray(0, SIGNATURE.length).equals(SIGNATURE);
}

function readAttribute(stream: Stream, id: number, value: Buffer): void {
  const { message, files } = stream;
  if (id === ATTRIBUTES.nextFile) files.push(new Map());
  const file = files.at(-1);
  if (id === ATTRIBUTES.codePage) stream.codePage = value.readUInt32LE();
  else if (id === ATTRIBUTES.text) message.set(PROPERTIES.text, { type: TYPES.bytesText, value });
  else if (id === ATTRIBUTES.messageProperties) readProperties(value, message);
  else if (id === ATTRIBUTES.fileName) file?.set(PROPERTIES.fileName, { type: TYPES.bytesText, value });
  else if (id === ATTRIBUTES.fileData) file?.set(PROPERTIES.fileData, { type: TYPES.binary, value });
  else if (id === ATTRIBUTES.fileProperties && file) readProperties(value, file);
}

/** Whether `action` got to its end. Any other failure than running out of data is passed on. */
function fits(action: () => void): boolean {
  try {
    action();
    return true;
  } catch (error) {
    if (error instanceof RangeError) return false;
    throw error;
  }
}

function readStream(data: Buffer): Stream {
  const stream: Stream = { codePage: 1252, message: new Map(), files: [], damaged: false };
  const cursor = new Cursor(data);
  const isWhole = fits(() => {
    cursor.take(SIGNATURE.length + 2);
    // An attribute is a level, an id, a length, the value and a checksum. Some gateways add a line break at the end.
    while (cursor.left > 2) {
      cursor.take(1);
      const id = cursor.number(4) & 0xffff;
      const value = cursor.take(cursor.number(4));
      if (!fits(() => readAttribute(stream, id, value))) stream.damaged = true;
      cursor.take(2);
    }
  });
  return { ...stream, damaged: stream.damaged || !isWhole };
}

function textOf(property: Property | undefined, codePage: number): string {
  if (!property) return '';
  const { type, value } = property;
  const text = type === TYPES.unicodeText ? value.toString('utf16le') : decodeCodePage(value, codePage);
  return text.replaceAll('\0', '');
}

function bodyOf(container: Part, { message, codePage }: Stream): Part[] {
  const stated = message.get(PROPERTIES.htmlCodePage)?.value;
  const htmlCodePage = stated?.length === 4 ? stated.readUInt32LE() : codePage;
  const html = textOf(message.get(PROPERTIES.html), htmlCodePage);
  if (html) return [container.unpackedText(html, 'text/html')];
  const richText = message.get(PROPERTIES.richText)?.value;
  const text =
    textOf(message.get(PROPERTIES.text), codePage) || (richText && rtfToText(decompressRtf(richText)));
  return text?.trim() ? [container.unpackedText(text)] : [];
}

function fileOf(container: Part, file: Properties, codePage: number): Part[] {
  const text = (id: number): string => textOf(file.get(id), codePage);
  const name = text(PROPERTIES.longFileName) || text(PROPERTIES.fileName) || text(PROPERTIES.displayName);
  const data = file.get(PROPERTIES.fileData);
  if (!data) {
    container.note(`Its winmail.dat names ${name || 'a file'}, but does not hold it.`);
    return [];
  }
  // An object starts with the id of its interface. An attached message is then a TNEF stream of its own.
  const content = data.type === TYPES.object ? data.value.subarray(GUID_BYTES) : data.value;
  const type = isTnef(content)
    ? 'application/ms-tnef'
    : text(PROPERTIES.mimeType) || libmime().detectMimeType(name);
  return [container.unpackedFile(content, { name, type, contentId: text(PROPERTIES.contentId) })];
}

/** The message's text, if the stream has it, and then its files. */
export function unpackTnef(container: Part, data: Buffer): Part[] {
  const stream = readStream(data);
  if (stream.damaged) container.note('Its winmail.dat is damaged, so some of its files may be missing.');
  return [
    ...bodyOf(container, stream),
    ...stream.files.flatMap((file) => fileOf(container, file, stream.codePage)),
  ];
}
