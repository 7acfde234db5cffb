import { TieError } from '../../base/errors';
import type { Encoding } from '../../storage/text/encoding';
import { type Cutter, MAX_COLUMNS } from '../../storage/text/text-scan';
import { Lexer, type Syntax } from './lexer';
import { lineFeeds, Marks } from './marks';

export class CsvCutter implements Cutter {
  suspect = false;
  private readonly lexer: Lexer;
  private marks?: Marks;

  constructor(
    syntax: Syntax,
    private readonly width: number,
    private readonly path: string,
  ) {
    this.lexer = new Lexer(syntax);
  }

  skim(block: Buffer): ArrayLike<number> {
    return this.width <= MAX_COLUMNS ? lineFeeds(block, this.lexer.syntax, this.width) : [];
  }

  begin(text: string, encoding: Encoding): void {
    if (this.width <= MAX_COLUMNS) this.marks = Marks.of(text, encoding, this.lexer.syntax, this.width);
  }

  cut(text: string, start: number, rest: 'more' | 'none' | 'excess'): number {
    const { marks, lexer } = this;
    const first = marks?.find(start) ?? -1;
    if (marks && first >= 0) {
      this.suspect = false;
      return marks.ends[first + this.width - 1] + 1;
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
