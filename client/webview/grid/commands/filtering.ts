import type { Narrowing } from '../../../../shared/grid-requests';
import { request } from '../../common/host';
import type { Grid } from '../grid';

export const NAMELESS = 'A filter needs a column with a name of its own. Rename this one first.';

/** The name by which a query knows the column, if it can. */
export function queryName({ sheet }: Grid, column: number): string | undefined {
  const names = sheet.base.columns;
  return names.indexOf(names[column]) === column ? names[column] : undefined;
}

async function narrow({ sheet }: Grid, condition: Narrowing): Promise<void> {
  const { query } = await request('ties/narrow', {
    id: sheet.base.id,
    query: sheet.view.query ?? '',
    ...condition,
  });
  await sheet.show({ ...sheet.view, query });
}

/** Keeps the rows with one of these values, or leaves them out. The rest of the filter stays. */
export async function filterBy(grid: Grid, column: number, values: string[], exclude = false): Promise<void> {
  if (queryName(grid, column) === undefined) throw new Error(NAMELESS);
  await narrow(grid, { column, values, exclude });
}

/** Keeps the rows in which one of these columns has a cell that figures leave out. The rest of the filter stays. */
export function listLeftOut(grid: Grid, columns: number[]): Promise<void> {
  return narrow(grid, { leftOut: columns.filter((column) => column < grid.sheet.base.columns.length) });
}
