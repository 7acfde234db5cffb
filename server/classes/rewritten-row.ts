import type { Cell, Problem, Row } from '../core/table';

/** Where a column's cell comes from after a rewrite: the number of a column before it, or a text. */
export type Lens = (column: number) => number | string;

/**
 * A row that edits to whole columns have rewritten. Single cells, which are all that a filter or a sort needs,
 * come from the record in the file, without rewriting it. A missing cell may read as an empty one.
 */
export class RewrittenRow implements Row {
  /** The number of the row, for all that `stored` cannot tell. */
  index = 0;
  private readonly origins: (number | string)[] = [];

  /** `lenses` has the latest edit first. */
  constructor(
    private readonly stored: Row,
    private readonly lenses: Lens[],
    private readonly whole: (index: number) => Row,
  ) {}

  cell(column: number): Cell {
    const origin = (this.origins[column] ??= this.lenses.reduce<number | string>(
      (from, lens) => (typeof from === 'number' ? lens(from) : from),
      column,
    ));
    return typeof origin === 'number' ? this.stored.cell(origin) : origin;
  }

  cells(): Cell[] {
    return this.whole(this.index).cells();
  }

  get edited(): Row['edited'] {
    return this.whole(this.index).edited;
  }

  problems(): Problem[] {
    return this.whole(this.index).problems?.() ?? [];
  }
}
