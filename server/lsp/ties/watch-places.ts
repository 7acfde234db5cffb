import { done, type Work } from '../../base/work';
import type { Edit } from '../../core/edits';
import { editedRows } from './edit-rows';
import type { OpenTie } from './open-tie';

/** So many of the edited rows are looked at. */
const MAX_WATCHED = 10_000;

/** Notes which rows some changes of cells are about. The work, run after them, says whether others are in their places. */
export function watchPlaces(tie: OpenTie, edits: readonly Edit[]): Work<boolean> {
  if (edits.some(({ op }) => op !== 'store' && op !== 'fill')) return done(false);
  const { table, moves } = tie;
  const { size, complete } = table;
  const { latest } = moves;
  const { row, count } = editedRows(edits);
  const length = Math.min(count, size - row, MAX_WATCHED);
  const origins = Array.from({ length }, (_, at) => table.origin(row + at));
  function* compare(): Work<boolean> {
    if (moves.latest === latest) return false;
    try {
      yield* tie.load(complete ? Infinity : row + length);
    } catch {
      // The edit has been made, and the tie's state gives the cause.
      return true;
    }
    if (complete ? table.size !== size : table.size < row + length) return true;
    return origins.some((origin, at) => table.origin(row + at) !== origin);
  }
  return compare();
}
