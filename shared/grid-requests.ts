/** Requests that work on all the rows of a tie, wherever they are: export, find and statistics. */
import type { Edited } from './core-requests';
import type { Cell, ColumnReading, RowRange, Search } from './table';

export type TextFormat = 'csv' | 'tsv' | 'json' | 'jsonl' | 'markdown' | 'fieldvals';
export type ExportFormat = TextFormat | 'xlsx' | 'parquet';

/** A part of a tie. Without `rows` it has all rows, and without `columns` every cell of each. */
export interface TiePart {
  id: number;
  rows?: RowRange[];
  /** The revision that `rows` and `columns` count in, if not the latest. */
  revision?: number;
  columns?: number[];
}

export interface CellPosition {
  row: number;
  column: number;
}

export interface Area extends RowRange {
  columns: number[];
}

export interface Stats {
  /** The cells that are not empty. */
  count: number;
  /** `exactSum` has every digit of a sum that has more than `sum` can hold. */
  numbers?: { count: number; sum: number; mean: number; min: number; max: number; exactSum?: string };
  /** The earliest and the latest date or time, as they are written. */
  dates?: { min: string; max: string };
  /** The cells that are not empty, and yet not in `numbers` or `dates`. The query `leftout:COLUMN` finds them. */
  leftOut?: number;
  /** The currencies, if the numbers have more than one. */
  units?: string[];
  /** The file's row that holds the sums of those above it, or only looks so and is `counted` like them. */
  totalRow?: { row: number; counted: boolean };
  /** All such rows, where a view of several files has more than one. */
  totalRows?: { row: number; counted: boolean }[];
  /** What was assumed, where a column's values can be read in two ways. */
  notes?: string[];
}

export type { ColumnReading };

export interface Copied {
  text: string;
  cells?: Cell[][];
  readings?: (ColumnReading | null)[][];
}

export interface Explanation {
  /** The query in words. */
  understood: string;
  /** If no row is kept: the condition that no row meets even `alone`, or else none that meets those before it. */
  emptiedBy?: { condition: string; position: number; alone: boolean };
}

export interface ValueCounts {
  /** The commonest first. Every count is exact. */
  values: { value: string; count: number }[];
  distinct: number;
  /** There were too many values to keep: `distinct` is an estimate, and only common values are sure to be listed. */
  estimated: boolean;
}

export interface ColumnSummary extends Stats, ValueCounts {
  kind: 'number' | 'date' | 'time' | 'text' | 'empty';
  reading: ColumnReading;
  /** What was assumed, where the values can be read in two ways. */
  note?: string;
  rows: number;
  empty: number;
  /** Bars of one width, over numbers, milliseconds since 1970, or the lengths of texts. */
  histogram?: { from: number; step: number; counts: number[] };
}

/** A column in a few figures. A date is given as it is written. */
export interface ColumnDescription {
  column: string;
  type: ColumnSummary['kind'];
  filled: number;
  empty: number;
  distinct: number;
  min: number | string | null;
  max: number | string | null;
  mean: number | null;
  /** It is text where a number cannot hold its digits. */
  sum: number | string | null;
  commonest: string[];
  note: string | null;
}

/** The values that a condition of a query asks for in one column. */
export interface PickedValues {
  values: string[];
  /** The rows with these values are left out, not kept. */
  exclude: boolean;
}

/** A condition for `ties/narrow`: values of a column, or the cells of some columns that figures leave out. */
export type Narrowing = (PickedValues & { column: number }) | { leftOut: number[] };

interface Searching {
  id: number;
  search: Search;
  columns?: number[];
}

export interface GridRequests {
  /**
   * Writes a file in UTF-8, whole or not at all. In CSV and TSV, formulas from any source but a CSV file get a `'`.
   * A comparison's old values follow as JSON in a column `before`, or with `oldColumns` in a column each.
   * `notes` say what one should know before trusting the file.
   */
  'ties/export': [
    TiePart & { uri: string; format: ExportFormat; oldColumns?: boolean },
    { rows: number; notes?: string[] },
  ];
  /**
   * Text for the clipboard; TSV has no header here. `cells` comes along if the text cannot tell several values apart, and
   * `readings` if the files of a view spell a column in different ways.
   */
  'ties/copy': [TiePart & { format: TextFormat }, Copied];
  /** The next matching cell after `from`, going round the end, so that `from` itself comes last. */
  'ties/find': [Searching & { from: CellPosition; backward?: boolean }, CellPosition | null];
  'ties/count': [Searching, { cells: number }];
  /** Replaces every match in one undo step. */
  'ties/replace': [
    Searching & { replacement: string; rows?: RowRange; revision?: number },
    { cells: number; tie: Edited },
  ];
  /** Where Ctrl+Down leads in a spreadsheet: the end of this run of filled cells, or the start of the next. */
  'ties/edge': [{ id: number; from: CellPosition; backward?: boolean }, { row: number }];
  /** The areas must not overlap. */
  'ties/stats': [{ id: number; areas: Area[] }, Stats];
  /** Counts a column's values as queries tell them apart, in the rows that `query` keeps. */
  'ties/values': [
    { id: number; column: number; query?: string; contains?: string; limit?: number },
    ValueCounts,
  ];
  'ties/summary': [{ id: number; column: number }, ColumnSummary];
  /** The first `columns` columns, or all. `furtherColumns` are those that a view has only if it names them. */
  'ties/describe': [
    { id: number; columns?: number },
    { columns: ColumnDescription[]; furtherColumns: string[] },
  ];
  /** The names that a query in SQL can use for a tie's columns. It reads no rows. */
  'ties/sqlColumns': [{ id: number }, { columns: string[] }];
  /** Says how a query is understood on this tie. With `why: false`, it does not look for `emptiedBy`. */
  'ties/explain': [{ id: number; query: string; why?: boolean }, Explanation];
  /** The values that a query picks in a column, and the query without that condition. */
  'ties/picked': [{ id: number; query: string; column: number }, PickedValues & { rest: string }];
  /** The query with one more condition. Picked values take the place of those that it had for their column. */
  'ties/narrow': [{ id: number; query: string } & Narrowing, { query: string }];

  /** The first words beyond ASCII of a text file as each encoding reads them, the likeliest first. */
  'ties/encodings': [{ id: number }, { name: string; preview: string }[]];
}
