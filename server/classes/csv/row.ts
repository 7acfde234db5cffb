import type { Cell, Problem } from '../../core/table';
import type { Encoding } from '../../storage/text/encoding';
import type { TextRow } from '../text-table';
import { splitFields } from './fields';
import type { Lexer } from './lexer';

export function raggedMessage(cells: number, width: number): string {
  return `${cells} ${cells === 1 ? 'cell' : 'cells'} where ${width} ${width === 1 ? 'is' : 'are'} expected.`;
}

/** Finds and decodes only the cells that are asked for. */
export class CsvRow implements TextRow {
  edited?: true | readonly number[];
  private text = '';
  private start = 0;
  private limit = 0;
  /** The last field that was found, from which the search for a later one goes on. */
  private column = 0;
  private at = 0;

  constructor(
    private readonly lexer: Lexer,
    private readonly encoding: Encoding,
    private readonly width: () => number,
  ) {}

  moveTo(text: string, start: number, end: number): void {
    let limit = end;
    if (limit > start && text.charCodeAt(limit - 1) === 10) limit--;
    if (limit > start && text.charCodeAt(limit - 1) === 13) limit--;
    this.text = text;
    this.at = this.start = start;
    this.limit = limit;
    this.column = 0;
  }

  cell(column: number): Cell {
    const { lexer, text, limit } = this;
    if (column < this.column) [this.column, this.at] = [0, this.start];
    for (;;) {
      const end = lexer.field(text, this.at, limit);
      if (this.column === column) return this.encoding.decode(lexer.content(text, this.at, end));
      if (end >= limit) return null;
      this.at = end + lexer.syntax.separator.length;
      this.column++;
    }
  }

  cells(): string[] {
    const { lexer, text, limit, encoding } = this;
    const cells: string[] = [];
    for (let at = this.start; ;) {
      const end = lexer.field(text, at, limit);
      cells.push(encoding.decode(lexer.content(text, at, end)));
      if (end >= limit) return cells;
      at = end + lexer.syntax.separator.length;
    }
  }

  problems(): Problem[] {
    if (this.start === this.limit) return [];
    const fields = splitFields(this.lexer, this.text.slice(this.start, this.limit));
    const problems = fields.flatMap(({ stray, raw }, column): Problem[] => [
      ...(stray ? [{ message: `cell ${column + 1} has a stray quote.`, column }] : []),
      ...(this.encoding.valid(raw)
        ? []
        : [{ message: `cell ${column + 1} has bytes that are not ${this.encoding.name}.`, column }]),
    ]);
    const width = this.width();
    if (fields.length === width) return problems;
    return [...problems, { message: raggedMessage(fields.length, width) }];
  }
}
