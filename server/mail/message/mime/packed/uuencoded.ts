/** Files that stand uuencoded in a message's text, as they did before MIME and still do from scripts. */
import { libmime } from '../../../../base/packages';
import { bytesOf, sliceBytes } from '../../../../storage/bytes';
import { decodeRaw } from '../../head/charsets';
import { lineChunks } from '../lines';
import type { Part } from '../parts';
import { decodeBody, gather } from '../transfer';

const BEGIN = /^begin [0-7]{3,4} (\S.*?)\r?\n/gm;
/** The first character of a line gives its length. Blanks at its end are often lost on the way. */
const LINE = /(?:[ -M`][ -`]{0,64})?\r?\n/y;
const END = /end[ \t]*\r?(?:\n|$)/y;

/** The fast path: it looks at the stored bytes, where a `begin` line shows unless they are in base64. */
export function mayHoldUuencoded({ origin, bodyStart, end, encoding }: Part): boolean {
  if (/^(x-)?uue/.test(encoding)) return false;
  for (const chunk of lineChunks(sliceBytes(origin.bytes, bodyStart, end))) {
    for (let at = chunk.indexOf('begin '); at >= 0; at = chunk.indexOf('begin ', at + 1)) {
      if (/^begin [0-7]{3}/.test(chunk.toString('latin1', at, at + 9))) return true;
    }
  }
  return false;
}

/** Where the lines of data from `start` on stop, and where their `end` line does. Undefined without such a line. */
function endOfData(text: string, start: number): { data: number; end: number } | undefined {
  let data = start;
  for (LINE.lastIndex = start; LINE.test(text);) data = LINE.lastIndex;
  END.lastIndex = data;
  return data > start && END.test(text) ? { data, end: END.lastIndex } : undefined;
}

/** The text without its files, and then the files. Undefined if it has none. */
export function unpackUuencoded(container: Part, content: Buffer): Part[] | undefined {
  const text = content.toString('latin1');
  const charset = container.attributes.get('charset');
  const files: Part[] = [];
  let rest = '';
  let from = 0;
  for (const { 0: line, 1: rawName, index } of text.matchAll(BEGIN)) {
    const start = index + line.length;
    const ends = endOfData(text, start);
    if (!ends) continue;
    const name = decodeRaw(rawName, charset);
    const data = gather(decodeBody(bytesOf(content.subarray(start, ends.data)), 'x-uuencode', false));
    files.push(container.unpackedFile(data, { name, type: libmime().detectMimeType(name) }));
    rest += text.slice(from, index);
    from = ends.end;
  }
  if (files.length === 0) return undefined;
  const type = container.head.peek('content-type').at(0)?.raw ?? '';
  const head = type && !type.endsWith('\n') ? `${type}\n` : type;
  return [container.unpacked(Buffer.from(`${head}\n${rest}${text.slice(from)}`, 'latin1')), ...files];
}
