import { breakBefore } from '../../storage/text/text-scan';

/** How a CSV file is punctuated, in the units of its encoding. Backups hold this, so its form only ever grows. */
export interface Syntax {
  separator: string;
  /** Empty where nothing is quoted. */
  quote: string;
  /** The quote itself, which is then doubled, or a backslash. */
  escape: string;
  /** No cell was seen in quotes, so a quote inside a cell is plain text, and is written as that. */
  loose?: boolean;
  /** Blanks line the columns up: any number of them is one separator. */
  aligned?: boolean;
  /** CR CR LF is one line break. */
  doubleCr?: boolean;
  /** The Ctrl+Z that ends the file. It belongs to the last record's line break. */
  endMark?: string;
}

const LF = 10;
const CR = 13;
const SPACE = 32;
const BACKSLASH = 92;

/** Exporters write a cell so to keep Excel from dropping its leading zeros. */
const EXCEL_TEXT = /^="[^"]*"$/;

/**
 * Finds fields and records in units. It never fails: a quote that does not open a well-formed
 * field is part of the text, and `stray` says so. The results of each call are left in its properties.
 */
export class Lexer {
  /** Of the last field: its quotes' places, or -1 if it has none. */
  open = -1;
  close = -1;
  stray = false;
  /** A quote was still open where the text ended. */
  ranOut = false;
  /** Of the last record: its number of fields, and whether any had a stray quote. */
  width = 0;
  hasStrayQuote = false;
  private readonly separator: number;
  private readonly quote: number;
  private readonly backslash: boolean;

  constructor(readonly syntax: Syntax) {
    this.separator = syntax.separator.charCodeAt(0);
    this.quote = syntax.quote ? syntax.quote.charCodeAt(0) : -1;
    this.backslash = syntax.escape === '\\';
  }

  isSeparator(text: string, at: number): boolean {
    const { separator } = this.syntax;
    return (
      text.charCodeAt(at) === this.separator && (separator.length === 1 || text.startsWith(separator, at))
    );
  }

  /** What ends the record that ends at `end`: its line break, and perhaps the file's end mark. */
  endingBefore(text: string, end = text.length): string {
    const { doubleCr, endMark = '' } = this.syntax;
    const mark = text.endsWith(endMark, end) ? endMark : '';
    const before = end - mark.length;
    return (doubleCr && text.endsWith('\r\r\n', before) ? '\r\r\n' : breakBefore(text, before)) + mark;
  }

  /** The end of the field that starts at `start`: a separator, a line break, or `limit`. */
  field(text: string, start: number, limit: number): number {
    const { separator, quote } = this;
    this.stray = false;
    this.open = this.skipPadding(text, start, limit);
    if (this.open < limit && text.charCodeAt(this.open) === quote) {
      const end = this.quoted(text, limit);
      if (end >= 0) return end;
      this.stray = true;
    }
    let at = this.syntax.aligned ? this.open : start;
    this.open = -1;
    this.close = -1;
    for (; at < limit; at++) {
      const code = text.charCodeAt(at);
      if (code === separator) {
        if (this.isSeparator(text, at)) break;
      } else if (code <= 39) {
        if (code === LF || code === CR) break;
        // An apostrophe inside a word is no stray.
        if (code === quote && code === 34) this.stray = true;
      }
    }
    if (this.stray && (this.syntax.loose || EXCEL_TEXT.test(text.slice(start, at)))) this.stray = false;
    return this.syntax.aligned ? pastLastBlanks(text, at, limit) : at;
  }

  /** Blanks may stand around a quoted field, as in `a, "b"`. */
  private skipPadding(text: string, from: number, limit: number): number {
    let at = from;
    if (this.separator !== SPACE || this.syntax.aligned)
      while (at < limit && text.charCodeAt(at) === SPACE) at++;
    return at;
  }

  private quoted(text: string, given: number): number {
    let limit = given;
    for (let at = this.open + 1; ; at++) {
      at = text.indexOf(this.syntax.quote, at);
      if (at < 0 || at >= limit) {
        this.ranOut ||= limit === given;
        return -1;
      }
      if (this.backslash && isEscaped(text, at)) continue;
      if (at + 1 < limit && text.charCodeAt(at + 1) === this.quote) {
        at++;
        continue;
      }
      const end = this.syntax.aligned
        ? pastLastBlanks(text, at + 1, limit)
        : this.skipPadding(text, at + 1, limit);
      const next = text.charCodeAt(end);
      if (end === limit || next === LF || next === CR || this.isSeparator(text, end)) {
        this.close = at;
        return end;
      }
      if (this.syntax.loose) return -1;
      // A bare quote inside the field. It may still close on this line, unless this one opens the next field.
      if (!this.stray) limit = lineEnd(text, this.open, limit);
      if (at >= limit || this.isSeparator(text, at - this.syntax.separator.length)) return -1;
      this.stray = true;
    }
  }

  /** The end of the record that starts at `start`, before its line break. */
  private fields(text: string, start: number, limit: number): number {
    this.width = 0;
    this.hasStrayQuote = false;
    this.ranOut = false;
    for (let at = start; ; at += this.syntax.separator.length) {
      at = this.field(text, at, limit);
      this.width++;
      this.hasStrayQuote ||= this.stray;
      if (at >= limit || !this.isSeparator(text, at)) return at;
    }
  }

  /**
   * The end of the record that starts at `start`, after its line break; -1 if more text could change that.
   * A record spans lines only if it is well-formed or has the `usual` width, so a stray quote spoils one row at most.
   */
  record(text: string, start: number, rest: 'more' | 'none' | 'excess', usual: number): number {
    const { doubleCr, endMark = '' } = this.syntax;
    const limit =
      rest === 'none' && text.endsWith(endMark) ? Math.max(start, text.length - endMark.length) : text.length;
    let end = this.fields(text, start, limit);
    if (this.ranOut && rest === 'more') return -1;
    if (end >= text.length - (doubleCr ? 2 : 1) && rest !== 'none') return -1;
    if (this.hasStrayQuote && this.width !== usual) {
      const first = lineEnd(text, start, end);
      if (first < end) end = this.fields(text, start, first);
    }
    if (doubleCr && text.startsWith('\r\r\n', end)) end++;
    end += text.charCodeAt(end) === CR && text.charCodeAt(end + 1) === LF ? 2 : 1;
    // The end mark may lie in the next block.
    if (endMark && rest === 'more' && end + endMark.length >= text.length) return -1;
    return end >= limit ? text.length : end;
  }

  /** The units that a field stands for which is known to be well-formed, with no blanks around its quotes. */
  ordinaryContent(text: string, start: number, end: number): string {
    if (text.charCodeAt(start) !== this.quote) return text.slice(start, end);
    this.open = start;
    this.close = end - 1;
    return this.content(text, start, end);
  }

  /** The units that the last field stands for. */
  content(text: string, start: number, end: number): string {
    if (this.open < 0) {
      const raw = text.slice(start, end);
      return this.syntax.aligned ? raw.replace(/^ +| +$/g, '') : raw;
    }
    const inner = text.slice(this.open + 1, this.close);
    const { quote } = this.syntax;
    if (this.backslash)
      return inner.replace(/\\([\\"'])|(["'])\2/g, (all, escaped?: string) =>
        escaped === '\\' || all[1] === quote ? all[1] : all,
      );
    return inner.includes(quote) ? inner.replaceAll(quote + quote, quote) : inner;
  }
}

/** Blanks at the end of a line belong to its last field, and separate nothing. */
function pastLastBlanks(text: string, from: number, limit: number): number {
  let at = from;
  while (at < limit && text.charCodeAt(at) === SPACE) at++;
  return at === limit || text.charCodeAt(at) === LF || text.charCodeAt(at) === CR ? at : from;
}

function isEscaped(text: string, at: number): boolean {
  let before = at;
  while (text.charCodeAt(before - 1) === BACKSLASH) before--;
  return (at - before) % 2 === 1;
}

function lineEnd(text: string, from: number, limit: number): number {
  let at = from;
  while (at < limit && text.charCodeAt(at) !== LF && text.charCodeAt(at) !== CR) at++;
  return at;
}
