import { element } from '../common/dom';
import { focusByDefault } from '../common/focus';
import { listen, report, reporting } from '../common/host';
import { startEditor } from '../common/start';
import { ask } from './asking';
import { FilterBar } from './bars/filter-bar';
import { FindBar } from './bars/find-bar';
import { Footer } from './bars/footer';
import { caveatLine, emptyNotice, troubleBanner } from './bars/notices';
import { offerChoices } from './canvas/choices';
import { Keys } from './canvas/keys';
import { addFillHandle, handleMouse } from './canvas/mouse';
import { cellCommands } from './commands/cells';
import { cleaningCommands } from './commands/cleaning';
import { columnCommands } from './commands/columns';
import { derivedViewCommands } from './commands/derived-views';
import { rowCommands } from './commands/rows';
import { sortCommands } from './commands/sorting';
import { viewCommands } from './commands/view';
import { Grid } from './grid';
import { remember, restorePlace, saved } from './memory';
import { ColumnLayout } from './model/column-layout';
import { Sheet } from './model/sheet';
import { ProblemsPane } from './panes/problems-pane';
import { RecordPane } from './panes/record-pane';
import { SidePane } from './panes/side-pane';
import { SummaryPane } from './panes/summary-pane';
import { ValuesPane } from './panes/values-pane';
import { askBeforeQuoting } from './quotes';
import { SelectionFollower } from './selection-follower';
import './canvas/canvas.css';
import './bars/bars.css';
import './panes/panes.css';

/** The columns are first fitted to so many rows. */
const FIRST_ROWS = 50;

function addPanes(grid: Grid): SidePane {
  const [record, values, summary, problems] = [RecordPane, ValuesPane, SummaryPane, ProblemsPane].map(
    (Pane) => new Pane(grid),
  );
  const side = new SidePane(grid, [record, values, summary, problems], saved.side);
  Object.assign(grid.commands, {
    toggleRecord: () => side.toggle(record),
    editRecord: () => side.show(record),
    filterByValues: () => side.show(values),
    summarizeColumn: () => side.show(summary),
    showProblems: () => side.show(problems),
    editCell: async () => (await grid.editor.amend()) || side.show(record),
  });
  return side;
}

startEditor(async ({ title, tie, chosen, view }) => {
  const sheet = new Sheet(tie);
  // A view may be asked for before the grid is there to show it.
  listen(
    'editor/show',
    reporting((asked) => sheet.show(asked)),
  );
  sheet.cache.want(0, tie.columns.length > 200 ? 5 : FIRST_ROWS);
  const [layout] = await Promise.all([saved.layout ?? ask('grid/layout', {}), sheet.cache.idle()]);

  const middle = document.body.appendChild(element('main'));
  const grid = new Grid(middle, title, sheet, new ColumnLayout(sheet, layout ?? undefined));
  // The list gets its keys before the grid does.
  offerChoices(grid);
  new Keys(grid);
  new SelectionFollower(grid);
  handleMouse(grid);
  addFillHandle(grid);
  const [filter, find, footer, side] = [
    new FilterBar(grid),
    new FindBar(grid),
    new Footer(grid, chosen),
    addPanes(grid),
  ];
  askBeforeQuoting(grid);
  middle.before(filter.node, find.node, troubleBanner(grid), caveatLine(grid));
  middle.append(side.node);
  middle.after(grid.offer.node, footer.node);
  grid.node.append(emptyNotice(grid));
  Object.assign(
    grid.commands,
    ...[
      cellCommands,
      rowCommands,
      columnCommands,
      sortCommands,
      viewCommands,
      derivedViewCommands,
      cleaningCommands,
    ].map((make) => make(grid)),
    {
      dismiss: () => {
        if (footer.task?.cancel) footer.task.cancel();
        else if (!find.node.hidden) find.close();
        else grid.selection.select(grid.selection.active);
      },
    },
  );

  focusByDefault(() => grid.focus());

  // A remembered filter may name a column that the file no longer has.
  if (view ?? saved.view) await sheet.show(view ?? saved.view!).catch(view ? report : () => undefined);
  (view ? Promise.resolve() : restorePlace(grid))
    .then(() => saved.typing && grid.editor.resume(saved.typing))
    .catch(report)
    .finally(() => remember(grid, side));
  return (command, argument) =>
    command === 'sample' ? sheet.cache.invalidate() : grid.run(command, argument);
});
