import type { Cell } from '../../../../shared/table';
import type { Grid } from '../grid';
import { parseClipboard, planPaste } from '../model/paste';
import { areRecords, parseSeparated } from '../model/separated-lines';

/** Puts the cells at the selection. `columns` are the tie's columns that take them. */
export async function pasteCells(
  grid: Grid,
  clip: Cell[][],
  columns = grid.layout.columns.slice(grid.selection.box.left),
): Promise<void> {
  const { sheet, selection, editor } = grid;
  const { box, ranges } = selection;
  // Rows that another program appends from now on are not pasted over.
  const seenSize = sheet.growable ? sheet.size : Infinity;
  let end = { row: 0, column: 0 };
  await grid.edit('Paste', async () => {
    if (box.top + clip.length > sheet.shown.size) await grid.complete();
    const size = Math.min(seenSize, sheet.shown.size);
    const { edits, height, width } = planPaste(clip, {
      row: box.top,
      height: Math.max(1, Math.min(box.bottom + 1, size) - box.top),
      width: box.right === Infinity ? 1 : box.right - box.left + 1,
      columns,
      size,
      names: sheet.base.columns,
      tableWidth: sheet.width,
    });
    if (edits.some(({ op }) => op === 'splice')) sheet.need('rows');
    if (edits.some(({ op }) => op === 'insertColumn')) sheet.need('columns');
    if (box.top + height > size) sheet.expect(box.top + height - size);
    end = { row: box.top + height - 1, column: box.left + width - 1 };
    return edits;
  });
  if (selection.ranges === ranges && !editor.editing)
    selection.select({ row: box.top, column: box.left }, grid.clamp(end));
}

/** Pastes another program's text. Lines in the file's own dialect can be meant in two ways, so the other one is offered. */
export async function pasteText(grid: Grid, text: string): Promise<void> {
  const { sheet, selection, layout } = grid;
  const { box, ranges } = selection;
  const { separator } = sheet.base.options;
  const lines = parseClipboard(text);
  const isOneColumn = lines.every(({ length }) => length === 1);
  const records = typeof separator === 'string' && isOneColumn ? parseSeparated(text, separator) : undefined;
  if (!records) return pasteCells(grid, lines);

  const width = records[0].length;
  const fileWidth = sheet.base.columns.length || width;
  // Whole records are in the file's order, whichever columns are hidden.
  const areWhole = box.left === 0 && width === fileWidth;
  const spread = (): Promise<void> =>
    pasteCells(grid, records, areWhole ? [...sheet.base.columns.keys()] : undefined);
  const keep = (): Promise<void> => pasteCells(grid, lines);
  const again = (paste: () => Promise<void>) => (): Promise<void> => {
    selection.set(ranges);
    return paste();
  };

  const widths = [box.right - box.left + 1, layout.columns.length - box.left, areWhole ? width : 0];
  if (areRecords(records, widths)) {
    await spread();
    grid.offer.show(
      `The pasted text was split at "${String(separator)}".`,
      'Paste as One Column',
      again(keep),
    );
  } else {
    await keep();
    if (lines.length > 1 || width > 2)
      grid.offer.show(
        'The pasted text went into one column.',
        `Split at "${String(separator)}"`,
        again(spread),
      );
  }
}
