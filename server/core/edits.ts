import type { Rows } from '../base/change';
import type { Search } from './search';
import type { Cell } from './table';

/** Each edit of a list sees the rows as the one before it left them. */
export type Edit =
  | { op: 'store'; row: number; column: number; value: Cell }
  | { op: 'splice'; row: number; remove: number; rows: Cell[][] }
  | { op: 'delete'; row: number }
  | ({ op: 'remove' } & Rows)
  | ({ op: 'fill'; columns: number[]; values: Cell[] } & Rows)
  /** Replaces every match in `columns`, or in all of them. */
  | ({ op: 'replace'; columns?: number[]; search: Search; replacement: string } & Rows)
  | ({ op: 'duplicate' } & Rows)
  | { op: 'move'; row: number; count: number; to: number }
  | { op: 'insertColumn'; column: number; name: string }
  | { op: 'removeColumn'; column: number }
  | { op: 'renameColumn'; column: number; name: string }
  | { op: 'moveColumn'; column: number; to: number }
  | { op: 'applySort' }
  /** Row `i` becomes what was row `order[i]`. */
  | { op: 'reorder'; order: Uint32Array }
  /** A change that only one class knows. That class checks it. */
  | ({ op: 'change'; change: unknown } & Rows);

export const EDIT_WORDS: Record<Edit['op'], string> = {
  store: 'changing cells',
  splice: 'inserting or removing rows',
  delete: 'deleting rows',
  remove: 'deleting rows',
  fill: 'changing cells',
  replace: 'replacing text',
  duplicate: 'duplicating rows',
  move: 'moving rows',
  insertColumn: 'inserting columns',
  removeColumn: 'deleting columns',
  renameColumn: 'renaming columns',
  moveColumn: 'moving columns',
  applySort: 'applying a sort',
  reorder: 'reordering rows',
  change: 'this change',
};
