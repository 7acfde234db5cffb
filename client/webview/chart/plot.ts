import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import type { Bar, Chart } from '../../../shared/definition-requests';

export interface PlotEvents {
  /** The pointer is over this bar, or over none. */
  point(bar: number | undefined): void;
  choose(bar: number): void;
}

/** A press that moves further than this is a drag, which zooms. */
const CLICK_PIXELS = 4;

const themed = (name: string) => (): string => getComputedStyle(document.body).getPropertyValue(name);

/** Draws a chart's bars, one of which may be marked. */
export class Plot {
  private readonly plot: uPlot;
  private bars: Bar[] = [];
  private marked?: number;

  constructor(
    place: HTMLElement,
    readonly dated: boolean,
    events: PlotEvents,
  ) {
    const line = { stroke: () => getComputedStyle(place).borderTopColor, width: 1 };
    const axis = {
      stroke: themed('--vscode-foreground'),
      font: `12px ${themed('--vscode-font-family')()}`,
      ticks: line,
    };
    const each = (value: (bar: Bar) => number): uPlot.Series.BarsPathBuilderFacet => ({
      unit: 1,
      values: () => this.bars.map((bar) => value(bar)),
    });
    const options: uPlot.Options = {
      width: place.clientWidth,
      height: place.clientHeight,
      padding: [12, 24, 0, 0],
      legend: { show: false },
      cursor: { x: false, y: false, points: { show: false } },
      // Buckets start at midnight in UTC.
      tzDate: (seconds) => uPlot.tzDate(new Date(seconds * 1000), 'Etc/UTC'),
      scales: {
        x: { time: dated, range: (_, min, max) => this.widened(min, max) },
        y: {
          range: (_, min, max) =>
            min || max ? uPlot.rangeNum(Math.min(0, min), Math.max(0, max), 0.1, true) : [0, 1],
        },
      },
      axes: [
        { ...axis, grid: { show: false }, space: 70 },
        {
          ...axis,
          grid: line,
          space: 48,
          size: (_, labels) => 24 + 7 * Math.max(2, ...(labels ?? []).map((one) => one?.length ?? 0)),
          filter: (_, splits) => this.sensible(splits),
        },
      ],
      series: [
        {},
        {
          fill: themed('--vscode-charts-blue'),
          width: 0,
          points: { show: false },
          paths: uPlot.paths.bars?.({
            disp: {
              x0: each(({ from, to }) => from + (to - from) * 0.06),
              size: each(({ from, to }) => (to - from) * 0.88),
            },
          }),
        },
      ],
      hooks: { draw: [() => this.drawMark()] },
    };
    this.plot = new uPlot(options, [[], []], place);
    const { over } = this.plot;
    let pressed = 0;
    over.addEventListener('mousemove', (event) => events.point(this.barAt(event)));
    over.addEventListener('mouseleave', () => events.point(undefined));
    over.addEventListener('mousedown', ({ clientX }) => (pressed = clientX));
    over.addEventListener('mouseup', (event) => {
      const bar = this.barAt(event);
      if (bar !== undefined && event.button === 0 && Math.abs(event.clientX - pressed) < CLICK_PIXELS)
        events.choose(bar);
    });
    new ResizeObserver(() =>
      this.plot.setSize({ width: place.clientWidth, height: place.clientHeight }),
    ).observe(place);
    // VS Code sets a theme's colours on the root element.
    new MutationObserver(() => this.plot.redraw(true, true)).observe(document.documentElement, {
      attributeFilter: ['style'],
    });
  }

  show({ bars }: Chart): void {
    this.bars = bars;
    this.plot.setData([bars.map(({ from, to }) => (from + to) / 2), bars.map(({ value }) => value)]);
  }

  mark(bar: number | undefined): void {
    if (bar === this.marked) return;
    this.marked = bar;
    this.plot.over.classList.toggle('on-bar', bar !== undefined && this.bars[bar]?.query !== undefined);
    this.plot.redraw(false);
  }

  /** A range that cuts no bar in two. */
  private widened(min: number, max: number): [number, number] {
    const around = (key: number): Bar | undefined => this.bars.find(({ from, to }) => key > from && key < to);
    return [around(min)?.from ?? min, around(max)?.to ?? max];
  }

  /** Counts have no halves. */
  private sensible(splits: number[]): (number | null)[] {
    const whole = this.bars.every(({ value }) => Number.isInteger(value ?? 0));
    return splits.map((split) => (whole && !Number.isInteger(split) ? null : split));
  }

  /** A bar that is thinner than the pointer counts if it is near. */
  private barAt({ offsetX }: MouseEvent): number | undefined {
    if (this.bars.length === 0) return undefined;
    const index = this.plot.posToIdx(offsetX);
    const [left, right] = [this.bars[index].from, this.bars[index].to].map((key) =>
      this.plot.valToPos(key, 'x'),
    );
    return offsetX > left - CLICK_PIXELS && offsetX < right + CLICK_PIXELS ? index : undefined;
  }

  private drawMark(): void {
    const bar = this.marked === undefined ? undefined : this.bars.at(this.marked);
    if (!bar) return;
    const { ctx, bbox } = this.plot;
    const [left, right] = [bar.from, bar.to].map((key) => this.plot.valToPos(key, 'x', true));
    ctx.save();
    ctx.fillStyle = ctx.strokeStyle = themed('--vscode-foreground')();
    ctx.globalAlpha = 0.15;
    ctx.fillRect(left, bbox.top, Math.max(2, right - left), bbox.height);
    ctx.restore();
  }

  destroy(): void {
    this.plot.destroy();
  }
}
