import { SlickGrid } from 'slickgrid';

/** SlickGrid for drawing and scrolling alone. The cursor, the focus and editing are the page's own. */
export class BareSlickGrid extends SlickGrid<object> {
  /** From the first row, whichever stretch of them the scroll bar stands for. */
  get y(): number {
    return this.scrollTop + this.offset;
  }

  /** How far the columns were scrolled when they were last drawn. */
  get x(): number {
    return this.scrollLeft;
  }

  /** The element that scrolls; the frozen columns follow it. */
  get scroller(): HTMLElement {
    return this._viewportScrollContainerY;
  }

  scrollToPoint(x: number, y: number): void {
    this.scroller.scrollLeft = x;
    this.handleScroll();
    this.scrollTo(y);
    this.render();
  }

  /** The left edge of a column within its pane. */
  leftOf(cell: number): number {
    return this.columnPosLeft[cell];
  }

  protected override handleClick(): void {}

  protected override createDraggable(): void {}
}
