import type { Cell, Edit as ProtocolEdit, Search } from '../../shared/table';
import type { Rows } from '../base/change';
import type { Row } from './row';

/** The protocol's edits that take a range of rows may here take scattered ones. */
type WithScatteredRows<E> = E extends { op: 'fill' | 'duplicate' | 'change' } ? E & Rows : E;

/** Stores a value of its own in one column of each of the rows, which may be in any order. */
export interface StoreEach {
  op: 'storeEach';
  column: number;
  rows: Uint32Array;
  /** Lines of JSON. The value for `rows[i]` is the line that starts at `starts[i]`. The maker has checked them. */
  values: Buffer;
  starts: Uint32Array;
}

export function valueAt({ values, starts }: StoreEach, index: number): Cell {
  return JSON.parse(values.toString('utf8', starts[index], values.indexOf(10, starts[index]))) as Cell;
}

/** The edits of the protocol, and those that only the server makes. */
export type Edit =
  | WithScatteredRows<Exclude<ProtocolEdit, { op: 'splice' }>>
  /** `originals` are the rows that `rows` were read from. They may say more than their cells, such as a type of JSON. */
  | (Extract<ProtocolEdit, { op: 'splice' }> & { originals?: (Row | undefined)[] })
  | ({ op: 'remove' } & Rows)
  /** Replaces every match in `columns`, or in all of them. */
  | ({ op: 'replace'; columns?: number[]; search: Search; replacement: string } & Rows)
  | StoreEach
  /** Row `i` becomes what was row `order[i]`. */
  | { op: 'reorder'; order: Uint32Array };

export const EDIT_WORDS: Record<Edit['op'], string> = {
  store: 'changing cells',
  splice: 'inserting or removing rows',
  delete: 'deleting rows',
  remove: 'deleting rows',
  fill: 'changing cells',
  storeEach: 'changing cells',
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

export function storeAsFill({ row, column, value }: Extract<Edit, { op: 'store' }>): Edit {
  return { op: 'fill', row, count: 1, columns: [column], values: [value] };
}
