import type { ViewAction } from '../../../../shared/view-requests';
import { counted } from '../../common/dom';
import { request } from '../../common/host';
import { askText, confirm, pick } from '../asking';
import type { Commands, Grid } from '../grid';

/** Commands that open views of the rows, and those that work in such views. */
export function derivedViewCommands(grid: Grid): Commands {
  const { sheet, selection, layout } = grid;

  async function make(action: ViewAction): Promise<void> {
    grid.checkFilter();
    await sheet.settled();
    const columns = selection.box.right === Infinity ? [grid.column] : grid.selectedColumns;
    await request('view/make', { action, columns });
  }

  async function openGroup(): Promise<void> {
    const { id, revision } = sheet.shown;
    const rows = await request('ties/rowsBehind', {
      id,
      revision,
      row: selection.active.row,
      column: grid.column,
    });
    if (rows) await request('view/showRows', { ...rows, steps: rows.steps - Number(id !== sheet.base.id) });
  }

  async function writeColumn(): Promise<void> {
    grid.checkFilter();
    const { added = [], columns } = sheet.base;
    const column = added.length === 1 ? added[0] : grid.column;
    if (!added.includes(column)) throw new Error('Select a column that was computed or looked up.');
    const own = columns
      .filter((_, at) => !added.includes(at))
      .map((name) => ({ label: name, description: 'Replaces its values' }));
    const fresh = { label: 'A New Column', description: '' };
    const [choice] = await pick(`Write ${columns[column]} into`, [fresh, ...own]);
    const into = choice === fresh ? await askText('Name of the new column', columns[column]) : choice.label;
    await sheet.settled();
    const params = { id: sheet.id, revision: sheet.shown.revision, column, into };
    const { cells, isNew } = await grid.tasks.run('Counting', (options) =>
      request('ties/writeColumn', { ...params, count: true }, options),
    );
    if (cells === 0) throw new Error('There is no cell to change.');
    await confirm({
      question: `Write ${counted(cells, 'cell')} into ${isNew ? 'the new column ' : ''}"${into}"?`,
      detail: 'Where this view has an empty cell or no row, the file stays as it is. It is one undo step.',
      action: 'Write',
    });
    await grid.tasks.run('Writing the column', (options) =>
      sheet.make(async () => (await request('ties/writeColumn', params, options)).tie),
    );
  }

  /** Each changed cell is a stop, and so is each row that was added or removed. */
  async function goToChange(step: 1 | -1): Promise<void> {
    const { id, revision, size } = sheet.shown;
    const { active } = selection;
    for (let moved = 0; size > 0 && moved <= 1; moved++) {
      const row = (active.row + moved * step + size) % size;
      const { marks } = await request('ties/fetch', { id, revision, start: row, count: 1, marks: true });
      const changed = marks?.[0]?.change?.before
        .map(({ column }) => layout.columns.indexOf(column))
        .filter((place) => place >= 0);
      const stops = (changed?.length ? changed : [0]).sort((a, b) => (a - b) * step);
      const column = stops.find((place) => moved || (place - active.column) * step > 0);
      if (column !== undefined) return grid.goTo({ row, column });
    }
  }

  return {
    groupBy: () => make('group'),
    lookUp: () => make('lookUp'),
    addComputedColumn: () => make('compute'),
    pinAggregate: () => make('aggregate'),
    appendRows: () => make('append'),
    compareWith: () => make('compare'),
    chart: () => {
      grid.checkFilter();
      const chosen = selection.range.unit === 'columns' && grid.selectedColumns.length > 1;
      return request('view/chart', { columns: chosen ? grid.selectedColumns : layout.restricted });
    },
    openGroup,
    writeColumn,
    nextChange: () => sheet.base.traits.includes('changes') && goToChange(1),
    previousChange: () => sheet.base.traits.includes('changes') && goToChange(-1),
    toggleWrap: () => layout.toggleWrap(),
  };
}
