import '../common/valid-locale';
import './chart.css';
import { failureOf } from '../../../shared/channel';
import type { ChartRequests } from '../../../shared/chart-messages';
import type { Chart, Swap } from '../../../shared/definition-requests';
import type { TieInfo } from '../../../shared/table';
import { button, counted, element, iconButton } from '../common/dom';
import { focusByDefault } from '../common/focus';
import { listen, report, reporting, request, requester } from '../common/host';
import { startEditor } from '../common/start';
import { imageOf } from './image';
import { colourOf, Plot } from './plot';

const ask = requester<ChartRequests>();

/** A tie as bars, kept current. The marked bar is read out above them. */
class ChartPage {
  private readonly heading = element('h1');
  private readonly readout = element('p', { class: 'readout', role: 'status' });
  private readonly notes = element('p', { class: 'notes' });
  private readonly legend = element('p', { class: 'legend' });
  private readonly leftOut = element('p', { class: 'notes' });
  private readonly place = element('div', {
    class: 'plot',
    tabindex: 0,
    role: 'application',
    'aria-label':
      'Chart. The arrow keys go from bar to bar and from series to series, and Enter shows its rows.',
  });
  private chart?: Chart;
  private plot?: Plot;
  private marked?: number;
  private series = 0;
  /** Unless it is chosen, several series over time are lines, and all else is bars. */
  private asLines?: boolean;
  private swap: Swap = 'dates';
  private readonly swapButton = iconButton(
    'arrow-swap',
    'Swap the Axis and the Series',
    reporting(() => this.swapAxis()),
  );
  /** What the plot was made for. */
  private form = '';
  private revision?: number;

  constructor(
    private readonly title: string,
    private readonly id: number,
  ) {
    this.heading.textContent = title;
    const table = iconButton(
      'table',
      'Open in Grid',
      reporting(() => ask('chart/showTable', {})),
    );
    const lines = iconButton('graph-line', 'Switch Between Bars and Lines', () => this.switchLines());
    const save = iconButton(
      'save',
      'Save as Image',
      reporting(() => this.saveImage()),
    );
    document.body.append(
      element('header', {}, this.heading, element('div', {}, this.swapButton, lines, save, table)),
      this.legend,
      this.readout,
      this.place,
      this.notes,
      this.leftOut,
    );
    this.place.addEventListener('keydown', (event) => this.press(event));
    window.addEventListener('keyup', () => this.place.classList.add('keyboard'));
    focusByDefault(() => this.place.focus());
  }

  async follow({ id, complete, progress = 0, revision, problems, error }: TieInfo): Promise<void> {
    this.place.classList.toggle('outdated', !complete || error !== undefined);
    this.notes.textContent = problems.map(({ message }) => message).join(' ');
    if (error || !complete) {
      this.revision = undefined;
      this.readout.textContent = error ?? `Counting… ${Math.floor(progress * 100)}%`;
    } else if (this.revision !== revision) {
      this.revision = revision;
      try {
        this.show(await request('ties/chart', { id, swap: this.swap }));
      } catch (failure) {
        this.readout.textContent = failureOf(failure).message;
      }
    }
  }

  private get showsLines(): boolean {
    return this.asLines ?? Boolean(this.chart?.dated && this.chart.series);
  }

  private async swapAxis(): Promise<void> {
    this.swap = !this.chart?.swapped;
    this.revision = undefined;
    await this.follow(await request('ties/info', { id: this.id }));
  }

  private switchLines(): void {
    this.asLines = !this.showsLines;
    if (this.chart) this.draw(this.chart);
  }

  private async saveImage(): Promise<void> {
    const { plot, chart } = this;
    if (!plot || !chart) return;
    this.mark(undefined);
    // The plot is drawn again at the end of this task.
    await Promise.resolve();
    await ask('chart/saveImage', {
      png: imageOf(plot.canvas, `${this.title}  ${chart.measure}`, chart.series ?? []),
    });
  }

  private showRows(query: string): Promise<void> {
    return request('view/showRows', { query, steps: this.chart?.steps ?? 1 });
  }

  private show(chart: Chart): void {
    this.chart = chart;
    this.swapButton.hidden = !chart.series && !chart.swapped;
    this.heading.replaceChildren(this.title, element('span', {}, chart.measure));
    if (chart.omitted)
      this.notes.append(` ${counted(chart.omitted, 'later bar')} left out: use a wider step.`);
    this.notes.append(
      ...(chart.notes ?? [])
        .filter((note) => !this.notes.textContent?.includes(note))
        .map((note) => ` ${note}`),
    );
    const query = chart.leftOut;
    const list = reporting(async () => query && this.showRows(query));
    this.leftOut.replaceChildren(
      query ? button({ class: 'link' }, list, 'Show the Rows That Are Left Out') : '',
    );
    this.draw(chart);
  }

  private draw(chart: Chart): void {
    const { dated, categories, series = [] } = chart;
    const form = JSON.stringify([dated, categories, series.length, this.showsLines]);
    if (!this.plot || form !== this.form) {
      this.form = form;
      this.plot?.destroy();
      this.plot = new Plot(this.place, chart, this.showsLines, {
        point: (bar, one) => this.mark(bar, one),
        choose: (bar, one) => this.choose(bar, one),
      });
    }
    const entries = series.map((name, at) =>
      element(
        'span',
        {},
        element('i', { style: `background: ${colourOf(at, (variable) => `var(${variable})`)}` }),
        name,
      ),
    );
    this.legend.replaceChildren(...entries);
    this.plot.show(chart);
    this.mark(undefined);
  }

  private mark(index: number | undefined, series = this.series): void {
    if (!this.chart || this.revision === undefined) return;
    const { bars } = this.chart;
    const bar = index === undefined ? undefined : bars[index];
    this.marked = index;
    this.series = Math.max(0, Math.min(series, (this.chart.series?.length ?? 1) - 1));
    this.plot?.mark(index);
    const hint = bars[0]?.query ? 'Click one to see its rows, or drag to zoom.' : 'Drag to zoom.';
    const overview = bars.length
      ? `${counted(bars.length, this.showsLines ? 'point' : 'bar')}. ${hint}`
      : 'There is nothing to chart yet.';
    const name = [bar?.label, this.chart.series?.[this.series]].filter(Boolean).join(', ');
    const value = bar?.values ? bar.values[this.series] : bar?.value;
    const none = bar?.values ? 'nothing' : 'not a number';
    this.readout.textContent = bar ? `${name}: ${value?.toLocaleString() ?? none}` : overview;
  }

  private choose(index: number, series = this.series): void {
    const bar = this.chart?.bars[index];
    const query = bar?.queries ? bar.queries[series] : bar?.query;
    if (query) this.showRows(query).catch(report);
  }

  private press(event: KeyboardEvent): void {
    const { marked } = this;
    const last = (this.chart?.bars.length ?? 0) - 1;
    const moves: Record<string, number> = {
      ArrowLeft: (marked ?? last + 1) - 1,
      ArrowRight: (marked ?? -1) + 1,
      Home: 0,
      End: last,
    };
    if (event.key === 'Enter' && marked !== undefined) this.choose(marked);
    else if (event.key === 'ArrowUp' || event.key === 'ArrowDown')
      this.mark(marked ?? 0, this.series + (event.key === 'ArrowUp' ? -1 : 1));
    else if (event.key in moves && last >= 0) this.mark(Math.max(0, Math.min(last, moves[event.key])));
    else return;
    event.preventDefault();
  }
}

startEditor(async ({ title, tie: { id } }) => {
  const page = new ChartPage(title, id);
  listen(
    'ties/changed',
    reporting((info) => page.follow(info)),
  );
  await page.follow(await request('ties/info', { id }));
});
