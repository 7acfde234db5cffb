import '../common/base.css';
import '../common/bars.css';
import './machine.css';
import type { Gauge, MachineAction, MachineReport } from '../../../shared/machine-messages';
import { button, element } from '../common/dom';

declare function acquireVsCodeApi(): { postMessage(action: MachineAction): void };

const SVG = 'http://www.w3.org/2000/svg';
/** The least time that a chart spans. */
const MIN_MINUTES = 2;
/** Points that are so many intervals apart have a gap between them, in which nobody was looking. */
const GAP = 3;

const vscode = acquireVsCodeApi();
const heading = element('h1', {}, 'Machine');
const about = element('p');
const gauges = element('div', { class: 'gauges' });

function chart({ label, full, points }: Gauge, seconds: number): Element[] {
  const end = points.at(-1)?.[0] ?? 0;
  const minutes = Math.max(MIN_MINUTES, Math.ceil((end - (points[0]?.[0] ?? 0)) / 60_000));
  const values = points.map(([, value]) => value);
  const top = Math.ceil(Math.max(full, ...values));
  const steps = points.map(([time, value], at) => {
    const place = `${100 - (end - time) / (minutes * 600)} ${100 - (100 * value) / top}`;
    return at === 0 || time - points[at - 1][0] > GAP * seconds * 1000 ? `M${place}h0` : `L${place}`;
  });
  const line = document.createElementNS(SVG, 'path');
  line.setAttribute('d', steps.join(''));
  const picture = document.createElementNS(SVG, 'svg');
  const range = `from ${Math.min(...values)} to ${Math.max(...values)}`;
  const attributes = {
    viewBox: '0 0 100 100',
    preserveAspectRatio: 'none',
    role: 'img',
    'aria-label': `${label} ${range}`,
  };
  for (const [name, value] of Object.entries(attributes)) picture.setAttribute(name, value);
  picture.append(line);
  const span = minutes < 120 ? `${minutes} min` : `${Math.round(minutes / 60)} h`;
  const scale = [`${span} ago`, `scale 0 to ${top}${full === 100 ? '%' : ''}`, 'now'];
  return [picture, element('div', { class: 'scale' }, ...scale.map((text) => element('span', {}, text)))];
}

function show(report: MachineReport): void {
  if ('error' in report) {
    about.textContent = report.error;
    gauges.replaceChildren();
    return;
  }
  heading.textContent = report.title;
  about.textContent = report.about;
  const section = (gauge: Gauge): HTMLElement =>
    element(
      'section',
      {},
      element('h2', {}, gauge.label),
      element('p', {}, gauge.text),
      ...chart(gauge, report.seconds),
    );
  gauges.replaceChildren(...report.gauges.map(section));
}

const settings = button({ class: 'link' }, () => vscode.postMessage('settings'), 'Status Bar Settings');
document.body.append(element('main', {}, heading, about, gauges, settings));
window.addEventListener('message', ({ origin, data }: MessageEvent<MachineReport>) => {
  if (origin === window.origin) show(data);
});
vscode.postMessage('ready');
