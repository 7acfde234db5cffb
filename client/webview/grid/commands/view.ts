import { cellText } from '../../../../shared/cell-text';
import { failureOf } from '../../../../shared/channel';
import type { View } from '../../../../shared/editor-messages';
import type { CellPosition } from '../../../../shared/grid-requests';
import type { SortKey } from '../../../../shared/table';
import { moveFocus } from '../../common/focus';
import { report } from '../../common/host';
import { ask, pick } from '../asking';
import type { Commands, Grid } from '../grid';
import { renamedAt } from '../model/column-layout';
import { rowsOf } from '../model/selection';
import { sortedColumn } from '../model/sort-keys';
import { isUserChange } from '../selection-follower';
import { filterBy, queryName } from './filtering';

/** Keeps the view working when columns are renamed, moved or removed, by whichever editor or undo. */
function followColumns({ sheet, selection }: Grid): void {
  let { base } = sheet;
  sheet.onDidChange(() => {
    const before = base.columns;
    const names = sheet.base.columns;
    const foreign = !isUserChange(base, sheet.base);
    base = sheet.base;
    if (sheet.id === sheet.base.id || JSON.stringify(before) === JSON.stringify(names)) return;
    if (foreign) selection.lose();
    // A log that is rotated is empty for a moment, and then has its columns again.
    if (foreign && names.length === 0) return;
    const renamed = renamedAt(before, names);
    const sort = sheet.view.sort
      ?.map((key): SortKey =>
        renamed >= 0 && sortedColumn(key, before) === renamed ? { ...key, by: names[renamed] } : key,
      )
      .filter((key) => sortedColumn(key, names) >= 0);
    sheet
      .show({ ...sheet.view, sort })
      .catch((error) => {
        if (failureOf(error).code !== 'query') throw error;
        // Only the user's own change drops a filter. After another program's, the view stays and says what is missing.
        return foreign ? undefined : sheet.show({ sort });
      })
      .then(() => foreign && selection.lose())
      .catch(report);
  });
}

/** A new view starts at its top. When the view is cleared, the cursor stays on the row that it was on. */
function followRows(grid: Grid): void {
  const { sheet, selection } = grid;
  let leaving: { id: number; origin: number } | undefined;
  sheet.onWillShow(() => {
    leaving = { id: sheet.id, origin: sheet.cache.get(selection.active.row)?.origin ?? 0 };
  });
  sheet.onDidShow(() => {
    if (leaving?.id === sheet.id) return;
    const row = sheet.id === sheet.base.id && leaving?.origin && selection.active.row ? leaving.origin : 0;
    selection.select({ row, column: selection.active.column });
    grid.canvas.reveal({ row }, true);
  });
}

/** Goes to a cell of the tie itself, whichever rows and columns are shown. */
async function showCell(grid: Grid, { row, column }: CellPosition): Promise<void> {
  const { sheet, layout } = grid;
  if (sheet.id !== sheet.base.id) await sheet.show({});
  await sheet.reach(row);
  grid.goTo({ row, column: layout.placeOf(column) });
  if (column >= layout.columns.length) {
    // A cell past the last name has a column only once its row has been fetched.
    await sheet.cache.idle();
    grid.goTo({ row, column: layout.placeOf(column) });
  }
  moveFocus(() => grid.focus());
}

export function viewCommands(grid: Grid): Commands {
  const { sheet, selection, layout } = grid;
  followColumns(grid);
  followRows(grid);
  return {
    changeColumnReading: (given?: unknown) => {
      const name = queryName(grid, typeof given === 'number' ? given : grid.column);
      if (name === undefined) throw new Error('This column needs a name of its own. Rename it first.');
      return ask('grid/columnReading', { name });
    },
    show: (view: View) => sheet.show(view),
    filterByCell: async () => {
      const { column } = grid;
      const cell = (await sheet.fetchRow(selection.active.row))[column];
      await filterBy(grid, column, Array.isArray(cell) && cell.length ? cell : [cellText(cell)]);
    },
    showCell: (cell: CellPosition) => showCell(grid, cell),
    goToReference: async () => {
      const { column } = grid;
      if (!sheet.base.rules?.references.includes(column)) return;
      await sheet.settled();
      const { id, revision } = sheet.shown;
      await ask('grid/followReference', { id, revision, row: selection.active.row, column });
    },
    clearView: () => sheet.show({}),
    refresh: () => sheet.refresh(),
    export: async () => {
      grid.checkFilter();
      const { id, shown } = sheet;
      const whole = { label: 'All Rows', description: id === sheet.base.id ? '' : 'As filtered and sorted' };
      const several = selection.boxes.length > 1 || selection.box.bottom > selection.box.top;
      const [choice] = several
        ? await pick('Export', [whole, { label: 'Selection', description: '' }])
        : [whole];
      await sheet.settled();
      const { revision } = sheet.shown;
      if (choice !== whole) {
        grid.checkSelection();
        const columns = grid.selectedColumns;
        return ask('grid/export', { id, revision, columns, rows: rowsOf(await grid.areas()) });
      }
      const rows = shown.endless ? [{ row: 0, count: shown.size }] : undefined;
      return ask('grid/export', { id, revision, rows, columns: layout.restricted });
    },
  };
}
