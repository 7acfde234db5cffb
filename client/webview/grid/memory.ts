import type { View } from '../../../shared/editor-messages';
import type { LayoutState } from '../../../shared/grid-messages';
import { pageState, report } from '../common/host';
import { ask } from './asking';
import type { Typing } from './drafts';
import type { Grid } from './grid';
import type { Range } from './model/selection';
import type { SidePane, SideState } from './panes/side-pane';

interface State {
  view: View;
  layout: LayoutState;
  side: SideState;
  ranges: Range[];
  scroll: { x: number; row: number };
  typing?: Typing;
}

const SAVE_MS = 200;
const store = pageState<State>(1);

/** How the page was before a reload of the window or a restart of the server. */
export const saved = store.saved;

/** A column that was computed or looked up is the last one, and would be out of sight in a wide table. */
function revealAdded({ sheet, layout, canvas }: Grid): void {
  const added = sheet.base.added?.at(-1);
  if (added !== undefined) canvas.reveal({ column: layout.columns.indexOf(added) });
}

/** Scrolls to where the page was, once those rows are known, unless the user has moved first. */
export async function restorePlace(grid: Grid): Promise<void> {
  const { sheet, selection, canvas } = grid;
  const { ranges, scroll } = saved;
  if (!ranges || !scroll) return revealAdded(grid);
  const before = selection.ranges;
  await sheet.reach(Math.max(scroll.row + canvas.pageRows, ...ranges.map(({ anchor }) => anchor.row)));
  if (selection.ranges !== before || canvas.topRow > 0) return;
  selection.set(ranges);
  canvas.scrollToRow(scroll.row, scroll.x);
}

export function remember({ sheet, layout, selection, canvas, drafts }: Grid, side: SidePane): void {
  let { scroll = { x: 0, row: 0 } } = saved;
  let timer: number | undefined;
  let kept = JSON.stringify(layout.state);
  const keepLayout = (): void => {
    const now = JSON.stringify(layout.state);
    if (now !== kept) ask('grid/keepLayout', layout.state).catch(report);
    kept = now;
  };
  const save = (): void => {
    timer = undefined;
    keepLayout();
    // A hidden page has no size, and so no scroll position.
    if (canvas.node.offsetWidth) scroll = { x: canvas.scroll.x, row: canvas.topRow };
    store.save({
      view: sheet.view,
      layout: layout.state,
      side: side.state,
      ranges: selection.ranges,
      scroll,
      typing: drafts.typing,
    });
  };
  const later = (): void => {
    timer ??= window.setTimeout(save, SAVE_MS);
  };
  canvas.onDidDraw(later);
  selection.onDidChange(later);
  sheet.onDidShow(save);
  drafts.onDidChange(save);
  layout.onDidChange(keepLayout);
  side.node.addEventListener('click', later);
  if (saved.typing ?? drafts.typing) save();
}
