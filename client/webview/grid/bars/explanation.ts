import type { Explanation } from '../../../../shared/grid-requests';
import { element } from '../../common/dom';
import { request } from '../../common/host';
import { LatestTask } from '../../common/latest-task';
import type { Grid } from '../grid';

function sentenceOf({ understood, emptiedBy }: Explanation): string {
  if (!emptiedBy) return `Rows where ${understood}`;
  const { condition, alone } = emptiedBy;
  if (condition === understood) return `There is no row where ${condition}.`;
  const cause = alone
    ? `There is no row where ${condition}.`
    : `The conditions before it leave no row where ${condition}.`;
  return `${cause} The filter asks for rows where ${understood}.`;
}

/** The line under the filter box that says how the query was understood, and why it keeps no row. */
export function explanationLine({ sheet }: Grid): HTMLElement {
  const node = element('div', { class: 'explanation', role: 'status', hidden: true });
  const asking = new LatestTask(0);
  const update = (): void => {
    const { base, shown, view } = sheet;
    const { query } = view;
    const why = shown.complete && shown.size === 0;
    node.hidden = !query;
    asking.run([shown.id, why, why && base.revision], async (signal) => {
      // A failure here is one of the filter, which the grid already shows.
      const explanation =
        query &&
        (await request('ties/explain', { id: base.id, query, why }, { signal }).catch(() => undefined));
      if (signal.aborted) return;
      node.title = explanation ? sentenceOf(explanation) : '';
      node.textContent = node.title;
      node.classList.toggle('emptied', Boolean(explanation && explanation.emptiedBy));
    });
  };
  sheet.onDidChange(update);
  update();
  return node;
}
