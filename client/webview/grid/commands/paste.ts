import { cellText } from '../../../../shared/cell-text';
import { MAX_FETCH } from '../../../../shared/core-requests';
import type { Copied } from '../../../../shared/grid-requests';
import type { Cell } from '../../../../shared/table';
import { counted } from '../../common/dom';
import { request } from '../../common/host';
import type { Grid } from '../grid';
import { parseClipboard, planPaste } from '../model/paste';
import type { Box } from '../model/selection';
import { areRecords, parseSeparated } from '../model/separated-lines';

interface Clip {
  cells: Cell[][];
  readings?: Copied['readings'];
  /** The tie's columns that take them, if not those from the selection on. */
  columns?: number[];
}

/** Puts a clip at the selection, and says how many rows that has added. `choose` is asked when the edit's turn has come. */
async function paste(grid: Grid, choose: () => Clip | Promise<Clip>): Promise<string> {
  const { sheet, selection, editor } = grid;
  const { box, ranges } = selection;
  const fromHere = grid.layout.columns.slice(box.left);
  // Rows that another program appends from now on are not pasted over.
  const seenSize = sheet.growable ? sheet.size : Infinity;
  let added = 0;
  let end = { row: 0, column: 0 };
  await grid.edit('Paste', async () => {
    const { cells, readings, columns = fromHere } = await choose();
    if (box.top + cells.length > sheet.shown.size) await grid.complete();
    const size = Math.min(seenSize, sheet.shown.size);
    const { edits, height, width } = planPaste(
      cells,
      {
        row: box.top,
        height: Math.max(1, Math.min(box.bottom + 1, size) - box.top),
        width: box.right === Infinity ? 1 : box.right - box.left + 1,
        columns,
        size,
        names: sheet.base.columns,
        tableWidth: sheet.width,
      },
      readings,
    );
    if (edits.some(({ op }) => op === 'splice')) sheet.need('rows');
    if (edits.some(({ op }) => op === 'insertColumn')) sheet.need('columns');
    added = Math.max(0, box.top + height - size);
    if (added > 0) sheet.expect(added);
    end = { row: box.top + height - 1, column: box.left + width - 1 };
    return edits;
  });
  if (selection.ranges === ranges && !editor.editing)
    selection.select({ row: box.top, column: box.left }, grid.clamp(end));
  return added > 0 ? `The paste added ${counted(added, 'row')} at the end.` : '';
}

export async function pasteCells(grid: Grid, cells: Cell[][], readings?: Copied['readings']): Promise<void> {
  const note = await paste(grid, () => ({ cells, readings }));
  if (note) grid.offer.say(note);
}

/** Whether the rows that so many lines would be pasted into are new or empty. */
async function isVacant({ sheet }: Grid, { top, bottom }: Box, lines: number): Promise<boolean> {
  const { id, revision, size, complete } = sheet.shown;
  const count = Math.min(Math.max(lines, bottom - top + 1), complete ? size - top : Infinity);
  if (count <= 0) return true;
  if (count > MAX_FETCH) return false;
  const { rows } = await request('ties/fetch', { id, revision, start: top, count });
  return rows.flat().every((cell) => cellText(cell) === '');
}

/**
 * Pastes another program's text. Lines in the file's own dialect can be meant in two ways, so the other one is offered.
 * That they are records is only a guess, which is followed unasked only where it overwrites nothing.
 */
export async function pasteText(grid: Grid, text: string): Promise<void> {
  const { sheet, selection, layout } = grid;
  const { box, ranges } = selection;
  const { separator } = sheet.base.options;
  const lines = parseClipboard(text);
  const isOneColumn = lines.every(({ length }) => length === 1);
  const records = typeof separator === 'string' && isOneColumn ? parseSeparated(text, separator) : undefined;
  if (!records) return pasteCells(grid, lines);

  const width = records[0].length;
  // Whole records are in the file's order, whichever columns are hidden.
  const areWhole = box.left === 0 && width === (sheet.base.columns.length || width);
  const spread: Clip = { cells: records, columns: areWhole ? [...sheet.base.columns.keys()] : undefined };
  const kept: Clip = { cells: lines };
  const again = (clip: Clip) => async (): Promise<void> => {
    selection.set(ranges);
    const note = await paste(grid, () => clip);
    if (note) grid.offer.say(note);
  };

  const widths = [box.right - box.left + 1, layout.columns.length - box.left, areWhole ? width : 0];
  const mayBeRecords = areRecords(records, widths);
  let chosen = kept;
  const note = await paste(grid, async () => {
    if (mayBeRecords && (await isVacant(grid, box, records.length))) chosen = spread;
    return chosen;
  });
  const mark = `"${String(separator)}"`;
  if (chosen === spread)
    grid.offer.show(`The pasted text was split at ${mark}. ${note}`, 'Paste as One Column', again(kept));
  else if (mayBeRecords || lines.length > 1 || width > 2)
    grid.offer.show(`The pasted text went into one column. ${note}`, `Split at ${mark}`, again(spread));
  else if (note) grid.offer.say(note);
}
