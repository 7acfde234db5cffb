import type { EditorCommand } from '../../../../shared/grid-messages';
import { button, element, icon } from '../../common/dom';
import { reporting, request } from '../../common/host';
import { ask } from '../asking';
import type { Grid } from '../grid';

/** The Problems pane has the rest. */
const MAX_CAVEATS = 4;

interface Notice {
  text: string;
  actions: [string, () => void][];
}

function trouble({ sheet, title }: Grid): Notice | undefined {
  const run = (command: EditorCommand) => reporting(() => ask('grid/run', { command }));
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
  if (sheet.base.problems.some(({ code }) => code === 'conflict')) {
    const openAsText = reporting(() => request('editor/openAsText', {}));
    return {
      text: `${title} has conflicts from a merge, and Git's markers show as rows.`,
      actions: [
        ['Resolve by Cell', run('resolve')],
        ['Open as Text', openAsText],
      ],
    };
  }
  const outside = sheet.base.problems.find(({ code }) => code === 'outside');
  const text = sheet.shown.error ?? sheet.base.error ?? sheet.failure ?? outside?.message;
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
  if (sheet.base.traits.includes('changes')) return { text: 'No row differs.', actions: [] };
  if (sheet.width)
    return {
      text: `${title} has no rows.${sheet.growable ? ' Type or paste to add some.' : ''}`,
      actions: [],
    };
  if (!sheet.can('columns')) return { text: `${title} is empty.`, actions: [] };
  const isNew = sheet.base.problems.some(({ code }) => code === 'missing');
  return {
    text: `${title} ${isNew ? 'does not exist yet' : 'is empty'}. Add a column, or paste a table.`,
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
    const isNew = notice?.text !== shown;
    shown = notice?.text;
    if (!notice || !isNew) return;
    const actions = notice.actions.map(([label, act]) =>
      button(
        { class: 'secondary' },
        () => {
          grid.focus();
          act();
        },
        label,
      ),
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

/** The line above a view that says what it left out, and how the columns of a comparison differ. */
export function caveatLine(grid: Grid): HTMLElement {
  const find = ({ sheet }: Grid): Notice | undefined => {
    const caveats = sheet.base.problems.filter(
      ({ code, row, partial }) =>
        row === undefined && (partial === true || code === 'leftOut' || code === 'caveat'),
    );
    const rows = caveats.find((caveat) => caveat.rows)?.rows;
    const actions: Notice['actions'] = rows
      ? [['Show Rows', reporting(() => request('view/showRows', rows))]]
      : [];
    const offer = caveats.find((caveat) => caveat.offer)?.offer;
    if (offer)
      actions.push([offer.label, reporting(() => request('view/setOptions', { options: offer.options }))]);
    const messages = [...new Set(caveats.map(({ message }) => message))].slice(0, MAX_CAVEATS);
    return messages.length ? { text: messages.join(' '), actions } : undefined;
  };
  return follow(grid, element('div', { class: 'banner informing', role: 'status' }), find, icon('info'));
}

/** Says what to do where there are no rows. */
export function emptyNotice(grid: Grid): HTMLElement {
  return follow(grid, element('div', { class: 'empty', role: 'status' }), emptiness);
}
