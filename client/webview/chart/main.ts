import './chart.css';
import { failureOf } from '../../../shared/channel';
import type { ChartRequests } from '../../../shared/chart-messages';
import type { Chart } from '../../../shared/definition-requests';
import type { TieInfo } from '../../../shared/table';
import { counted, element, iconButton } from '../common/dom';
import { listen, report, request, requester } from '../common/host';
import { startEditor } from '../common/start';
import { Plot } from './plot';

const ask = requester<ChartRequests>();

/** A Cavity as bars, kept current. The marked bar is read out above them. */
class ChartPage {
  private readonly heading = element('h1');
  private readonly readout = element('p', { class: 'readout', role: 'status' });
  private readonly notes = element('p', { class: 'notes' });
  private readonly place = element('div', {
    class: 'plot',
    tabindex: 0,
    role: 'application',
    'aria-label': 'Bar chart. The arrow keys go from bar to bar, and Enter shows its rows.',
  });
  private chart?: Chart;
  private plot?: Plot;
  private marked?: number;
  private revision?: number;

  constructor(private readonly title: string) {
    this.heading.textContent = title;
    const table = iconButton('table', 'Open in Grid', () => void ask('chart/showTable', {}).catch(report));
    document.body.append(element('header', {}, this.heading, table), this.readout, this.place, this.notes);
    this.place.addEventListener('keydown', (event) => this.press(event));
    window.addEventListener('keyup', () => this.place.classList.add('keyboard'));
    if (document.hasFocus()) this.place.focus();
    window.addEventListener('focus', () => document.activeElement === document.body && this.place.focus());
  }

  async follow({ id, complete, progress = 0, revision, problems, error }: TieInfo): Promise<void> {
    this.place.classList.toggle('outdated', !complete || error !== undefined);
    this.notes.textContent = problems.map(({ message }) => message).join(' ');
    if (error || !complete) {
      this.revision = undefined;
      this.readout.textContent = error ?? `Counting… ${Math.floor(progress * 100)}%`;
    } else if (this.revision !== revision) {
      this.revision = revision;
      await request('ties/chart', { id }).then(
        (chart) => this.show(chart),
        (failure) => (this.readout.textContent = failureOf(failure).message),
      );
    }
  }

  private show(chart: Chart): void {
    this.chart = chart;
    this.heading.replaceChildren(this.title, element('span', {}, chart.measure));
    if (chart.omitted)
      this.notes.append(` ${counted(chart.omitted, 'later bar')} left out: use a wider step.`);
    if (this.plot?.dated !== chart.dated) {
      this.plot?.destroy();
      this.plot = new Plot(this.place, chart.dated, {
        point: (bar) => this.mark(bar),
        choose: (bar) => this.choose(bar),
      });
    }
    this.plot.show(chart);
    this.mark(undefined);
  }

  private mark(index: number | undefined): void {
    if (!this.chart || this.revision === undefined) return;
    const { bars } = this.chart;
    const bar = index === undefined ? undefined : bars[index];
    this.marked = index;
    this.plot?.mark(index);
    const hint = bars[0]?.query ? 'Click one to see its rows, or drag to zoom.' : 'Drag to zoom.';
    const overview = bars.length
      ? `${counted(bars.length, 'bar')}. ${hint}`
      : 'There is nothing to chart yet.';
    this.readout.textContent = bar
      ? `${bar.label}: ${bar.value?.toLocaleString() ?? 'not a number'}`
      : overview;
  }

  private choose(index: number): void {
    const query = this.chart?.bars[index].query;
    if (query) ask('chart/showRows', { query }).catch(report);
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
    else if (event.key in moves && last >= 0) this.mark(Math.max(0, Math.min(last, moves[event.key])));
    else return;
    event.preventDefault();
  }
}

startEditor(async ({ title, tie: { id } }) => {
  const page = new ChartPage(title);
  listen('ties/changed', (info) => void page.follow(info));
  await page.follow(await request('ties/info', { id }));
});
