import type { Cell, Edit, RowMarks, RowRange, SortKey, TieInfo, Trait } from './table';

/** The most rows that one `ties/fetch` may ask for. */
export const MAX_FETCH = 10_000;

export interface InitializationOptions {
  /** Workspace Trust. Without it, definitions load no module and stay inside the workspace. */
  trusted?: boolean;
  /** The path of a folder, private to the user, for caches and scratch files. */
  storage?: string;
}

/** What the answer to `initialize` has beside LSP's own members. */
export interface InitializeResult {
  /** By this a client can end a server that hangs. */
  processId: number;
}

/** In the `data.code` of an error reply, for the failures that a client can offer a way out of. */
export type ErrorCode =
  /** A save found the file changed by another program: save with `overwrite`, save elsewhere, or revert. */
  | 'conflict'
  /** The file's encoding lacks a character: `ties/convert`, then edit again. */
  | 'unencodable'
  /** A query has a mistake at `data.position`. */
  | 'query'
  /** The rows that a request named, as of its `revision`, have changed or gone. Nothing was done. */
  | 'moved'
  /** A backup belongs to another file, or to this one before it changed. */
  | 'backup';

export interface OpenParams {
  /** A data file, or a definitions file. Left out for a class that needs no file. */
  uri?: string;
  /** The tie's name in a definitions file. */
  name?: string;
  /** The class to use, where the file's name does not tell. */
  class?: string;
  /** Without a `class`: the file is opened with a class that has this trait, whatever its name. */
  trait?: Trait;
  options?: Record<string, unknown>;
  /** A CSV file that is not in its folder yet opens as an empty one, which the first save creates. */
  create?: boolean;
  /** For a view that has no definition: the ties that its options `from` and `with` stand for. */
  sources?: Record<string, OpenParams | OpenParams[]>;
  /** Opens only these rows and columns of the tie. */
  select?: Pick<SelectParams, 'query' | 'sort' | 'columns'>;
  /** The URI of a file from `ties/backup`, whose edits and undo steps are laid over the file again. */
  backup?: string;
}

export interface SelectParams {
  id: number;
  query?: string;
  match?: Record<string, string>;
  matchAny?: string;
  sort?: SortKey[];
  columns?: (string | number)[];
  /** Rows stay in place when an edit, undo or redo from anywhere changes them, until `ties/refresh`. */
  steady?: boolean;
}

/**
 * A tie after an edit. `followed` says that rows had moved since the edit's `revision`, and `displaced` that a change of
 * cells has itself moved rows, as in a Sorted.
 */
export type Edited = TieInfo & { followed?: true; displaced?: true };

export interface CoreRequests {
  'ties/open': [OpenParams, TieInfo];
  'ties/info': [{ id: number; wait?: boolean }, TieInfo];
  /** With `revision`, it fails with the code `moved` if rows have moved since. */
  'ties/fetch': [
    { id: number; start: number; count: number; marks?: boolean; revision?: number },
    /** With `marks`: the notable rows, and for a selection each row's number in the file. */
    { rows: Cell[][]; marks?: RowMarks[]; origins?: number[] },
  ];
  'ties/select': [SelectParams, TieInfo];
  /** Selects, sorts or samples again. */
  'ties/refresh': [{ id: number }, TieInfo];
  /** Where the first row of each range of an earlier revision is in `tie`; null if it cannot be followed. */
  'ties/follow': [
    { id: number; revision: number; ranges: RowRange[] },
    { rows: (number | null)[]; tie: TieInfo },
  ];
  /** One undo step, made whole or not at all. With `revision`, rows count as they did then. */
  'ties/edit': [{ id: number; edits: Edit[]; label?: string; revision?: number }, Edited];
  /** Acts in every file that the step changed, or in none. With `step`, only if that step is the next one. */
  'ties/undo': [{ id: number; step?: number }, TieInfo];
  'ties/redo': [{ id: number; step?: number }, TieInfo];
  /** With `uri`, writes a copy there and leaves the tie as it is. */
  'ties/save': [{ id: number; uri?: string; overwrite?: boolean }, TieInfo];
  /** Drops the edits and their undo steps, and reads the file again. The files with the URIs in `keep` are left alone. */
  'ties/revert': [{ id: number; keep?: string[] }, TieInfo];
  /** Saves the file, with its edits, in UTF-8. Undo steps are dropped. */
  'ties/convert': [{ id: number }, TieInfo];
  /** Writes the unsaved edits to `uri`. With `follow`, it is kept current until the tie is closed. */
  'ties/backup': [{ id: number; uri: string; follow?: boolean }, null];
  /**
   * For a backup that cannot be applied: writes each file's edited and added rows into the directory `into`, in the
   * file's own format. A backup that holds more than that is copied there too. It gives the URIs of both kinds,
   * and that of a copy for `ties/merge` if the backup can be merged.
   */
  'ties/recover': [
    { backup: string; into: string },
    { rows: string[]; backups: string[]; mergeable?: string },
  ];
  'ties/close': [{ id: number }, null];
}

export interface CoreNotifications {
  /** Server to client. For an edit, undo, redo or save, it is sent before that request's reply. */
  'ties/changed': TieInfo;
  /** Client to server: the user has trusted the workspace. */
  'ties/trusted': Record<string, never>;
}
