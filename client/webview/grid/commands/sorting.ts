import type { SortKey, SortWay } from '../../../../shared/table';
import { pick } from '../asking';
import type { Commands, Grid } from '../grid';
import { sortedColumn } from '../model/sort-keys';

const WAYS: { as?: SortWay; label: string; description: string }[] = [
  { label: 'Automatic', description: 'As numbers, dates or text, whichever the column holds' },
  { as: 'text', label: 'Text', description: 'item10 before item2' },
  { as: 'natural', label: 'Natural', description: 'item2 before item10' },
  { as: 'number', label: 'Number', description: '2, $10, 1,000' },
  { as: 'date', label: 'Date', description: 'In any common spelling' },
  { as: 'time', label: 'Time', description: '9:05 AM before 1:45 PM' },
  { as: 'title', label: 'Title', description: 'Ignores a leading The or A' },
  { as: 'lastword', label: 'Last Word', description: 'Jane Austen under Austen' },
];

export function sortCommands(grid: Grid): Commands {
  const { sheet } = grid;
  const keys = (): SortKey[] => sheet.view.sort ?? [];
  const placeOf = (column: number): number =>
    keys().findIndex((key) => sortedColumn(key, sheet.base.columns) === column);
  const show = (sort: SortKey[]): Promise<void> => sheet.show({ ...sheet.view, sort });

  /** By name where that is clear, so that the key follows its column when columns move. */
  function keyFor(column: number, reverse: boolean, as = keys()[placeOf(column)]?.as): SortKey {
    const names = sheet.base.columns;
    if (column >= names.length)
      throw new Error('Only some rows have a cell here, so it cannot be sorted by.');
    return {
      by: names[column] && names.indexOf(names[column]) === column ? names[column] : column,
      as,
      reverse,
    };
  }

  function including(column: number, key: SortKey): SortKey[] {
    return placeOf(column) < 0 ? [...keys(), key] : keys().with(placeOf(column), key);
  }

  return {
    sortAscending: () => show([keyFor(grid.column, false)]),
    sortDescending: () => show([keyFor(grid.column, true)]),
    /** Ascending, descending, not at all. */
    cycleSort: ({ column, adding }: { column: number; adding: boolean }) => {
      const old = keys()[placeOf(column)] as SortKey | undefined;
      if (old?.reverse) return show(adding ? keys().filter((key) => key !== old) : []);
      const key = keyFor(column, old !== undefined);
      return show(adding ? including(column, key) : [key]);
    },
    sortBy: async (given?: unknown) => {
      const column = typeof given === 'number' ? given : grid.column;
      const title = `${keys().length && placeOf(column) !== 0 ? 'Then sort' : 'Sort'} by ${grid.layout.label(column)}`;
      const [{ as }] = await pick(title, WAYS);
      const [{ label }] = await pick(title, [{ label: 'Ascending' }, { label: 'Descending' }]);
      await show(including(column, { ...keyFor(column, label === 'Descending'), as }));
    },
    applySort: async () => {
      sheet.need('rows');
      const { query, sort } = sheet.view;
      if (!sort) throw new Error('Sort by a column first.');
      // The rows that the filter hides need their places too.
      if (query) await sheet.show({ sort });
      try {
        await grid.complete();
        await grid.tasks.run('Applying the sort', () =>
          sheet.edit('Apply Sort', () => [{ op: 'applySort' }]),
        );
      } catch (error) {
        if (query) await sheet.show({ query, sort });
        throw error;
      }
      await sheet.show({ query });
    },
  };
}
