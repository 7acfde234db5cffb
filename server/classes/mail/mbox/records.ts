import type { Work } from '../../../base/work';
import { sliceBytes } from '../../../storage/bytes';
import type { Output } from '../../../storage/output';
import { type Convention, conventionOf, flagsOf, writeFlags } from '../facts/flags';
import { labelsOf } from '../facts/labels';
import { quickFields } from '../facts/quick-fields';
import { Head, rawOf } from '../head/head';
import { CHUNK, CR, LF, lineChunks } from '../mime/lines';
import { escapeFrom } from '../mime/transfer';
import type { Letter } from './letter';
import { restate } from './measures';
import { escapeHead, isStrict } from './separator';

/** The ways of the folder that a message is written into. A new folder has none, and takes the message's. */
export interface Ways {
  lineBreak?: string;
  convention?: Convention;
}

/** These speak of the folder that the message came from. */
const FOLDER_FIELDS = /^x-(imap|imapbase|uid)$/;
const ALL_FLAGS = 31;

function headFor({ part }: Letter, { convention }: Ways): Head {
  const head = part.head.clone();
  head.delete(FOLDER_FIELDS);
  const fields = quickFields(part.rawHead);
  const flags = flagsOf(fields, labelsOf(fields)) & ALL_FLAGS;
  const own = conventionOf(fields);
  if (convention && own && own !== convention) writeFlags(head, convention, ~flags & ALL_FLAGS, flags);
  return head;
}

function* bodyOf({ part }: Letter, from: string, to: string): Generator<Buffer, void> {
  const { origin, bodyStart, end } = part;
  const body = sliceBytes(origin.bytes, bodyStart, end);
  // Line ends in a binary part are data.
  const converts =
    from !== to && !/^content-transfer-encoding:\s*binary/im.test(body.read(0, CHUNK).toString('latin1'));
  let last: number | undefined;
  for (const chunk of escapeFrom(lineChunks(body), origin.escaped)) {
    const written = converts ? Buffer.from(chunk.toString('latin1').replace(/\r?\n/g, to), 'latin1') : chunk;
    last = written.at(-1);
    yield written;
  }
  if (last !== undefined && last !== (to === '\r' ? CR : LF)) yield Buffer.from(to);
}

/** Writes a message as a record of an mbox file: a separator that all programs know, escaped lines, a blank line. */
function* writeRecord(letter: Letter, ways: Ways, output: Output): Work {
  const { separator, part } = letter;
  const own = /\r?\n/.exec(part.rawHead || separator)?.[0] ?? '\n';
  const lineBreak = ways.lineBreak ?? own;
  const head = headFor(letter, ways);
  restate(head, bodyOf(letter, own, lineBreak), lineBreak);
  const fields = escapeHead(rawOf(head.lines));
  const line = isStrict(separator)
    ? separator
    : Head.read({ read: () => part.rawHead, separator: () => separator }).createFromLine();
  const opening = [line, fields].filter(Boolean).map((text) => (text.endsWith('\n') ? text : `${text}\n`));
  yield* output.write(Buffer.from(`${opening.join('')}\n`.replace(/\r?\n/g, lineBreak), 'latin1'));
  for (const chunk of bodyOf(letter, own, lineBreak)) {
    yield* output.write(chunk);
    yield;
  }
  yield* output.write(lineBreak);
}

/** Messages, with their number where it is known beforehand. */
export interface Letters extends Iterable<Letter> {
  readonly length?: number;
}

/** Gives where each record ends. */
export function* writeRecords(letters: Letters, ways: Ways, output: Output): Work<number[]> {
  const ends: number[] = [];
  for (const letter of letters) {
    yield* writeRecord(letter, ways, output);
    ends.push(output.size);
    yield letters.length && ends.length / letters.length;
  }
  return ends;
}
