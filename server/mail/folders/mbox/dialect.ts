import { TieError } from '../../../base/errors';
import { finish } from '../../../base/work';
import type { Bytes } from '../../../storage/bytes';
import { type Framing, withParsableLineEnds } from '../../message/framing';
import { isSeparator, mailFields, SEPARATOR_CONTEXT, separatorAt } from '../../message/from-line';
import { Part } from '../../message/mime/parts';
import { type FlagFormat, conventionOf } from '../../summary/flags';
import { readRecordStart } from '../../summary/record-start';
import { scanMessages } from './scan';
import { plainSearch } from './separator-search';

/** What a file's first bytes tell of it. It outlives a save, so that a folder keeps its ways. */
export interface MboxDialect {
  /** An `eml` file is one message, with no separator and no escaped lines. */
  kind: 'mbox' | 'eml';
  lineBreak: Framing['lineBreak'];
  convention: FlagFormat;
  /** Before it lie a byte order mark, blank lines and the folder data of an IMAP server. */
  start: number;
}

const SAMPLE = 64 << 10;
/** A larger file that starts as a folder does is one, whatever its name. */
const MAX_SINGLE = 64 << 20;
const PATCH = /^From [\da-f]{40,64} Mon Sep 17 00:00:00 2001/;
// eslint-disable-next-line no-control-regex
const CONTROLS = /[\0-\x08\x0e-\x1a]/;

function holdsSeparator(text: string): boolean {
  const starts = Array.from(text.matchAll(/^From\s/gm), ({ index }) => index);
  return starts.some((at) => isSeparator(text.slice(at, at + SEPARATOR_CONTEXT), true));
}

/** Whether a file that starts with these bytes is a folder or a message, whatever its name. */
export function looksLikeMail(head: Buffer): 'mbox' | 'eml' | undefined {
  const text = head
    .toString('latin1')
    .replace(/^(\xef\xbb\xbf)?[\r\n]*/, '')
    .replace(/\r\n?/g, '\n');
  if (isSeparator(text, true)) return 'mbox';
  return /^[!-9;-~]+:/.test(text) && mailFields(text) > 1 ? 'eml' : undefined;
}

/** Where the first message ends if it is the folder data that Dovecot and UW-IMAP keep. */
export function pastFolderData(view: Bytes, start: number): number {
  if (!/^x-imap:/im.test(readRecordStart(view, start, start + SAMPLE).raw)) return start;
  let end: number | undefined;
  const noteFirst = (found: number): void => {
    end ??= found;
  };
  const scan = scanMessages(view, start, noteFirst, { search: plainSearch(4096) });
  while (end === undefined && !scan.next().done);
  return end ?? start;
}

/** Whether a message with an envelope line has more such lines, and all are its own: in its parts, or a patch's. */
function quotesSeparators(view: Bytes, start: number, envelope: string): boolean {
  if (view.size > MAX_SINGLE) return false;
  const ends: number[] = [];
  finish(scanMessages(view, start, (end) => ends.push(end)));
  const message = new Part({ bytes: view, escaped: false }, start + envelope.length);
  const lastPartEnd = (message.isMultipart && message.children.at(-1)?.end) || 0;
  const partsEnd = lastPartEnd < view.size ? lastPartEnd : 0;
  const isQuotedPatch = (at: number): boolean =>
    PATCH.test(separatorAt(view, at, view.size)) && !PATCH.test(envelope);
  return ends.length > 1 && ends.slice(0, -1).every((at) => at < partsEnd || isQuotedPatch(at));
}

/** It throws for a file that is not mail. */
export function detectDialect(bytes: Bytes, path: string): MboxDialect {
  const sample = bytes.read(0, SAMPLE).toString('latin1');
  const first = /^(\xef\xbb\xbf)?([ \t]*(\r\n?|\n))*/.exec(sample)?.[0].length ?? 0;
  const found = /\r\n|\n/.exec(sample.slice(first, first + SEPARATOR_CONTEXT))?.[0];
  const lineBreak = (found ?? /\r\n?|\n/.exec(sample)?.[0] ?? '\n') as MboxDialect['lineBreak'];
  const view = withParsableLineEnds(bytes, { lineBreak });
  const text = view.read(first, SAMPLE).toString('latin1');
  const recordStart = readRecordStart(view, first, first + text.length);
  const headed = mailFields(recordStart.raw) > 0;
  if (text !== '' && !headed && !holdsSeparator(text)) {
    const cause = CONTROLS.test(text)
      ? 'it is a binary file, not mail'
      : 'it is not mail, as it starts with neither a "From " line nor header fields';
    throw new TieError(`Cannot open ${path}: ${cause}.`);
  }
  const named = /\.eml(\.gz)?$/i.test(path);
  const single = recordStart.separator
    ? named && quotesSeparators(view, first, recordStart.separator)
    : text !== '' && (named || (!/\.(mbox|mbx)\b/i.test(path) && !holdsSeparator(text)));
  const start = single ? first : pastFolderData(view, first);
  const { fields } = start === first ? recordStart : readRecordStart(view, start, start + SAMPLE);
  return { kind: single ? 'eml' : 'mbox', lineBreak, convention: conventionOf(fields) ?? 'status', start };
}
