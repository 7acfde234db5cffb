import type { ExportFormat } from '../../../../shared/grid-requests';
import type { Cell, Edit } from '../../../../shared/table';
import { request } from '../../common/host';
import { ask } from '../asking';
import type { Commands, Grid } from '../grid';
import { parseClipboard, planPaste } from '../model/paste';
import { rowsOf } from '../model/selection';

/** Commands on the selected cells: the clipboard, clearing and filling. */
export function cellCommands(grid: Grid): Commands {
  const { sheet, selection, layout, editor } = grid;
  /** The last copy, whose cells with several values the clipboard's text cannot tell. */
  let copied: { text: string; cells?: Cell[][] } | undefined;
  let copying: Promise<unknown> = Promise.resolve();

  async function copy(format: ExportFormat): Promise<void> {
    const { boxes } = selection;
    await sheet.settled();
    const areas = await grid.areas(boxes);
    if (!areas.length) return;
    const { columns } = areas[0];
    if (areas.some((area) => String(area.columns) !== String(columns)))
      throw new Error('Several ranges can be copied only if they share their rows or their columns.');
    const part = { id: sheet.id, format, rows: rowsOf(areas), columns };
    const { text, cells } = await grid.tasks.run('Copying', (options) => request('ties/copy', part, options));
    // A last empty row needs its line break, or it would be taken for the end of the row before.
    copied = { text: format === 'tsv' ? text.replace(/(?<=[^\n])\n$/, '') : text, cells };
    await request('editor/copy', { text: copied.text });
  }

  function clear(label: string): Promise<void> {
    sheet.need('cells');
    return grid.edit(label, (areas) =>
      areas.map((area): Edit => ({ op: 'fill', ...area, values: area.columns.map(() => null) })),
    );
  }

  async function paste(text: string): Promise<void> {
    sheet.need('cells');
    if (!text) return;
    const { box, ranges } = selection;
    const columns = layout.columns.slice(box.left);
    const clip = (text.replaceAll('\r\n', '\n') === copied?.text && copied.cells) || parseClipboard(text);
    let end = { row: 0, column: 0 };
    await grid.edit('Paste', async () => {
      if (box.top + clip.length > sheet.shown.size) await grid.complete();
      const { size } = sheet.shown;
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
      end = { row: box.top + height - 1, column: box.left + width - 1 };
      return edits;
    });
    if (selection.ranges === ranges && !editor.editing)
      selection.select({ row: box.top, column: box.left }, grid.clamp(end));
  }

  /** The first row of each range goes down it. A range of one row takes the row above. */
  function fillDown(): Promise<void> {
    sheet.need('cells');
    return grid.edit('Fill Down', async (areas) => {
      const edits: Edit[] = [];
      for (const { row, count, columns } of areas) {
        const start = count > 1 ? row : row - 1;
        if (start < 0) continue;
        const [cells] = (await request('ties/fetch', { id: sheet.id, start, count: 1 })).rows;
        const values = columns.map((column) => cells[column] ?? null);
        edits.push({ op: 'fill', row: start + 1, count: Math.max(1, count - 1), columns, values });
      }
      return edits;
    });
  }

  for (const type of ['copy', 'cut', 'paste'] as const) {
    editor.input.addEventListener(type, (event) => {
      if (editor.editing) return;
      event.preventDefault();
      grid.run(type, event.clipboardData?.getData('text/plain'));
    });
  }

  const track = (work: Promise<void>): Promise<void> => ((copying = work.catch(() => undefined)), work);
  return {
    copy: () => track(copy('tsv')),
    copyAsCsv: () => copy('csv'),
    copyAsMarkdown: () => copy('markdown'),
    copyAsJson: () => copy('json'),
    cut: async () => {
      sheet.need('cells');
      const { ranges } = selection;
      await track(copy('tsv'));
      if (selection.ranges === ranges) await clear('Cut');
    },
    paste: async (text?: unknown) => {
      if (typeof text !== 'string') await copying;
      return paste(typeof text === 'string' ? text : await ask('grid/clipboard', {}));
    },
    clear: () => clear('Clear'),
    fillDown,
    /** Says why typing does nothing. */
    refuse: () => sheet.need('cells'),
  };
}
