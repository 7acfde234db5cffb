import type { Work } from '../../base/work';
import { sliceBytes } from '../../storage/bytes';
import type { Output } from '../../storage/write/output';
import { updateLengthFields } from '../edit/length-fields';
import { escapeHead, isStrict } from '../message/from-line';
import { formatSeparatorDate } from '../message/head/dates';
import { Head, rawOf } from '../message/head/head';
import { CR, LF, lineChunks } from '../message/mime/lines';
import type { Part } from '../message/mime/parts';
import { escapeFrom } from '../message/mime/transfer';
import type { ParsedMessage, ParsedMessages } from '../message/parsed-message';
import type { FlagFormat } from '../summary/flags';
import { markedHead } from './marked-head';

/** The style of the folder that a message is written into. A new folder has none, and takes the first message's. */
export interface WriteStyle {
  lineBreak?: string;
  convention?: FlagFormat;
}

/** These speak of the folder that the message came from. */
const FOLDER_FIELDS = /^x-(imap|imapbase|uid)$/;

/** Line ends in such a part are data. */
function hasBinaryPart({ children, encoding }: Part): boolean {
  return children.length > 0 ? children.some(hasBinaryPart) : encoding === 'binary';
}

function* bodyOf({ part }: ParsedMessage, from: string, to: string): Generator<Buffer, void> {
  const { origin, bodyStart, end } = part;
  const body = sliceBytes(origin.bytes, bodyStart, end);
  const converts = from !== to && !hasBinaryPart(part);
  let last: number | undefined;
  for (const chunk of escapeFrom(lineChunks(body), origin.escaped)) {
    const written = converts ? Buffer.from(chunk.toString('latin1').replace(/\r?\n/g, to), 'latin1') : chunk;
    last = written.at(-1);
    yield written;
  }
  if (last !== undefined && last !== (to === '\r' ? CR : LF)) yield Buffer.from(to);
}

function lineBreakOf({ part, separator }: ParsedMessage): string {
  return /\r?\n/.exec(part.rawHead || separator)?.[0] ?? '\n';
}

function fromLineFor({ part, separator, arrival }: ParsedMessage): string {
  const line = Head.read({ read: () => part.rawHead, separator: () => separator }).createFromLine();
  if (Number.isNaN(arrival)) return line;
  return line.replace(/(?<=^From \S+ ).*/, formatSeparatorDate(new Date(arrival)));
}

/** Writes a message as a record of an mbox file: a separator that all programs know, escaped lines, a blank line. */
function* writeRecord(parsedMessage: ParsedMessage, style: WriteStyle, output: Output): Work {
  const { separator } = parsedMessage;
  const own = lineBreakOf(parsedMessage);
  const lineBreak = style.lineBreak ?? own;
  const head = markedHead(parsedMessage, style.convention);
  head.delete(FOLDER_FIELDS);
  updateLengthFields(head, bodyOf(parsedMessage, own, lineBreak), lineBreak);
  const fields = escapeHead(rawOf(head.lines));
  const line = isStrict(separator) ? separator : fromLineFor(parsedMessage);
  const opening = [line, fields].filter(Boolean).map((text) => (text.endsWith('\n') ? text : `${text}\n`));
  yield* output.write(Buffer.from(`${opening.join('')}\n`.replace(/\r?\n/g, lineBreak), 'latin1'));
  for (const chunk of bodyOf(parsedMessage, own, lineBreak)) {
    yield* output.write(chunk);
    yield;
  }
  yield* output.write(lineBreak);
}

/** Gives where each record ends. */
export function* writeRecords(
  parsedMessages: ParsedMessages,
  style: WriteStyle,
  output: Output,
): Work<number[]> {
  const ends: number[] = [];
  let { lineBreak } = style;
  for (const parsedMessage of parsedMessages) {
    lineBreak ??= lineBreakOf(parsedMessage);
    yield* writeRecord(parsedMessage, { ...style, lineBreak }, output);
    ends.push(output.size);
    yield parsedMessages.length && ends.length / parsedMessages.length;
  }
  return ends;
}
