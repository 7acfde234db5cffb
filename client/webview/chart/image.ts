import { colourOf } from './plot';

const LINE = 24;
const MARGIN = 16;

/** The plot under its title and legend, on the editor's background, as a PNG in base 64. */
export function imageOf(plot: HTMLCanvasElement, title: string, series: string[]): string {
  const style = getComputedStyle(document.body);
  const scale = devicePixelRatio;
  const canvas = document.createElement('canvas');
  const context = canvas.getContext('2d')!;
  context.font = `13px ${style.fontFamily}`;
  let [x, y] = [MARGIN, 2 * LINE];
  const places = series.map((name) => {
    const width = context.measureText(name).width + 2 * MARGIN;
    if (x > MARGIN && x + width > plot.width / scale) [x, y] = [MARGIN, y + LINE];
    x += width;
    return { name, x: x - width, y };
  });
  const top = (series.length ? y : LINE) + MARGIN / 2;
  canvas.width = plot.width;
  canvas.height = plot.height + top * scale;
  context.fillStyle = style.getPropertyValue('--vscode-editor-background');
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(plot, 0, top * scale);
  context.scale(scale, scale);
  context.font = `13px ${style.fontFamily}`;
  context.fillStyle = style.color;
  context.fillText(title, MARGIN, LINE);
  for (const [at, place] of places.entries()) {
    context.fillStyle = style.color;
    context.fillText(place.name, place.x + MARGIN, place.y);
    context.fillStyle = colourOf(at);
    context.fillRect(place.x, place.y - 10, 10, 10);
  }
  return canvas.toDataURL('image/png').split(',')[1];
}
