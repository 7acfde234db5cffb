import type { Work } from '../base/work';

export interface SaveRequest {
  /** Writes a copy to this path, and leaves the edits unsaved. */
  copyTo?: string;
  /** Saves although another program has changed the file. */
  overwrite?: boolean;
  /** Leaves the records that are marked for removal where they are, and clears their marks. */
  keepRemoved?: boolean;
}

/** The edits to one file or value. Every table over it has the same history. */
export interface History {
  /** The file, if there is one. */
  readonly path?: string;
  /** All the files, where there are several. */
  readonly paths?: string[];
  /** Those of them that have unsaved edits. */
  readonly unsavedPaths?: string[];
  /** The histories that it joins, each of which can be reverted by itself. */
  readonly parts?: History[];
  readonly dirty: boolean;
  /** The step that `undo` takes back. */
  readonly step: { id: number; label: string } | undefined;
  /** A save is running in the background. */
  readonly isSaving?: boolean;
  /** Another program changed the file under unsaved edits. */
  readonly conflict?: boolean;
  /** What keeps unsaved work or its undo steps from being safe, such as a full disk. */
  readonly warnings?: string[];
  /** Makes all that `edit` changes one step. If it throws, nothing is changed. */
  transact(label: string, edit: () => void): void;
  /** With `step`, these act only if that step is the next one. */
  undo(step?: number): Work;
  redo(step?: number): Work;
  /** Ends when no save is running. Edits wait for it. */
  idle(): Work;
  save(request?: SaveRequest): Work;
  revert(): Work;
  /** Writes the unsaved steps to `path`. With `follow`, keeps it current until the result is called. */
  backUp?(path: string, follow: boolean): Work<() => void>;
  /** Makes the steps of a backup again. It throws if they belong to another file. */
  restore?(path: string): Work;
}

/** Reverts all that can be without dropping an edit of one of the `kept` files. */
export function* revertExcept(history: History, kept: readonly string[]): Work {
  const paths = history.unsavedPaths ?? [history.path];
  if (!kept.some((path) => paths.includes(path))) return yield* history.revert();
  for (const part of history.parts ?? []) if (part.dirty) yield* revertExcept(part, kept);
}
