import type { Edit } from '../../../../shared/table';
import { askNumber, askText, pick } from '../asking';
import type { Commands, Grid } from '../grid';

const MAX_WIDTH = 5000;

export function columnCommands(grid: Grid): Commands {
  const { sheet, selection, layout, canvas } = grid;

  /** Columns belong to the tie itself, whatever view is shown, and need none of its rows. */
  async function edit(label: string, edits: Edit[]): Promise<void> {
    await grid.complete(sheet.base);
    if (selection.lost) grid.checkSelection();
    grid.trail.mark();
    await sheet.edit(label, () => edits, sheet.base.id);
  }

  function named(columns: number[]): number[] {
    sheet.need('columns');
    if (columns.every((column) => column < sheet.base.columns.length)) return columns;
    throw new Error(
      'This is not a column: only some rows have a cell here. Clear those cells, or mend the rows as text.',
    );
  }

  async function insert(column: number): Promise<void> {
    sheet.need('columns');
    const at = Math.min(column, sheet.base.columns.length);
    const nameless = sheet.base.options.header === false && sheet.width > 0;
    const name = nameless ? '' : await askText('Name of the new column');
    await edit('Insert Column', [{ op: 'insertColumn', column: at, name }]);
    grid.goTo({ row: selection.active.row, column: layout.placeOf(at) });
  }

  async function moveBy(by: number): Promise<void> {
    await sheet.settled();
    if (selection.ranges.length > 1) throw new Error('Select one run of columns to move.');
    const columns = named(grid.selectedColumns);
    const { left } = selection.box;
    const to = layout.columns[by < 0 ? left + by : left + columns.length - 1 + by];
    if (to === undefined || to >= sheet.base.columns.length) return;
    const edits = columns.map((column, at): Edit => ({
      op: 'moveColumn',
      column: by < 0 ? column : column - at,
      to: by < 0 ? to + at : to,
    }));
    await edit('Move Columns', edits);
    selection.map(({ row, column }) => ({ row, column: column + by }));
    canvas.reveal({ column: selection.active.column });
  }

  /** A held key must find the columns where the last move left them. */
  let moving: Promise<unknown> = Promise.resolve();
  function moveInTurn(by: number): Promise<void> {
    const moved = moving.then(() => moveBy(by));
    moving = moved.catch(() => undefined);
    return moved;
  }

  return {
    insertColumnLeft: () => insert(grid.selectedColumns[0] ?? 0),
    insertColumnRight: () => insert((grid.selectedColumns.at(-1) ?? -1) + 1),
    renameColumn: async () => {
      const [column] = named([grid.column]);
      if (sheet.base.options.header === false)
        throw new Error(`${grid.title} is read without a header, so its columns have no names.`);
      const old = sheet.base.columns[column];
      const name = await askText('New name of the column', old);
      if (name !== old) await edit('Rename Column', [{ op: 'renameColumn', column, name }]);
    },
    deleteColumns: async () => {
      const columns = named(grid.selectedColumns);
      const place = { row: selection.active.row, column: layout.columns.indexOf(columns[0]) };
      await edit(
        'Delete Columns',
        columns.reverse().map((column) => ({ op: 'removeColumn', column })),
      );
      grid.goTo(place);
    },
    moveColumnsLeft: () => moveInTurn(-1),
    moveColumnsRight: () => moveInTurn(1),
    moveColumnsBy: moveInTurn,
    fitColumns: () => layout.fit(grid.selectedColumns),
    resizeColumns: async () =>
      layout.resize(grid.selectedColumns, await askNumber('Width in pixels', MAX_WIDTH)),
    freezeColumns: () => layout.freeze(Math.min(selection.box.right, layout.columns.length - 1) + 1),
    unfreezeColumns: () => layout.freeze(0),
    hideColumns: () => {
      const place = { row: selection.active.row, column: selection.box.left };
      layout.showOnly(layout.columns.filter((_, at) => !selection.hasColumn(at)));
      grid.goTo(place);
    },
    chooseColumns: async () => {
      const shown = new Set(layout.columns);
      const all = Array.from({ length: sheet.width }, (_, column) => ({
        column,
        label: layout.label(column),
        picked: shown.has(column),
      }));
      const chosen = await pick('Columns to show', all, true);
      layout.showOnly(chosen.map(({ column }) => column).sort((a, b) => a - b));
    },
    goToColumn: async () => {
      const all = Array.from({ length: sheet.width }, (_, column) => ({
        column,
        label: layout.label(column),
      }));
      const [{ column }] = await pick('Go to column', all);
      grid.goTo({ row: selection.active.row, column: layout.placeOf(column) });
      grid.focus();
    },
  };
}
