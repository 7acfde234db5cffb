/** The text of Outlook's rich text, which comes compressed as MS-OXRTFCP describes. */
import { MAX_TEXT } from '../../../limits';
import { decodeCodePage } from '../../head/charsets';

/** What the window of the compression holds at the start, as the format fixes it. */
const PRELOADED =
  '{\\rtf1\\ansi\\mac\\deff0\\deftab720{\\fonttbl;}{\\f0\\fnil \\froman \\fswiss \\fmodern \\fscript ' +
  '\\fdecor MS Sans SerifSymbolArialTimes New RomanCourier{\\colortbl\\red0\\green0\\blue0\r\n' +
  '\\par \\pard\\plain\\f0\\fs20\\b\\i\\u\\tab\\tx';
const WINDOW = 4096;
const HEADER = 16;

export function decompressRtf(data: Buffer): Buffer {
  if (data.length < HEADER) return Buffer.alloc(0);
  const size = Math.min(data.readUInt32LE(4), MAX_TEXT);
  if (data.toString('latin1', 8, 12) !== 'LZFu') return data.subarray(HEADER, HEADER + size);
  const output = Buffer.alloc(PRELOADED.length + size);
  let written = output.write(PRELOADED, 'latin1');
  // Each control byte says of the next eight items whether they are bytes, or references to earlier output.
  let control = 1;
  for (let at = HEADER; at < data.length && written < output.length; control >>= 1) {
    if (control === 1) control = data[at++] | 0x100;
    if ((control & 1) === 0) {
      output[written++] = data[at++];
      continue;
    }
    const reference = (data[at] << 8) | data[at + 1];
    const distance = (written - (reference >> 4)) & (WINDOW - 1);
    if (distance === 0) break;
    at += 2;
    const end = Math.min(output.length, written + (reference & 15) + 2);
    for (; written < end; written++) output[written] = output[written - distance];
  }
  return output.subarray(PRELOADED.length, written);
}

const TOKEN = /\\([a-z]+)(-?\d+)? ?|\\'([\da-f]{2})|\\([^])|([{}])|[\r\n]+|([^\\{}\r\n]+)/gi;

/** Groups that hold no text for the reader. Any group that starts with `\*` is one too. */
const HIDDEN = new Set(['*', 'fonttbl', 'colortbl', 'stylesheet', 'info', 'pict', 'object', 'pntext']);

const CHARACTERS = new Map(
  Object.entries({
    ...{
      par: '\n',
      line: '\n',
      row: '\n',
      '\n': '\n',
      '\r': '\n',
      tab: '\t',
      cell: '\t',
      '~': '\u00a0',
      _: '-',
    },
    ...{ emdash: '—', endash: '–', bullet: '•', lquote: '‘', rquote: '’', ldblquote: '“', rdblquote: '”' },
  }),
);

/** The code pages of the character sets that a font may name. */
const FONT_CODE_PAGES: Record<number, number> = {
  ...{ 128: 932, 129: 949, 134: 936, 136: 950, 161: 1253, 162: 1254, 163: 1258 },
  ...{ 177: 1255, 178: 1256, 186: 1257, 204: 1251, 222: 874, 238: 1250 },
};

interface Group {
  hidden: boolean;
  /** It is there only for readers of rich text, and is no part of the wrapped HTML. */
  notInHtml?: boolean;
  font: number;
  /** How many characters follow each Unicode character, for readers that do not know it. */
  substitutes: number;
}

export function rtfToText(rtf: Buffer): string {
  return readRtf(rtf, false);
}

/** The HTML that Outlook has wrapped in rich text, as MS-OXRTFEX describes. Undefined for other rich text. */
export function htmlInRtf(rtf: Buffer): string | undefined {
  return rtf.subarray(0, 200).includes('\\fromhtml1') ? readRtf(rtf, true) : undefined;
}

function readRtf(rtf: Buffer, asHtml: boolean): string {
  const outer: Group[] = [];
  const fontCodePages = new Map<number, number | undefined>();
  let group: Group = { hidden: false, font: 0, substitutes: 1 };
  let codePage = 1252;
  let toSkip = 0;
  let text = '';
  /** Bytes that wait to be decoded together, as a character may take two. */
  let pending = '';
  const flush = (): void => {
    if (pending)
      text += decodeCodePage(Buffer.from(pending, 'latin1'), fontCodePages.get(group.font) ?? codePage);
    pending = '';
  };
  const obey = (word: string, value: number): void => {
    if (HIDDEN.has(word)) group.hidden = true;
    else if (asHtml && word === 'htmltag') group.hidden = false;
    else if (asHtml && word === 'htmlrtf') group.notInHtml = value !== 0;
    else if (word === 'ansicpg') codePage = value;
    else if (word === 'f') group.font = value;
    else if (word === 'fcharset') fontCodePages.set(group.font, FONT_CODE_PAGES[value]);
    else if (word === 'uc') group.substitutes = value;
    else if (!group.hidden && !group.notInHtml)
      text += word === 'u' ? String.fromCharCode(value) : (CHARACTERS.get(word) ?? '');
    toSkip = word === 'u' ? group.substitutes : 0;
  };
  for (const token of rtf.toString('latin1').matchAll(TOKEN)) {
    const [, word, value, hex, symbol, brace, plain] = token as (string | undefined)[];
    const escaped = symbol && '\\{}'.includes(symbol) ? symbol : undefined;
    const bytes = hex ? String.fromCharCode(parseInt(hex, 16)) : (escaped ?? plain);
    if (bytes !== undefined) {
      if (!group.hidden && !group.notInHtml) pending += bytes.slice(toSkip);
      toSkip = Math.max(0, toSkip - bytes.length);
    } else if (brace ?? word ?? symbol) {
      flush();
      if (brace === '{') outer.push({ ...group });
      else if (brace === '}') group = outer.pop() ?? group;
      else obey(word ?? symbol ?? '', Number(value));
    }
  }
  flush();
  return text.replaceAll('\0', '');
}
