import { TieError } from '../../base/errors';
import type { Work } from '../../base/work';
import { type Bytes, bytesOf, joinBytes, readAll } from '../../storage/bytes';
import type { Entry, ScanSink } from '../../storage/format';
import { type Detected, detectEncoding } from '../../storage/text/detect-encoding';
import { encodingNamed } from '../../storage/text/encoding';
import { breakBefore, type Cutter, scanText, usualBreak } from '../../storage/text/text-scan';
import type { TextFormat } from '../text-table';
import { declaredNames } from './record';
import { type FieldValsRewrite, rewriteRecord } from './rewrite';

/** Backups hold these, so their form only ever grows. */
interface Settings {
  encoding: string;
  assumed: boolean;
  start: number;
  lineBreak: string;
}

const TERMINATED = /(?:^|[\r\n])=(?:[\r\n][ \t\r\n]*)?$/;

class FieldValsCutter implements Cutter {
  suspect = false;
  private names?: { known: RegExp; odd: RegExp };
  /** Where the next line that looks like an undeclared field is, in the present block. */
  private nextOdd = -1;
  private readonly blank = /[ \t\r\n]*$/y;

  begin(): void {
    this.nextOdd = -1;
  }

  cut(text: string, start: number, rest: 'more' | 'none' | 'excess'): number {
    let end = terminatorEnd(text, start);
    // Blank lines at the end of the file are no record, and stay with the last one.
    this.blank.lastIndex = end;
    if (end < 0 || (!(text.charCodeAt(end) > 32) && this.blank.test(text))) {
      if (rest !== 'none') return -1;
      end = text.length;
    }
    if (!this.names) {
      const names = `(?:${declaredNames(text.slice(start, end)).join('|')}):`;
      this.names = {
        known: new RegExp(names, 'y'),
        odd: new RegExp(`[\\r\\n](?:(?!${names})[A-Za-z][\\w-]*:|=[ \\t])`, 'g'),
      };
    }
    const { known, odd } = this.names;
    if (this.nextOdd < start) {
      odd.lastIndex = start;
      this.nextOdd = odd.exec(text)?.index ?? Infinity;
    }
    known.lastIndex = start;
    this.suspect = this.nextOdd < end - 1 || !known.test(text);
    return end;
  }
}

/** The end of the first line from `start` on that is just `=`, after its line break; -1 if there is none. */
function terminatorEnd(text: string, start: number): number {
  const isBreak = (at: number): boolean => text[at] === '\n' || text[at] === '\r';
  for (let at = start; (at = text.indexOf('=', at)) >= 0; at++) {
    if ((at === start || isBreak(at - 1)) && isBreak(at + 1))
      return at + (text.startsWith('\r\n', at + 1) ? 3 : 2);
  }
  return -1;
}

function sniff(bytes: Bytes, path: string, given?: string): Settings {
  const { encoding, start, assumed } = detectEncoding(bytes, path, given);
  const head = encoding.units(bytes.read(start, start + (16 << 10)));
  if (head.trim() && declaredNames(head).length === 0) {
    throw new TieError(
      `Cannot open ${path}: it is not a FieldVals file, which starts with lines such as "Title:" and then "=".`,
    );
  }
  return { encoding: encoding.name, assumed, start, lineBreak: usualBreak(head.match(/\r\n|\r|\n/g) ?? []) };
}

/** A FieldVals file's first record is its header. */
export class FieldValsFormat implements TextFormat<FieldValsRewrite> {
  readonly detected: Detected;
  readonly lineBreak: string;

  constructor(
    bytes: Bytes,
    private readonly path: string,
    given?: string,
    settings?: unknown,
  ) {
    const { encoding, assumed, start, lineBreak } =
      (settings as Settings | undefined) ?? sniff(bytes, path, given);
    this.detected = { encoding: encodingNamed(encoding), assumed, start };
    this.lineBreak = lineBreak;
  }

  get start(): number {
    return this.detected.start;
  }

  get settings(): Settings {
    return { ...this.detected, encoding: this.detected.encoding.name, lineBreak: this.lineBreak };
  }

  scan(bytes: Bytes, from: number, sink: ScanSink): Work {
    return scanText(bytes, from, this.path, this.detected, new FieldValsCutter(), sink);
  }

  rewrite(entry: Entry, rewrite: FieldValsRewrite): Entry {
    const { encoding } = this.detected;
    const before = encoding.units(readAll(entry.bytes));
    const { text, changed } = rewriteRecord(before, rewrite, { encoding, lineBreak: this.lineBreak });
    if (text === before) return entry;
    const columns = changed.map((name) => rewrite.names?.indexOf(name) ?? 0);
    return {
      bytes: bytesOf(encoding.bytes(text)),
      edited: entry.edited === true || [...new Set([...(entry.edited ?? []), ...columns])],
    };
  }

  seal(record: Bytes, next: Bytes | undefined): Bytes {
    const { encoding } = this.detected;
    const text = encoding.units(readAll(record));
    // The last record may lack its "=", unless nothing else would show that it is there.
    if (!next && text.trim()) return record;
    const ending =
      (text === '' || breakBefore(text) ? '' : this.lineBreak) +
      (TERMINATED.test(text) ? '' : `=${this.lineBreak}`);
    return ending ? joinBytes([record, bytesOf(encoding.bytes(ending))]) : record;
  }
}
