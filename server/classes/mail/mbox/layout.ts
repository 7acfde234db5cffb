import { TieError } from '../../../base/errors';
import type { Bytes } from '../../../storage/bytes';
import { type Convention, conventionOf } from '../facts/flags';
import { withLineFeeds } from '../mime/lines';
import { readOpening, scanMessages } from './scan';
import { isSeparator, mailFields, SEPARATOR_CONTEXT } from './separator';

/** What a file's first bytes tell of it. It outlives a save, so that a folder keeps its ways. */
export interface Layout {
  /** An `eml` file is one message, with no separator and no escaped lines. */
  kind: 'mbox' | 'eml';
  lineBreak: '\n' | '\r\n' | '\r';
  convention: Convention;
  /** Before it lie a byte order mark, blank lines and the folder data of an IMAP server. */
  start: number;
}

const SAMPLE = 64 << 10;
// eslint-disable-next-line no-control-regex
const CONTROLS = /[\0-\x08\x0e-\x1a]/;

export function viewOf(bytes: Bytes, { lineBreak }: Pick<Layout, 'lineBreak'>): Bytes {
  return lineBreak === '\r' ? withLineFeeds(bytes) : bytes;
}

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
  if (!/^x-imap:/im.test(readOpening(view, start, start + SAMPLE).raw)) return start;
  let end: number | undefined;
  const scan = scanMessages(view, start, (found) => (end ??= found), 4096);
  while (end === undefined && !scan.next().done);
  return end ?? start;
}

/** It throws for a file that is not mail. */
export function detectLayout(bytes: Bytes, path: string): Layout {
  const sample = bytes.read(0, SAMPLE).toString('latin1');
  const first = /^(\xef\xbb\xbf)?([ \t]*(\r\n?|\n))*/.exec(sample)?.[0].length ?? 0;
  const found = /\r\n|\n/.exec(sample.slice(first, first + SEPARATOR_CONTEXT))?.[0];
  const lineBreak = (found ?? /\r\n?|\n/.exec(sample)?.[0] ?? '\n') as Layout['lineBreak'];
  const view = viewOf(bytes, { lineBreak });
  const text = view.read(first, SAMPLE).toString('latin1');
  const opening = readOpening(view, first, first + text.length);
  const headed = mailFields(opening.raw) > 0;
  if (text !== '' && !headed && !holdsSeparator(text)) {
    const cause = CONTROLS.test(text)
      ? 'it is a binary file, not mail'
      : 'it is not mail, as it starts with neither a "From " line nor header fields';
    throw new TieError(`Cannot open ${path}: ${cause}.`);
  }
  const named = /\.eml(\.gz)?$/i.test(path);
  const single =
    !opening.separator && text !== '' && (named || (!/\.(mbox|mbx)\b/i.test(path) && !holdsSeparator(text)));
  const start = single ? first : pastFolderData(view, first);
  const { fields } = start === first ? opening : readOpening(view, start, start + SAMPLE);
  return { kind: single ? 'eml' : 'mbox', lineBreak, convention: conventionOf(fields) ?? 'status', start };
}
