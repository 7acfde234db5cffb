/** What every tie looks like on the wire: a table of cells. Rows count from 0 and leave out the header. */

export type Cell = string | number | boolean | null | string[];

export type Shape = 'scalar' | 'array' | 'hash' | 'handle';

export interface Problem {
  message: string;
  /** Where it is in this tie, if it belongs to a row that the tie shows. */
  row?: number;
  column?: number;
}

/** What a tie lets one change: its cells, its number and order of rows, its columns. */
export type Ability = 'cells' | 'rows' | 'columns';

export interface TieInfo {
  id: number;
  class: string;
  shape: Shape;
  columns: string[];
  /** The rows known so far; final once `complete`. */
  size: number;
  complete: boolean;
  /** The tie never completes: fetching near its end makes it grow. */
  endless?: boolean;
  /** From 0 to 1, while not complete. */
  progress?: number;
  dirty: boolean;
  /** What is in force, detected or given. */
  options: Record<string, unknown>;
  problems: Problem[];
  /** Empty for a read-only tie. */
  abilities: Ability[];
  /** Why the tie is read-only, where one would expect to edit it. */
  readOnly?: string;
  /** The step that `ties/undo` would take back. New steps have higher ids than all before them. */
  step?: { id: number; label: string };
  /** Grows whenever rows that were already fetched may have changed. */
  revision: number;
  /** The URI of the file that the rows come from. */
  file?: string;
  /** Another program changed the file while it had unsaved edits. */
  conflict?: boolean;
  /** Why the rows cannot be read, or the scan stopped early. */
  error?: string;
}

/** What is notable about a fetched row; `row` counts from the tie's first row. */
export interface RowMarks {
  row: number;
  /** The unsaved columns, or true for the whole row. */
  edited?: true | number[];
  problems?: Problem[];
}

export type SortWay = 'text' | 'number' | 'date' | 'title' | 'lastword';

export interface SortKey {
  /** A column's name or index. */
  by: string | number;
  as?: SortWay;
  reverse?: boolean;
}

export interface Search {
  text: string;
  matchCase?: boolean;
  wholeCell?: boolean;
  regex?: boolean;
}

/** `count` rows from `row` on. */
export interface RowRange {
  row: number;
  count: number;
}

/** Each edit of a list sees the rows as the one before it left them. */
export type Edit =
  | { op: 'store'; row: number; column: number; value: Cell }
  | { op: 'splice'; row: number; remove: number; rows: Cell[][] }
  /** Removes a row; flags a message for deletion. */
  | { op: 'delete'; row: number }
  /** Stores `values[i]` in `columns[i]` of every row, in constant time. */
  | ({ op: 'fill'; columns: number[]; values: Cell[] } & RowRange)
  /** Inserts a copy of the rows after the last of them. */
  | ({ op: 'duplicate' } & RowRange)
  /** `to` is where the first moved row ends up. */
  | ({ op: 'move'; to: number } & RowRange)
  | { op: 'insertColumn'; column: number; name: string }
  | { op: 'removeColumn'; column: number }
  | { op: 'renameColumn'; column: number; name: string }
  | { op: 'moveColumn'; column: number; to: number }
  /** On a sorted selection: puts its source's rows in that order. */
  | { op: 'applySort' }
  /** A change that only one class knows, such as a message's flags. */
  | ({ op: 'change'; change: unknown } & RowRange);
