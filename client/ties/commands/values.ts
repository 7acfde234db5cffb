import { cellText } from '../../../shared/cell-text';
import type { Cell, Edit } from '../../../shared/table';
import { shortText } from '../../status/template';
import type { LiveTie } from '../live-tie';
import { can } from '../tree/items';
import type { RowNode } from '../tree/nodes';
import { ensureEditor } from '../unsaved';
import { ask, choose, confirm } from './asking';
import type { Services } from './services';
import { type Argument, targetOf } from './target';

async function edit({ server, editors }: Services, tie: LiveTie, label: string, change: Edit): Promise<void> {
  await ensureEditor(editors, tie);
  await server.request('ties/edit', { id: (await tie.opened()).id, edits: [change], label });
}

/** The rows may have moved while the user was being asked. */
async function checkUnmoved({ tie, row, cells }: Omit<RowNode, 'kind'>): Promise<void> {
  if (tie.info?.shape !== 'scalar' && JSON.stringify((await tie.rows(row, 1))[0]) !== JSON.stringify(cells))
    throw new Error(`${tie.name} has changed meanwhile, so nothing was done. Try again.`);
}

export async function setValue(services: Services, argument: Argument): Promise<void> {
  const node = argument && 'cells' in argument ? argument : undefined;
  const tie = await targetOf(services, argument, 'Set Value', async (one) => {
    await one.open();
    return one.info?.shape === 'scalar' && can(one, 'cells');
  });
  const { columns } = await tie.opened();
  const { row, cells } = node ?? { row: 0, cells: (await tie.rows(0, 1)).at(0) ?? [] };
  const title = `Set Value of ${tie.name}`;
  const items = columns
    .map((label, value) => ({ label, value, description: shortText(cells[value]) }))
    .filter(({ label, value }) => value > 0 || label !== 'key');
  const column =
    node?.kind === 'cell'
      ? node.column
      : items.length === 1
        ? items[0].value
        : await choose(title, 'Choose a column', items);
  const old = cellText(cells[column]);
  if (/[\r\n]/.test(old))
    throw new Error('This value has several lines. Open the tie to change it in the grid.');
  const value = await ask({ title, prompt: columns[column], value: old });
  await checkUnmoved({ tie, row, cells });
  await edit(services, tie, 'Set Value', { op: 'store', row, column, value });
}

export async function push(services: Services, argument: Argument): Promise<void> {
  const tie = await targetOf(services, argument, 'Push', async (one) => (await one.open(), can(one, 'rows')));
  const { id, columns } = await tie.opened();
  const cells: Cell[] = [];
  for (const [at, prompt] of columns.entries()) {
    const step = columns.length > 1 ? ` (${at + 1}/${columns.length})` : '';
    cells.push((await ask({ title: `Push to ${tie.name}${step}`, prompt })) || (step ? null : ''));
  }
  const { size } = await services.server.request('ties/info', { id, wait: true });
  await edit(services, tie, 'Push', { op: 'splice', row: size, remove: 0, rows: [cells] });
}

export async function deleteRow(services: Services, node: RowNode): Promise<void> {
  const { tie, row, cells } = node;
  if (!(await tie.opened()).file)
    await confirm(
      `Delete "${shortText(cells[0])}" from ${tie.name}?`,
      'This takes effect at once.',
      'Delete',
    );
  await checkUnmoved(node);
  await edit(services, tie, 'Delete', { op: 'delete', row });
}
