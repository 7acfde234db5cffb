import type { CleaningCount } from '../../../shared/view-requests';
import type { Edit } from '../edits';
import type { Table } from '../table';

/** Edits that have been worked out and not yet made, with what they would change. */
export interface Plan extends CleaningCount {
  /** The table whose rows and columns the edits name. */
  table: Table;
  edits: Edit[];
}

export function planOf(table: Table, edits: Edit[], count: Partial<CleaningCount>): Plan {
  return { table, edits, cells: 0, rows: 0, columns: 0, notes: [], ...count };
}
