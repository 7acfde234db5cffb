import { button, element, icon } from '../../common/dom';
import { report } from '../../common/host';
import { ask } from '../asking';
import type { Grid } from '../grid';

interface Notice {
  text: string;
  actions: [string, () => void][];
}

function trouble({ sheet, title }: Grid): Notice | undefined {
  const run = (command: 'save' | 'revert') => () => void ask('grid/run', { command }).catch(report);
  if (sheet.base.conflict) {
    const text = `Another program has changed ${title}, and you have unsaved edits.`;
    return {
      text,
      actions: [
        ['Save…', run('save')],
        ['Discard My Edits', run('revert')],
      ],
    };
  }
  const text = sheet.shown.error ?? sheet.base.error ?? sheet.failure;
  return text ? { text, actions: [] } : undefined;
}

function emptiness(grid: Grid): Notice | undefined {
  const { sheet, title } = grid;
  if (sheet.size || sheet.shown.error) return undefined;
  if (!sheet.shown.complete) return { text: sheet.view.sort ? 'Sorting…' : 'Looking for rows…', actions: [] };
  if (sheet.view.query)
    return {
      text: 'No row matches the filter.',
      actions: [['Clear Filter', () => grid.run('show', { sort: sheet.view.sort })]],
    };
  if (sheet.width)
    return {
      text: `${title} has no rows.${sheet.growable ? ' Type or paste to add some.' : ''}`,
      actions: [],
    };
  if (!sheet.can('columns')) return { text: `${title} is empty.`, actions: [] };
  return {
    text: `${title} is empty. Add a column, or paste a table.`,
    actions: [['Add Column', () => grid.run('insertColumnRight')]],
  };
}

function follow(
  grid: Grid,
  node: HTMLElement,
  find: (grid: Grid) => Notice | undefined,
  ...before: HTMLElement[]
): HTMLElement {
  let shown: string | undefined;
  const update = (): void => {
    const notice = find(grid);
    node.hidden = !notice;
    if (!notice || notice.text === shown) return void (shown = notice?.text);
    shown = notice.text;
    const actions = notice.actions.map(([label, act]) =>
      button({ class: 'secondary' }, () => (grid.focus(), act()), label),
    );
    node.replaceChildren(...before, element('p', {}, notice.text), ...actions);
  };
  grid.sheet.onDidChange(update);
  update();
  return node;
}

/** The line above the grid that says why its rows cannot be read or saved as they are. */
export function troubleBanner(grid: Grid): HTMLElement {
  return follow(grid, element('div', { class: 'banner', role: 'alert' }), trouble, icon('warning'));
}

/** Says what to do where there are no rows. */
export function emptyNotice(grid: Grid): HTMLElement {
  return follow(grid, element('div', { class: 'empty', role: 'status' }), emptiness);
}
