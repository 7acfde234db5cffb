import { TieError } from '../../base/errors';
import type { Table } from '../table';

/**
 * For a loop over a table's rows. The result throws once the table's file has been read anew, so that the loop
 * never goes on in the rows of another file.
 */
export function reloadGuard(table: Table): () => void {
  table.poll();
  const { reloads } = table;
  return () => {
    if (table.reloads === reloads) return;
    throw new TieError(`${table.name} was replaced while its rows were being read. Read them again.`, {
      code: 'superseded',
    });
  };
}
