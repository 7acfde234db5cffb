import { isAscii, isUtf8 } from 'node:buffer';
import { TieError } from '../../base/errors';
import type { Work } from '../../base/work';
import type { Bytes } from '../bytes';
import type { ScanSink } from '../format';
import { type Detected, guessEncoding } from './detect-encoding';
import { type Encoding, UTF8 } from './encoding';

/** Small enough to stay in the processor's cache, and for its text to be freed at once. */
export const TEXT_BLOCK = 120 << 10;

/** A record is decoded whole, so it has a limit. Real ones are thousands of times smaller. */
export const MAX_TEXT_RECORD = 64 << 20;

export const MAX_COLUMNS = 20_000;

/** Finds where a format's records end in a block of units. */
export interface Cutter {
  /** Whether the record that was just cut may have a problem. */
  readonly suspect: boolean;
  /** The last byte of each record that a block of UTF-8 starts with, as far as they plainly have no problem. */
  skim?(block: Buffer): ArrayLike<number>;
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

/** The block without its last line, which may end inside a character. */
function wholeLines(block: Buffer): Buffer {
  const end = block.lastIndexOf(10);
  return block.subarray(0, (end < 0 ? block.lastIndexOf(13) : end) + 1);
}

function takeAll(lasts: ArrayLike<number>, offset: number, sink: ScanSink): void {
  for (let at = 0; at < lasts.length; at++) sink.found(offset + lasts[at] + 1);
}

/**
 * The scan of every text format. Where `detected` has only assumed UTF-8, the first block that is not ASCII
 * settles the encoding, however far into the file it lies.
 */
export function* scanText(
  bytes: Bytes,
  from: number,
  path: string,
  detected: Detected,
  cutter: Cutter,
  sink: ScanSink,
): Work {
  const spare = Buffer.allocUnsafe(TEXT_BLOCK);
  let records = 0;
  for (let offset = from, length = TEXT_BLOCK; offset < bytes.size;) {
    const block = bytes.read(offset, offset + length, spare);
    const rest = offset + length >= bytes.size ? 'none' : length >= MAX_TEXT_RECORD ? 'excess' : 'more';
    const lines = rest === 'none' ? block : wholeLines(block);
    if (detected.assumed && !isAscii(lines)) {
      Object.assign(detected, { encoding: isUtf8(lines) ? UTF8 : guessEncoding(lines), assumed: false });
    }
    const { encoding } = detected;
    const wellFormed = encoding === UTF8 && isUtf8(lines);
    const lasts = (wellFormed && cutter.skim?.(block)) || [];
    if (lasts.length) {
      takeAll(lasts, offset, sink);
      records += lasts.length;
      offset += lasts[lasts.length - 1] + 1;
      yield offset / bytes.size;
      continue;
    }
    const text = encoding.units(block);
    const valid = encoding === UTF8 ? wellFormed : encoding.valid(text);
    cutter.begin?.(text, encoding);
    let start = 0;
    for (let end; start < text.length; start = end) {
      // Only the first record of a block has had all the room that it may take.
      end = cutter.cut(text, start, rest === 'excess' && start > 0 ? 'more' : rest);
      if (end < 0) break;
      const last = rest === 'none' && end === text.length;
      sink.found(
        last ? bytes.size : offset + end * encoding.width,
        cutter.suspect || (!valid && !encoding.valid(text.slice(start, end))),
      );
      records++;
      if (length > TEXT_BLOCK && end >= TEXT_BLOCK) {
        start = end;
        break;
      }
    }
    if (rest === 'none' && start === text.length) return text ? undefined : sink.found(bytes.size, true);
    if (start === 0 && rest === 'excess') {
      throw new TieError(
        `Cannot read ${path}: record ${records + 1} is longer than ${MAX_TEXT_RECORD >> 20} MB, the most that Ties reads.`,
      );
    }
    length = start > 0 ? TEXT_BLOCK : length * 16 > MAX_TEXT_RECORD ? MAX_TEXT_RECORD : length * 8;
    offset += start * encoding.width;
    yield offset / bytes.size;
  }
}
