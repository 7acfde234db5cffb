import { TieError } from '../../base/errors';
import type { Encoding } from '../../storage/text/encoding';
import { type Skim, SKIM_OUT } from '../../storage/text/skimmer';
import { type Cutter, MAX_COLUMNS } from '../../storage/text/text-scan';
import { FieldEnds, markRecords, suitsKernel } from './field-ends';
import { Lexer, type Syntax } from './lexer';

export class CsvCutter implements Cutter {
  mayHaveProblem = false;
  private readonly lexer: Lexer;
  private marks?: FieldEnds;

  constructor(
    syntax: Syntax,
    private readonly width: number,
    private readonly path: string,
  ) {
    this.lexer = new Lexer(syntax);
  }

  readonly skim: Skim = (kernels, length) => {
    const { syntax } = this.lexer;
    const fits = this.width <= MAX_COLUMNS && suitsKernel(syntax);
    return fits ? markRecords(kernels, 0, this.beforeEnd(length), SKIM_OUT, syntax, this.width, false) : 0;
  };

  /** The record before an end mark takes that in, which only the lexer knows. */
  private beforeEnd(length: number): number {
    const { endMark } = this.lexer.syntax;
    return endMark ? Math.max(0, length - endMark.length - 1) : length;
  }

  begin(text: string, encoding: Encoding): void {
    if (this.width <= MAX_COLUMNS) this.marks = FieldEnds.of(text, encoding, this.lexer.syntax, this.width);
  }

  cut(text: string, start: number, rest: 'more' | 'none' | 'excess'): number {
    const { marks, lexer } = this;
    const first = marks?.find(start) ?? -1;
    if (marks && first >= 0 && marks.ends[first + this.width - 1] < this.beforeEnd(text.length)) {
      this.mayHaveProblem = false;
      return marks.ends[first + this.width - 1] + 1;
    }
    const end = lexer.record(text, start, rest, this.width);
    if (lexer.width > MAX_COLUMNS && !lexer.ranOut) {
      throw new TieError(
        `Cannot read ${this.path}: a row has more than ${MAX_COLUMNS} columns, the most that Ties reads.`,
      );
    }
    const blank = lexer.width === 1 && (text[start] === '\n' || text[start] === '\r');
    this.mayHaveProblem = lexer.hasStrayQuote || (lexer.width !== this.width && !blank);
    return end;
  }
}
