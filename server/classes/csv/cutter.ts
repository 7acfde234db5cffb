import { TieError } from '../../base/errors';
import { type Cutter, MAX_COLUMNS } from '../../storage/text/text-scan';
import { Lexer, type Syntax } from './lexer';

/** Matches a well-formed record of just this width, with its line break, far quicker than the lexer would. */
export function ordinaryRecord({ separator, quote, escape }: Syntax, width: number): RegExp | undefined {
  if (separator.length > 1 || !quote) return undefined;
  const [s, q] = [separator, quote].map((one) => `\\u${one.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const quoted = escape === quote ? `${q}[^${q}]*(?:${q}${q}[^${q}]*){0,64}${q}` : `${q}[^${q}\\\\]*${q}`;
  const field = `(?:${quoted}|[^${s}${q}\\r\\n]*)`;
  const others = width <= 32 ? `${s}${field}`.repeat(width - 1) : `(?:${s}${field}){${width - 1}}`;
  return new RegExp(`${field}${others}(?:\\n|\\r\\n|\\r(?=[^\\n]))`, 'y');
}

export class CsvCutter implements Cutter {
  suspect = false;
  private readonly lexer: Lexer;
  private readonly ordinary?: RegExp;

  constructor(
    syntax: Syntax,
    private readonly width: number,
    private readonly path: string,
  ) {
    this.lexer = new Lexer(syntax);
    this.ordinary = width <= MAX_COLUMNS ? ordinaryRecord(syntax, width) : undefined;
  }

  cut(text: string, start: number, rest: 'more' | 'none' | 'excess'): number {
    const { ordinary, lexer } = this;
    if (ordinary) {
      ordinary.lastIndex = start;
      this.suspect = false;
      if (ordinary.test(text)) return ordinary.lastIndex;
    }
    const end = lexer.record(text, start, rest, this.width);
    if (lexer.width > MAX_COLUMNS && !lexer.ranOut) {
      throw new TieError(
        `Cannot read ${this.path}: a row has more than ${MAX_COLUMNS} columns, the most that Ties reads.`,
      );
    }
    const blank = lexer.width === 1 && (text[start] === '\n' || text[start] === '\r');
    this.suspect = lexer.spoiled || (lexer.width !== this.width && !blank);
    return end;
  }
}
