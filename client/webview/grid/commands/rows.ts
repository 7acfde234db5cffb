import type { Edit } from '../../../../shared/table';
import { askNumber } from '../asking';
import type { Commands, Grid } from '../grid';
import { rowsOf } from '../model/selection';

/** Selecting a whole column and inserting is a slip, not a wish for millions of empty rows. */
const MAX_INSERTED = 10_000;

export function rowCommands(grid: Grid): Commands {
  const { sheet, selection, canvas } = grid;

  /** The rows of the last range. */
  function span(): { row: number; count: number } {
    const { top, bottom } = selection.box;
    return { row: Math.min(top, sheet.size), count: Math.max(0, Math.min(bottom + 1, sheet.size) - top) };
  }

  function shift(by: number): void {
    const { anchor, reach, unit } = selection.range;
    selection.select({ ...anchor, row: anchor.row + by }, { ...reach, row: reach.row + by }, unit);
    canvas.reveal({ row: selection.active.row });
  }

  /** As many rows as are selected. */
  function insert(below: boolean): Promise<void> {
    sheet.need('rows');
    const whole = selection.box.bottom === Infinity;
    const { row, count } = whole ? { row: selection.active.row, count: Math.min(1, sheet.size) } : span();
    const rows = Array.from({ length: Math.max(1, Math.min(count, MAX_INSERTED)) }, () => sheet.blankRow());
    const at = row + (below ? count : 0);
    const { column } = selection.active;
    return grid.edit(
      'Insert Rows',
      () => [{ op: 'splice', row: Math.min(at, sheet.shown.size), remove: 0, rows }],
      () => {
        sheet.expect(rows.length);
        selection.select({ row: at, column });
        canvas.reveal({ row: at });
      },
    );
  }

  async function moveBy(by: number): Promise<void> {
    sheet.need('rows');
    if (sheet.view.sort)
      throw new Error('Rows cannot be moved while they are sorted. Clear the sort, or apply it to the file.');
    if (selection.ranges.length > 1) throw new Error('Select one run of rows to move.');
    const { row, count } = span();
    const to = Math.max(0, Math.min(row + by, sheet.size - count));
    if (count && to !== row)
      await grid.edit(
        'Move Rows',
        () => [{ op: 'move', row, count, to }],
        () => shift(to - row),
      );
  }

  /** In a view, rows are asked for by their place in it. */
  async function askPlace(prompt: string): Promise<number> {
    const { size, complete } = sheet.shown;
    const number = await askNumber(
      sheet.id === sheet.base.id ? prompt : `${prompt} of this view`,
      complete ? size : Number.MAX_SAFE_INTEGER,
    );
    await grid.tasks.run('Looking for the row', (options) => sheet.reach(number - 1, options));
    return number - 1;
  }

  return {
    insertRowsAbove: () => insert(false),
    insertRowsBelow: () => insert(true),
    deleteRows: () => {
      sheet.need('rows');
      const place = {
        row: Math.min(...selection.boxes.map(({ top }) => top)),
        column: selection.active.column,
      };
      return grid.edit(
        'Delete Rows',
        (areas) =>
          rowsOf(areas)
            .reverse()
            .map(({ row, count }): Edit => ({ op: 'splice', row, remove: count, rows: [] })),
        () => selection.select(place),
      );
    },
    duplicateRows: () => {
      sheet.need('rows');
      const { count } = span();
      return grid.edit(
        'Duplicate Rows',
        (areas) =>
          rowsOf(areas)
            .reverse()
            .map((rows): Edit => ({ op: 'duplicate', ...rows })),
        () => {
          sheet.expect(count);
          if (selection.ranges.length === 1 && selection.box.bottom < Infinity) shift(count);
        },
      );
    },
    moveRowsUp: () => moveBy(-1),
    moveRowsDown: () => moveBy(1),
    moveRowsBy: moveBy,
    moveRowsTo: async () => moveBy((await askPlace('Move to row')) - span().row),
    goToRow: async () => {
      grid.goTo({ row: await askPlace('Go to row'), column: selection.active.column });
      grid.focus();
    },
  };
}
