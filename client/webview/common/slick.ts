import './slick.css';
import type { GridOption } from 'slickgrid';

/** What every SlickGrid of ours needs. Cells are text: give each column a formatter, as the default one escapes it. */
export const SLICK_OPTIONS: Partial<GridOption> = {
  enableHtmlRendering: false,
  enableColumnReorder: false,
  enableMouseWheelScrollHandler: false,
  rowHeight: 22,
  // Past 2^23 pixels the browser rounds positions, and rows would overlap on a zoomed screen.
  maxSupportedCssHeight: 4_000_000,
};

/** Takes SlickGrid's own parts out of the tab order, and tells a screen reader that its viewports only group rows. */
export function describeViewports(node: HTMLElement): void {
  for (const part of node.querySelectorAll('[tabindex]')) part.removeAttribute('tabindex');
  for (const viewport of node.querySelectorAll<HTMLElement>('.slick-viewport')) {
    viewport.tabIndex = -1;
    viewport.role = 'rowgroup';
  }
}
