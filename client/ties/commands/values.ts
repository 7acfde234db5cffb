import { cellText } from '../../../shared/cell-text';
import type { Cell, Edit, TieInfo } from '../../../shared/table';
import { shortText } from '../../status/template';
import type { LiveTie } from '../live-tie';
import { can } from '../tree/items';
import type { RowNode } from '../tree/nodes';
import { ensureEditor } from '../unsaved';
import { ask, choose, confirm } from './asking';
import type { Services } from './services';
import { type Argument, targetOf } from './target';

/** `seen` is the tie as it was when the edit's row was chosen. */
async function edit(
  { server, editors }: Services,
  tie: LiveTie,
  label: string,
  change: Edit,
  seen: TieInfo,
): Promise<void> {
  await ensureEditor(editors, tie);
  await server.request('ties/edit', { id: seen.id, revision: seen.revision, edits: [change], label });
}

/** The rows may have moved while the user was being asked. It gives the tie in which they have not. */
async function checkUnmoved({ tie, row, cells }: Omit<RowNode, 'kind'>): Promise<TieInfo> {
  const seen = await tie.opened();
  if (seen.shape !== 'scalar' && JSON.stringify((await tie.rows(row, 1))[0]) !== JSON.stringify(cells))
    throw new Error(`${tie.name} has changed meanwhile, so nothing was done. Try again.`);
  return seen;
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
  const askColumn = async (): Promise<number> =>
    items.length === 1 ? items[0].value : choose(title, 'Choose a column', items);
  const column = node?.kind === 'cell' ? node.column : await askColumn();
  const old = cellText(cells[column]);
  if (/[\r\n]/.test(old))
    throw new Error('This value has several lines. Open the tie to change it in the grid.');
  const value = await ask({ title, prompt: columns[column], value: old });
  const seen = await checkUnmoved({ tie, row, cells });
  await edit(services, tie, 'Set Value', { op: 'store', row, column, value }, seen);
}

export async function push(services: Services, argument: Argument): Promise<void> {
  const tie = await targetOf(services, argument, 'Push', async (one) => {
    await one.open();
    return can(one, 'rows');
  });
  const { id, columns } = await tie.opened();
  const cells: Cell[] = [];
  for (const [at, prompt] of columns.entries()) {
    const step = columns.length > 1 ? ` (${at + 1}/${columns.length})` : '';
    cells.push((await ask({ title: `Push to ${tie.name}${step}`, prompt })) || (step ? null : ''));
  }
  const seen = await services.server.request('ties/info', { id, wait: true });
  await edit(services, tie, 'Push', { op: 'splice', row: seen.size, remove: 0, rows: [cells] }, seen);
}

export async function deleteRow(services: Services, node: RowNode): Promise<void> {
  const { tie, row, cells } = node;
  if (!(await tie.opened()).file)
    await confirm(
      `Delete "${shortText(cells[0])}" from ${tie.name}?`,
      'This takes effect at once.',
      'Delete',
    );
  await edit(services, tie, 'Delete', { op: 'delete', row }, await checkUnmoved(node));
}
