import type { Cell, Problem, Row } from '../core/row';

/** Where a column's cell comes from after a rewrite: the number of a column before it, or a text. */
export type ColumnMap = (column: number) => number | string;

/**
 * A row that edits to whole columns have rewritten. Single cells, which are all that a filter or a sort needs,
 * come from the record in the file, without rewriting it. A missing cell may read as an empty one.
 */
export class RewrittenRow implements Row {
  /** The number of the row, for all that `stored` cannot tell. */
  index = 0;
  private readonly origins: (number | string)[] = [];

  /** `columnMaps` has the latest edit first. */
  constructor(
    private readonly stored: Row,
    private readonly columnMaps: ColumnMap[],
    private readonly whole: (index: number) => Row,
  ) {}

  cell(column: number): Cell {
    this.origins[column] ??= this.columnMaps.reduce<number | string>(
      (from, columnMap) => (typeof from === 'number' ? columnMap(from) : from),
      column,
    );
    const origin = this.origins[column];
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
