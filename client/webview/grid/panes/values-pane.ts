import type { ValueCounts } from '../../../../shared/grid-requests';
import { button, counted, element } from '../../common/dom';
import { report, request } from '../../common/host';
import { filterBy, NAMELESS, queryName } from '../commands/filtering';
import type { Grid } from '../grid';
import { type Picked, splitPicked } from '../model/query-text';
import { Answer, type Pane } from './side-pane';

/** A value and its count, over a bar that compares it with the commonest. */
export function valueLine(value: string, count: number, most: number): HTMLElement {
  const text = value.slice(0, 300);
  const line = element(
    'span',
    { class: 'value-line', title: text },
    element('span', { class: value ? 'text' : 'text none' }, text || '(empty)'),
    ' ',
    element('span', { class: 'count' }, count.toLocaleString()),
  );
  line.style.setProperty('--share', `${(count / most) * 100}%`);
  return line;
}

/** The values of the active column with their counts. Ticking them writes the filter. */
export class ValuesPane implements Pane {
  readonly title = 'Values';
  private readonly heading = element('h2');
  private readonly search = element('input', {
    type: 'search',
    placeholder: 'Find a value',
    'aria-label': 'Find a value',
  });
  private readonly exclude = element('input', { type: 'checkbox' });
  private readonly answer: Answer;
  readonly node: HTMLElement;
  /** What is ticked, ahead of the view while that is being made. */
  private picked: Picked = { values: [], exclude: false };
  private read = '';

  constructor(private readonly grid: Grid) {
    this.answer = new Answer(grid, 'Counting values');
    const clear = button({ class: 'link' }, () => this.pick([]), 'Clear');
    const options = element(
      'div',
      { class: 'options' },
      element('label', {}, this.exclude, 'Leave out the ticked values'),
      clear,
    );
    this.node = element('div', { class: 'values' }, this.heading, this.search, options, this.answer.node);
    this.search.addEventListener('input', () => this.update());
    this.exclude.addEventListener('change', () => this.pick(this.picked.values));
  }

  focus(): void {
    this.search.focus();
  }

  rest(): void {
    this.answer.cancel();
  }

  update(): void {
    const { sheet, layout, column } = this.grid;
    const name = queryName(this.grid, column);
    const { rest, ...picked } = splitPicked(sheet.view.query ?? '', name ?? '');
    const read = JSON.stringify([column, picked]);
    if (read !== this.read) {
      [this.read, this.picked] = [read, picked];
      this.exclude.checked = picked.exclude;
      this.tick(this.answer.node);
    }
    this.heading.textContent = layout.label(column);
    const params = { id: sheet.base.id, column, query: rest, contains: this.search.value };
    this.answer.ask(params, async (options) => {
      if (name === undefined) return [NAMELESS];
      return this.draw(await request('ties/values', params, options));
    });
  }

  private draw({ values, distinct, estimated }: ValueCounts): HTMLElement[] {
    const list = element('div', { role: 'group', 'aria-label': 'Values' });
    for (const { value, count } of values) {
      const box = element('input', { type: 'checkbox', value });
      box.addEventListener('change', () => {
        const others = this.picked.values.filter((other) => other.toLowerCase() !== value.toLowerCase());
        this.pick(box.checked ? [...others, value] : others);
      });
      list.append(element('label', {}, box, valueLine(value, count, values[0].count)));
    }
    this.tick(list);
    const all = `${estimated ? 'about ' : ''}${counted(distinct, 'value')}`;
    const note =
      values.length < distinct
        ? `${values.length.toLocaleString()} of ${all}. Search to find the others.`
        : all;
    return [list, element('p', { class: 'note' }, note)];
  }

  private tick(list: HTMLElement): void {
    const picked = new Set(this.picked.values.map((value) => value.toLowerCase()));
    for (const box of list.querySelectorAll('input')) box.checked = picked.has(box.value.toLowerCase());
  }

  private pick(values: string[]): void {
    const { grid } = this;
    this.picked = { values, exclude: this.exclude.checked };
    this.tick(this.answer.node);
    filterBy(grid, grid.column, values, this.picked.exclude).catch(report);
  }
}
