import type { Copied, TextFormat } from '../../../../shared/grid-requests';
import type { Edit } from '../../../../shared/table';
import { request } from '../../common/host';
import { ask } from '../asking';
import type { Commands, Grid } from '../grid';
import { parseClipboard } from '../model/paste';
import { rowsOf } from '../model/selection';
import { pasteCells, pasteText } from './paste';

/** Commands on the selected cells: the clipboard, clearing and filling. */
export function cellCommands(grid: Grid): Commands {
  const { sheet, selection, editor } = grid;
  /** The last copy, which says more of its cells than the clipboard's text. */
  let copied: Copied | undefined;
  let copying: Promise<unknown> = Promise.resolve();

  async function copy(format: TextFormat): Promise<void> {
    const { boxes } = selection;
    grid.checkSelection();
    await sheet.settled();
    const { id, revision } = sheet.shown;
    const areas = await grid.areas(boxes);
    if (!areas.length) return;
    const { columns } = areas[0];
    if (areas.some((area) => String(area.columns) !== String(columns)))
      throw new Error('Several ranges can be copied only if they share their rows or their columns.');
    const part = { id, revision, format, rows: rowsOf(areas), columns };
    const { text, ...rest } = await grid.tasks.run('Copying', (options) =>
      request('ties/copy', part, options),
    );
    // A last empty row needs its line break, or it would be taken for the end of the row before.
    copied = { text: format === 'tsv' ? text.replace(/(?<=[^\n])\n$/, '') : text, ...rest };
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
    if (text.replaceAll('\r\n', '\n') !== copied?.text) return pasteText(grid, text);
    return pasteCells(grid, copied.cells ?? parseClipboard(text), copied.readings);
  }

  /** The first row of each range goes down it. A range of one row takes the row above. */
  function fillDown(): Promise<void> {
    sheet.need('cells');
    return grid.edit('Fill Down', async (areas) => {
      const edits: Edit[] = [];
      for (const { row, count, columns } of areas) {
        const start = count > 1 ? row : row - 1;
        if (start < 0) continue;
        const cells = await sheet.readRow(start);
        const values = columns.map((column) => cells[column] ?? null);
        const { id, revision } = sheet.shown;
        const rows = [{ row: start, count: 1 }];
        const { readings } = await request('ties/copy', { id, revision, format: 'tsv', rows, columns });
        edits.push({
          op: 'fill',
          row: start + 1,
          count: Math.max(1, count - 1),
          columns,
          values,
          readings: readings?.[0],
        });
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

  const track = (work: Promise<void>): Promise<void> => {
    copying = work.catch(() => undefined);
    return work;
  };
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
