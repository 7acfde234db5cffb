import type { Grid } from '../grid';
import { withPicked } from '../model/query-text';

export const NAMELESS = 'A filter needs a column with a name of its own. Rename this one first.';

/** The name by which a query knows the column, if it can. */
export function queryName({ sheet }: Grid, column: number): string | undefined {
  const names = sheet.base.columns;
  return names.indexOf(names[column]) === column ? names[column] : undefined;
}

/** Keeps the rows with one of these values, or leaves them out. The rest of the filter stays. */
export async function filterBy(grid: Grid, column: number, values: string[], exclude = false): Promise<void> {
  const { sheet } = grid;
  const name = queryName(grid, column);
  if (name === undefined) throw new Error(NAMELESS);
  await sheet.show({ ...sheet.view, query: withPicked(sheet.view.query ?? '', name, { values, exclude }) });
}
