import type { Cell, Problem, RowChange } from '../../shared/table';

export type { Cell, Problem };

/** A row whose cells are decoded when they are asked for. */
export interface Row {
  /** Null where the row has no such cell. */
  cell(column: number): Cell;
  cells(): Cell[];
  /** The unsaved columns, or true for all. */
  readonly edited?: true | readonly number[];
  problems?(): Problem[];
  /** In a comparison: how the row differs. */
  change?(): RowChange;
  /** Where a view's cell comes from. It names the `table` where the column unites several. */
  sourceOf?(column: number): CellSource | undefined;
  /** The cell as JSON, where its file has it so and it is no string there. */
  json?(column: number): string | undefined;
  /** The record as its file has it, without its line break. See `Written`. */
  written?(): string;
  /** False only if no cell can hold a search's `clue`. It decodes nothing. */
  mayHold?(clue: RegExp): boolean;
}

export interface CellSource {
  row: Row;
  column: number;
  table?: object;
}

export type RowTest = (row: Row) => boolean;

/** `row` is valid only during the call. Returning false ends the sweep. */
export type Visit = (row: Row, index: number) => boolean | void;

export function rowOf(cells: Cell[]): Row {
  return { cell: (column) => cells[column] ?? null, cells: () => cells };
}

/** A cell as it is shown and searched: several values stand on a line each. */
export function textOf(cell: Cell): string {
  if (typeof cell === 'string') return cell;
  if (cell === null) return '';
  return Array.isArray(cell) ? cell.join('\n') : String(cell);
}

/** A cell from a sweep may be a view of a whole block of the file. One that is kept must be copied first. */
export function copyText(text: string): string {
  return ` ${text}`.slice(1);
}

/** Where a cell comes from, view by view, down to its source. */
export function cellSources(row: Row, column: number): CellSource[] {
  const from = row.sourceOf?.(column);
  return from ? [from, ...cellSources(from.row, from.column)] : [];
}

/** A cell as JSON, where its source has it so and it is no string there. */
export function jsonOf(row: Row, column: number): string | undefined {
  const source = cellSources(row, column).at(-1) ?? { row, column };
  return source.row.json?.(source.column);
}

/** A table whose rows are `written`. Rows of two with the same spelling have the same cells if they are written alike. */
export interface Written {
  readonly spelling: string | undefined;
}

/** A table whose file may have records around its header. */
export interface Headed {
  /** Those that were left out unasked and may hold data: units, and titles that look like rows. */
  readonly unshownData: Cell[][];
}
