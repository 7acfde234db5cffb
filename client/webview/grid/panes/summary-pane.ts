import type { ColumnSummary } from '../../../../shared/grid-requests';
import { button, counted, element } from '../../common/dom';
import { reporting, request } from '../../common/host';
import { caveatsOf } from '../caveats';
import { filterBy, queryName } from '../commands/filtering';
import { figure, figuresOf } from '../figures';
import type { Grid } from '../grid';
import { Answer, type Pane } from './side-pane';
import { valueLine } from './values-pane';

const KINDS = { number: 'Numbers', date: 'Dates', time: 'Times', text: 'Text', empty: 'Empty' };
const DAY_MS = 86_400_000;

/** Such as "Numbers, decimal comma". */
function readingOf({ kind, reading: { decimal, order, negative } }: ColumnSummary): string {
  const parts = [
    KINDS[kind],
    decimal && `decimal ${decimal === ',' ? 'comma' : 'point'}`,
    order && `${order} first`,
    negative && `${negative === 'debit' ? 'DR' : 'CR'} negative`,
  ];
  return parts.filter(Boolean).join(', ');
}

function timeOf(milliseconds: number): string {
  const seconds = Math.abs(milliseconds) / 1000;
  const figures = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map((one) =>
    String(Math.floor(one)).padStart(2, '0'),
  );
  return (milliseconds < 0 ? '-' : '') + figures.join(':');
}

function histogramOf({ kind, histogram }: ColumnSummary): HTMLElement[] {
  if (!histogram) return [];
  const { from, step, counts } = histogram;
  const edge = (bar: number): string => {
    const value = from + bar * step;
    if (kind === 'time') return timeOf(value);
    if (kind !== 'date') return figure(value, 12);
    return new Date(value)
      .toISOString()
      .slice(0, step < DAY_MS ? 19 : 10)
      .replace('T', ' ');
  };
  const most = Math.max(...counts);
  const bars = counts.map((count, bar) => {
    const label = `${edge(bar)} up to ${edge(bar + 1)}: ${counted(count, 'row')}`;
    const made = element('div', { role: 'img', title: label, 'aria-label': label });
    made.style.setProperty('--share', count ? `max(1px, ${(count / most) * 100}%)` : '0px');
    return made;
  });
  return [
    element('h3', {}, kind === 'text' ? 'Lengths' : 'Distribution'),
    element('div', { class: 'histogram', role: 'group', 'aria-label': 'Histogram' }, ...bars),
    element(
      'div',
      { class: 'axis note' },
      element('span', {}, edge(0)),
      element('span', {}, edge(counts.length)),
    ),
  ];
}

/** What the active column holds, over all the rows of the view. */
export class SummaryPane implements Pane {
  readonly title = 'Summary';
  private readonly heading = element('h2');
  private readonly answer: Answer;
  readonly node: HTMLElement;

  constructor(private readonly grid: Grid) {
    this.answer = new Answer(grid, 'Summarizing');
    this.node = element('div', { class: 'summary' }, this.heading, this.answer.node);
  }

  rest(): void {
    this.answer.cancel();
  }

  update(): void {
    const { sheet, layout, column } = this.grid;
    const { id, revision } = sheet.shown;
    this.heading.textContent = layout.label(column);
    this.answer.ask([id, revision, column], async (options) =>
      this.draw(column, await request('ties/summary', { id, column }, options)),
    );
  }

  private draw(column: number, summary: ColumnSummary): (HTMLElement | string)[] {
    const { grid } = this;
    const { note, rows, empty, distinct, estimated, values } = summary;
    const facts = [
      ['Read as', readingOf(summary)],
      [grid.sheet.shown.endless ? 'Rows so far' : 'Rows', rows.toLocaleString()],
      ['Empty', empty.toLocaleString()],
      ['Distinct', estimated ? `about ${figure(distinct, 3)}` : distinct.toLocaleString()],
      ...figuresOf(summary),
    ];
    const name = queryName(grid, column);
    const changeable = name !== undefined && 'encoding' in grid.sheet.base.options;
    const top = values.map(({ value, count: times }) =>
      button(
        { disabled: name === undefined },
        reporting(() => filterBy(grid, column, [value])),
        valueLine(value, times, values[0].count),
      ),
    );
    return [
      element(
        'dl',
        {},
        ...facts.flatMap(([term, value]) => [element('dt', {}, term), element('dd', {}, value)]),
      ),
      element('div', { class: 'caveats' }, ...caveatsOf(grid, summary, [column])),
      note ? element('p', { class: 'note' }, note) : '',
      changeable
        ? element(
            'p',
            {},
            button({ class: 'link' }, () => grid.run('changeColumnReading', column), 'Read Column As…'),
          )
        : '',
      element(
        'p',
        {},
        button({ class: 'link' }, () => grid.run('pinAggregate'), 'Pin a Figure to the Status Bar…'),
      ),
      ...histogramOf(summary),
      top.length ? element('h3', {}, 'Top values') : '',
      ...top,
    ];
  }
}
