import { isAscii, isUtf8 } from 'node:buffer';
import { TieError } from '../../base/errors';
import type { Work } from '../../base/work';
import { type Bytes, chunksOf } from '../bytes';
import type { ScanSink } from '../format';
import { type Detected, guessEncoding } from './detect-encoding';
import { type Encoding, UTF8 } from './encoding';
import { type Skim, Skimmer, wholeLines } from './skimmer';

/** Small enough to stay in the processor's cache, and for its text to be freed at once. */
export const TEXT_BLOCK = 120 << 10;

/** A record is decoded whole, so it has a limit. Real ones are thousands of times smaller. */
export const MAX_TEXT_RECORD = 64 << 20;

export const MAX_COLUMNS = 20_000;

/** Finds where a format's records end in a block of units. */
export interface Cutter {
  /** Whether the record that was just cut may have a problem. */
  readonly mayHaveProblem: boolean;
  /** Its kernel, if it has one. */
  readonly skim?: Skim;
  /** Called before the first cut of each block. */
  begin?(text: string, encoding: Encoding): void;
  /**
   * The end of the record that starts at `start`, or -1 if that depends on what follows the block.
   * `rest` says what does: more, nothing, or more than a record may hold.
   */
  cut(text: string, start: number, rest: 'more' | 'none' | 'excess'): number;
}

/** The line break that ends at `end`, or nothing. */
export function breakBefore(text: string, end = text.length): string {
  if (text[end - 1] === '\n') return text[end - 2] === '\r' ? '\r\n' : '\n';
  return text[end - 1] === '\r' ? '\r' : '';
}

/** The commonest of these line breaks; LF if there is none. */
export function usualBreak(breaks: readonly string[]): string {
  const count = (wanted: string): number => breaks.filter((one) => one === wanted).length;
  return ['\r\n', '\r'].reduce((best, one) => (count(one) > count(best) ? one : best), '\n');
}

export function countLineBreaks(bytes: Bytes, encoding: Encoding): number {
  let count = 0;
  let afterReturn = false;
  for (const chunk of chunksOf(bytes)) {
    const text = encoding.units(chunk);
    count += (text.match(/\r\n?|\n/g)?.length ?? 0) - Number(afterReturn && text.startsWith('\n'));
    afterReturn = text.endsWith('\r');
  }
  return count;
}

/**
 * The scan of every text format. Where `detected` has only assumed UTF-8, the first block that is not ASCII
 * settles the encoding, however far into the file it lies. It stops with the first record that reaches `until`.
 */
export function* scanText(
  bytes: Bytes,
  from: number,
  path: string,
  detected: Detected,
  cutter: Cutter,
  sink: ScanSink,
  until = Infinity,
  recordsBefore = 0,
): Work {
  const spare = Buffer.allocUnsafe(TEXT_BLOCK);
  const skimmer = cutter.skim && new Skimmer(bytes, detected, sink, cutter.skim);
  let records = recordsBefore;
  for (let offset = from, length = TEXT_BLOCK; offset < Math.min(until, bytes.size);) {
    if (skimmer && length === TEXT_BLOCK) {
      offset = skimmer.advance(offset, until);
      if (!skimmer.isStuck || offset >= Math.min(until, bytes.size)) {
        yield offset / bytes.size;
        continue;
      }
    }
    const block = bytes.read(offset, offset + length, spare);
    const unread = length >= MAX_TEXT_RECORD ? 'excess' : 'more';
    const rest = offset + length >= bytes.size ? 'none' : unread;
    const lines = rest === 'none' ? block : wholeLines(block);
    if (detected.assumed && !isAscii(lines)) {
      Object.assign(detected, { encoding: isUtf8(lines) ? UTF8 : guessEncoding(lines), assumed: false });
    }
    const { encoding } = detected;
    const text = encoding.units(block);
    const valid = encoding.plainlyValid(lines) || (encoding !== UTF8 && encoding.valid(text));
    cutter.begin?.(text, encoding);
    let start = 0;
    for (let end; start < text.length; start = end) {
      // Only the first record of a block has had all the room that it may take.
      end = cutter.cut(text, start, rest === 'excess' && start > 0 ? 'more' : rest);
      if (end < 0) break;
      const last = rest === 'none' && end === text.length;
      sink.found(
        last ? bytes.size : offset + end * encoding.width,
        cutter.mayHaveProblem || (!valid && !encoding.valid(text.slice(start, end))),
      );
      records++;
      if ((length > TEXT_BLOCK && end >= TEXT_BLOCK) || offset + end * encoding.width >= until) {
        start = end;
        break;
      }
    }
    if (rest === 'none' && start === text.length) return text ? undefined : sink.found(bytes.size, true);
    if (start === 0 && rest === 'excess') {
      throw new TieError(
        `Cannot read ${path}: record ${records + (skimmer?.records ?? 0) + 1} is longer than ${MAX_TEXT_RECORD >> 20} MB, the most that Ties reads.`,
      );
    }
    const longer = length * 16 > MAX_TEXT_RECORD ? MAX_TEXT_RECORD : length * 8;
    length = start > 0 ? TEXT_BLOCK : longer;
    offset += start * encoding.width;
    yield offset / bytes.size;
  }
}
