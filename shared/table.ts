/** What every tie looks like on the wire: a table of cells. Rows count from 0 and leave out the header. */

export type Cell = string | number | boolean | null | string[];

export type Shape = 'scalar' | 'array' | 'hash' | 'handle';

/** A query, and the tie that it is for: the one that is `steps` times `from` away. */
export interface RowsBehind {
  query: string;
  steps: number;
}

export type ProblemCode =
  /** The file has no records. */
  | 'empty'
  /** The file or the row does not exist yet. */
  | 'missing'
  /** Another program has changed, moved or deleted the file. */
  | 'outside'
  /** A safeguard of unsaved edits is failing. */
  | 'safeguard'
  /** A record is not as its format has it, or the file is damaged. */
  | 'malformed'
  /** A row has too few cells, or too many. */
  | 'ragged'
  /** A cell has bytes that the file's encoding lacks. */
  | 'undecodable'
  /** A cell, a row or the header breaks a rule of the file's schema. */
  | 'invalid'
  /** A record is, or holds, one of Git's conflict markers. */
  | 'conflict'
  /** There may be more problems than are listed. */
  | 'unlisted'
  /** Values can be read in two ways, and one was assumed. */
  | 'assumed'
  /** Rows or values are not in a result. */
  | 'leftOut'
  /** Anything else that one should know before trusting a result. */
  | 'caveat';

export interface Problem {
  code: ProblemCode;
  message: string;
  /** Rows are missing because their source is damaged or cannot be read, so any result is incomplete. */
  partial?: boolean;
  /** The rows that it is about, where those are the rows of another tie. */
  rows?: RowsBehind;
  /** Other options of this very tie, with which there would be nothing to say. */
  offer?: { label: string; options: Record<string, unknown> };
  /** Where it is in this tie, if it belongs to a row that the tie shows. */
  row?: number;
  column?: number;
}

/** What a tie lets one change: its cells, its number and order of rows, its columns. */
export type Ability = 'cells' | 'rows' | 'columns';

/** What a class is or can do, so that no client has to know one by its name. */
export type Trait =
  /** It stands for all the rows of its `file`. */
  | 'dataFile'
  /** Its rows are messages. */
  | 'mail'
  /** Any of its cells may hold several values. */
  | 'severalValues'
  /** It takes the `query` and `sort` of `ties/select`. */
  | 'selection'
  /** Each of its rows stands for rows of its source, which `ties/rowsBehind` finds. */
  | 'groups'
  /** Its rows are changes, whose marks have the old values. */
  | 'changes'
  /** It is best shown by `ties/chart`. */
  | 'chart'
  /** Its value can change unannounced, so it has to be fetched now and then. */
  | 'polled'
  /** It is one cell of another tie, where its stores go. */
  | 'cell'
  /** It stores to other ties by itself while its column `active` is true, until `ties/decouple`. */
  | 'coupling';

export interface TieInfo {
  id: number;
  class: string;
  shape: Shape;
  traits: Trait[];
  columns: string[];
  /** The columns that a view has added to the rows of its file. */
  added?: number[];
  /** How the columns of a comparison differ. */
  columnChanges?: ColumnChange[];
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
  /** Where a schema has rules for its rows. */
  rules?: RulesInfo;
  /** What keeps unsaved edits or their undo steps from being safe, such as a full disk. Show each one at once. */
  warnings?: string[];
  /** Empty for a read-only tie. */
  abilities: Ability[];
  /** Why the tie is read-only, where one would expect to edit it. */
  readOnly?: string;
  /** The step that `ties/undo` would take back. New steps have higher ids than all before them. */
  step?: { id: number; label: string };
  /** Grows whenever rows that were already fetched may have changed. */
  revision: number;
  /** The revision at which rows last moved. Row numbers from that one or a later one still hold. */
  moved: number;
  /** The URI of the file that the rows come from. */
  file?: string;
  /** Where they come from several files: the URIs of those that have unsaved edits. */
  unsavedFiles?: string[];
  /** Where only some of the files of a backup could be restored: the URIs of the others' backups, for `ties/recover`. */
  unrestored?: string[];
  /** Another program changed the file while it had unsaved edits. */
  conflict?: boolean;
  /** Why the rows cannot be read, or the scan stopped early. */
  error?: string;
  /** For a defined tie that cannot be made: `error` without the names of the tie and its file. */
  reason?: string;
}

export interface RulesInfo {
  /** False while `problems` may lack rows that break a rule. */
  isChecked: boolean;
  /** Grows whenever rows that have not changed may have other problems. */
  generation: number;
  /** The columns for which `ties/choices` has values, and those that `ties/reference` can follow. */
  choices: number[];
  references: number[];
}

export interface ColumnChange {
  column: number;
  change: 'added' | 'removed' | 'moved' | 'renamed';
}

/** How a row of a comparison differs. */
export interface RowChange {
  kind: 'added' | 'removed' | 'changed';
  /** The old value of each cell that has changed. */
  before: { column: number; value: Cell }[];
}

/** What is notable about a fetched row; `row` counts from the tie's first row. */
export interface RowMarks {
  row: number;
  /** The unsaved columns, or true for the whole row. */
  edited?: true | number[];
  problems?: Problem[];
  change?: RowChange;
}

export const SORT_WAYS = ['text', 'natural', 'number', 'date', 'time', 'title', 'lastword'] as const;

export type SortWay = (typeof SORT_WAYS)[number];

/** How a column's text is read. As an entry of the option `readings`, it overrules what is detected. */
export interface ColumnReading {
  as?: 'text' | 'number' | 'date' | 'time';
  decimal?: '.' | ',';
  order?: 'day' | 'month' | 'year';
  negative?: 'debit' | 'credit';
}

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
  /**
   * Stores `values[i]` in `columns[i]` of every row, in constant time. With the `readings` that
   * `ties/copy` gave for the values, each file gets them in its own spelling.
   */
  | ({ op: 'fill'; columns: number[]; values: Cell[]; readings?: (ColumnReading | null)[] } & RowRange)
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

/** A tie's `options.cellFormats`: the columns whose cells are times in ISO form, numbers of bytes, money or the first days of periods, by their names. */
export type CellFormats = Record<string, 'time' | 'bytes' | 'cents' | PeriodFormat | undefined>;

export type PeriodFormat = 'month' | 'quarter' | 'year';

/** A tie's `options.headings`: what people read in the place of some columns' names. */
export type Headings = Record<string, string>;
