/** Requests that work on all the rows of a tie, wherever they are: export, find and statistics. */
import type { Cell, RowRange, Search, TieInfo } from './table';

export type ExportFormat = 'csv' | 'tsv' | 'json' | 'jsonl' | 'markdown' | 'fieldvals';

/** A part of a tie. Without `rows` it has all rows, and without `columns` every cell of each. */
export interface Part {
  id: number;
  rows?: RowRange[];
  columns?: number[];
}

export interface Place {
  row: number;
  column: number;
}

export interface Area extends RowRange {
  columns: number[];
}

export interface Stats {
  /** The cells that are not empty. */
  count: number;
  numbers?: { count: number; sum: number; mean: number; min: number; max: number };
  /** The earliest and the latest date, as they are written. */
  dates?: { min: string; max: string };
}

export interface ValueCounts {
  /** The commonest first. Every count is exact. */
  values: { value: string; count: number }[];
  distinct: number;
  /** There were too many values to keep: `distinct` is an estimate, and only common values are sure to be listed. */
  estimated: boolean;
}

export interface ColumnSummary extends Stats, ValueCounts {
  kind: 'number' | 'date' | 'text' | 'empty';
  /** What was assumed, where the values can be read in two ways. */
  note?: string;
  rows: number;
  empty: number;
  /** Bars of one width, over numbers, milliseconds since 1970, or the lengths of texts. */
  histogram?: { from: number; step: number; counts: number[] };
}

interface Searching {
  id: number;
  search: Search;
  columns?: number[];
}

export interface GridRequests {
  /** Writes a file in UTF-8, whole or not at all. In CSV and TSV, formulas from any source but a CSV file get a `'`. */
  'ties/export': [Part & { uri: string; format: ExportFormat }, { rows: number }];
  /** Text for the clipboard; TSV has no header here. `cells` comes along if the text cannot tell several values apart. */
  'ties/copy': [Part & { format: ExportFormat }, { text: string; cells?: Cell[][] }];
  /** The next matching cell after `from`, going round the end, so that `from` itself comes last. */
  'ties/find': [Searching & { from: Place; backward?: boolean }, Place | null];
  'ties/count': [Searching, { cells: number }];
  /** Replaces every match in one undo step. */
  'ties/replace': [Searching & { replacement: string; rows?: RowRange }, { cells: number; tie: TieInfo }];
  /** Where Ctrl+Down leads in a spreadsheet: the end of this run of filled cells, or the start of the next. */
  'ties/edge': [{ id: number; from: Place; backward?: boolean }, { row: number }];
  /** The areas must not overlap. */
  'ties/stats': [{ id: number; areas: Area[] }, Stats];
  /** Counts a column's values as queries tell them apart, in the rows that `query` keeps. */
  'ties/values': [
    { id: number; column: number; query?: string; contains?: string; limit?: number },
    ValueCounts,
  ];
  'ties/summary': [{ id: number; column: number }, ColumnSummary];
}
