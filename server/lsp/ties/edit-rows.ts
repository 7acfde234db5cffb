import type { RowRange } from '../../../shared/table';
import type { Edit } from '../../core/edits';

function endOf(edit: Edit & { row: number }): number {
  const first = Math.max(edit.row, 'to' in edit ? edit.to : 0);
  if ('count' in edit) return first + edit.count;
  return first + ('remove' in edit ? edit.remove : 1);
}

/** The rows from the first to the last that the edits name. It is empty for edits of columns. */
export function editedRows(edits: readonly Edit[]): RowRange {
  let start = Infinity;
  let end = 0;
  for (const edit of edits) {
    if (!('row' in edit)) continue;
    start = Math.min(start, edit.row, 'to' in edit ? edit.to : Infinity);
    end = Math.max(end, endOf(edit));
  }
  return start === Infinity ? { row: 0, count: 0 } : { row: start, count: end - start };
}

/** How many rows must be known for the edits to be made without blocking. */
export function rowsNeededFor(edits: readonly Edit[]): number {
  return edits.reduce((rows, edit) => Math.max(rows, 'row' in edit ? endOf(edit) : Infinity), 0);
}

/** The same edit, `by` rows further down. */
export function shifted(edit: Edit, by: number): Edit {
  if (by === 0 || !('row' in edit)) return edit;
  const moved = { ...edit, row: edit.row + by };
  if ('to' in moved) moved.to += by;
  if ('only' in moved) moved.only = moved.only?.map((row) => row + by);
  return moved;
}
