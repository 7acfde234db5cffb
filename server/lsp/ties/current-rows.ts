import type { RowRange } from '../../../shared/table';
import type { Work } from '../../base/work';
import type { OpenTie } from './open-tie';

/** The rows that a request names, as they count now. Where it names none, only its columns have to be the same. */
export function* currentRows(
  tie: OpenTie,
  { rows, revision }: { rows?: RowRange[]; revision?: number },
): Work<RowRange[] | undefined> {
  tie.poll();
  const current = yield* tie.current(revision, rows ?? [{ row: 0, count: 0 }]);
  return rows && current;
}
