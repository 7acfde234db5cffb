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
