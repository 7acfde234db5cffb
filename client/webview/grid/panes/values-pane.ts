import type { PickedValues, ValueCounts } from '../../../../shared/grid-requests';
import { button, counted, element } from '../../common/dom';
import { report, request } from '../../common/host';
import { LatestTask } from '../../common/latest-task';
import { filterBy, NAMELESS, queryName } from '../commands/filtering';
import type { Grid } from '../grid';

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
  private picked: PickedValues = { values: [], exclude: false };
  /** The ticks whose filter is still being written. They are written one after another. */
  private unwritten = 0;
  private writing: Promise<void> = Promise.resolve();
  private readonly reading = new LatestTask(0);
  private lastRead: Promise<unknown> = Promise.resolve();
  /** The filter without what it picks in a column. */
  private others?: { column: number; query: string };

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
    this.exclude.addEventListener('change', () => {
      void this.switchExclusion();
    });
  }

  /** What the filter picks may still be on its way, and the switch is meant for that. */
  private async switchExclusion(): Promise<void> {
    const { checked } = this.exclude;
    await this.lastRead;
    this.exclude.checked = checked;
    this.pick(this.picked.values);
  }

  focus(): void {
    this.search.focus();
  }

  rest(): void {
    this.answer.cancel();
    this.reading.cancel();
  }

  update(): void {
    const { sheet, layout, column } = this.grid;
    const { id } = sheet.base;
    const query = sheet.view.query ?? '';
    this.heading.textContent = layout.label(column);
    this.reading.run([column, query, this.unwritten], async (signal) => {
      // A failure here is one of the filter, which counting the values shows too.
      const none = { values: [], exclude: false, rest: query };
      const read = request('ties/picked', { id, query, column }).catch(() => none);
      this.lastRead = read;
      const { rest, ...picked } = await read;
      if (signal.aborted || this.unwritten) return;
      this.picked = picked;
      this.exclude.checked = picked.exclude;
      this.others = { column, query: rest };
      this.tick(this.answer.node);
      this.count();
    });
    this.count();
  }

  private count(): void {
    const { sheet, column } = this.grid;
    if (this.others?.column !== column) return;
    const name = queryName(this.grid, column);
    const params = { id: sheet.base.id, ...this.others, contains: this.search.value };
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
    const { column } = grid;
    const exclude = this.exclude.checked;
    this.picked = { values, exclude };
    this.tick(this.answer.node);
    this.unwritten++;
    this.writing = this.writing.then(async () => {
      await filterBy(grid, column, values, exclude).catch(report);
      this.unwritten--;
      if (this.node.isConnected) this.update();
    });
  }
}
