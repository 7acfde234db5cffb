import type { Canvas } from './canvas/canvas';
import type { ColumnLayout } from './model/column-layout';
import type { Selection } from './model/selection';
import type { Sheet } from './model/sheet';

/** What the grid hands to the parts that it is itself made of. */
export interface GridParts {
  readonly sheet: Sheet;
  readonly layout: ColumnLayout;
  readonly selection: Selection;
  readonly canvas: Canvas;
}
