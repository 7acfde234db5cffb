import type { Column } from 'slickgrid';
import { Emitter } from 'vscode-jsonrpc';
import type { Place } from '../../../../shared/grid-requests';
import { element } from '../../common/dom';
import { SLICK_OPTIONS } from '../../common/slick';
import { Surface } from '../../common/surface';
import { type Layout, textWidth } from '../model/layout';
import type { Sheet } from '../model/sheet';
import { drawCell, drawRowNumber } from './cell-view';

const ROW_HEIGHT = SLICK_OPTIONS.rowHeight!;
/** Rows fetched beyond those that are drawn, so that steady scrolling never waits. */
const AHEAD = 60;
/** Frozen columns give way where they would leave less than this to the others. */
const MIN_SCROLLING_WIDTH = 80;
const ROW = {};

/** Draws the rows that are in view. Places count the shown columns; SlickGrid's first one holds the row numbers. */
export class Canvas {
  readonly node: HTMLElement;
  private readonly surface: Surface;
  private readonly drawn = new Emitter<void>();
  private readonly rebuilt = new Emitter<void>();
  /** Cells were drawn, or scrolled. */
  readonly onDidDraw = this.drawn.event;
  /** The headers were made anew. */
  readonly onDidRebuild = this.rebuilt.event;
  private frozen = 0;
  private numberWidth = 0;
  private known = { length: 0, size: 0 };

  constructor(
    parent: HTMLElement,
    title: string,
    private readonly sheet: Sheet,
    private readonly layout: Layout,
  ) {
    this.node = element('div', { id: 'grid', 'aria-label': title, 'aria-multiselectable': true });
    parent.prepend(this.node);
    const data = { getLength: () => sheet.length, getItem: () => ROW, getItemMetadata: () => null };
    this.surface = new Surface(this.node, data, [], {
      ...SLICK_OPTIONS,
      enableCellNavigation: false,
      forceSyncScrolling: true,
      skipFreezeColumnValidation: true,
      dataItemColumnValueExtractor: () => '',
    });
    for (const part of this.node.querySelectorAll('[tabindex]')) part.removeAttribute('tabindex');
    for (const part of this.node.querySelectorAll<HTMLElement>('.slick-viewport')) part.tabIndex = -1;
    this.listen();
    this.rebuild();
  }

  private listen(): void {
    const { surface, sheet, layout } = this;
    surface.onRendered.subscribe(() => {
      const { top, bottom } = surface.getRenderedRange();
      const ahead = layout.columns.length > 200 ? 0 : AHEAD;
      layout.sample = { from: top, to: bottom + 1 };
      sheet.cache.want(top - ahead, bottom + ahead + 2);
      this.drawn.fire();
    });
    surface.onScroll.subscribe(() => this.drawn.fire());
    surface.onColumnsResized.subscribe(() => {
      for (const { id, width } of surface.getColumns().slice(1)) layout.resized(Number(id), width!);
      this.resize();
    });
    surface.onColumnsResizeDblClick.subscribe((_, { triggeredByColumn }) =>
      layout.fit([Number(triggeredByColumn)]),
    );
    // The frozen pane has no scroll bar of its own.
    this.node.querySelector('.slick-viewport-left')!.addEventListener(
      'wheel',
      (event) => {
        const { deltaX, deltaY } = event as WheelEvent;
        surface.scroller.scrollBy(deltaX, deltaY);
      },
      { passive: true },
    );
    // A screen reader scrolls a header into view by itself, and the cells have to follow.
    const header = this.node.querySelector('.slick-header-right')!;
    header.addEventListener('scroll', () => {
      if (header.scrollLeft !== surface.x) this.scrollTo(header.scrollLeft, surface.y);
    });
    layout.onDidChange(() => this.rebuild());
    sheet.onDidChange(() => this.count());
    sheet.onDidLoad(() => this.redraw());
    new ResizeObserver(() => this.node.offsetWidth && this.resize()).observe(this.node);
  }

  get scroll(): { x: number; y: number } {
    return { x: this.surface.scroller.scrollLeft, y: this.surface.y };
  }

  get topRow(): number {
    return Math.ceil(this.surface.y / ROW_HEIGHT);
  }

  get pageRows(): number {
    return Math.max(1, Math.floor(this.surface.scroller.clientHeight / ROW_HEIGHT) - 1);
  }

  /** Where the cells that scroll are on the page. */
  get bounds(): DOMRect {
    const { scroller } = this.surface;
    const { left, top } = scroller.getBoundingClientRect();
    return new DOMRect(left, top, scroller.clientWidth, scroller.clientHeight);
  }

  scrollTo(x: number, y: number): void {
    this.surface.scrollToPoint(x, y);
  }

  scrollToRow(row: number, x = this.scroll.x): void {
    this.scrollTo(x, row * ROW_HEIGHT);
  }

  /** Scrolls as little as shows the cell; a `centered` row that is out of view comes to the middle. */
  reveal({ row, column }: Partial<Place>, centered = false): void {
    const { width, height } = this.bounds;
    let { x, y } = this.scroll;
    if (row !== undefined) {
      const top = row * ROW_HEIGHT;
      const nearest = Math.min(top, Math.max(y, top + ROW_HEIGHT - height));
      y = centered && nearest !== y ? top - Math.floor(this.pageRows / 2) * ROW_HEIGHT : nearest;
    }
    if (column !== undefined && column >= this.frozen && column < this.layout.columns.length) {
      const left = this.surface.leftOf(column + 1);
      x = Math.min(left, Math.max(x, left + this.widthAt(column) - width));
    }
    if (x !== this.scroll.x || y !== this.scroll.y) this.scrollTo(x, y);
  }

  /** Where a cell is on the page, in view or not. */
  rectOf({ row, column }: Place): DOMRect {
    const { bounds, scroll } = this;
    const pane = column < this.frozen ? this.node.getBoundingClientRect().left : bounds.left - scroll.x;
    const left = pane + (this.surface.leftOf(column + 1) ?? 0);
    return new DOMRect(left, bounds.top + row * ROW_HEIGHT - scroll.y, this.widthAt(column), ROW_HEIGHT);
  }

  /** The cell nearest to a point of the page. */
  placeAt(x: number, y: number): Place {
    const { bounds, scroll } = this;
    const row = Math.floor((y - bounds.top + scroll.y) / ROW_HEIGHT);
    const inFrozen = x < bounds.left && this.frozen > 0;
    const within = inFrozen ? x - this.node.getBoundingClientRect().left : x - bounds.left + scroll.x;
    const last = (inFrozen ? this.frozen : this.layout.columns.length) - 1;
    let column = inFrozen ? 0 : this.frozen;
    while (column < last && this.surface.leftOf(column + 2) <= within) column++;
    return { row: Math.max(0, Math.min(row, this.sheet.length - 1)), column };
  }

  private widthAt(column: number): number {
    return this.surface.getColumns()[column + 1]?.width ?? 0;
  }

  private wantedNumberWidth(): number {
    const { size, complete, progress } = this.sheet.base;
    const expected = complete || !progress ? size : size / progress;
    return Math.ceil(textWidth('0'.repeat(Math.max(3, expected.toFixed(0).length)))) + 22;
  }

  private fittingFrozen(): number {
    let room = this.node.offsetWidth - this.numberWidth - MIN_SCROLLING_WIDTH;
    const { columns, frozen } = this.layout;
    return columns.slice(0, frozen).filter((column) => (room -= this.layout.width(column)) >= 0).length;
  }

  private rebuild(): void {
    const { surface, sheet, layout } = this;
    const { x, y } = this.scroll;
    this.numberWidth = this.wantedNumberWidth();
    this.frozen = this.fittingFrozen();
    const numbers: Column<object> = {
      id: 'number',
      field: '' as never,
      name: '',
      width: this.numberWidth,
      resizable: false,
      cssClass: 'row-number',
      headerCssClass: 'corner',
      cellAttrs: { role: 'rowheader', 'aria-colindex': 1 },
      headerCellAttrs: { 'aria-colindex': 1, 'aria-label': 'Row' },
      formatter: (row) => drawRowNumber(sheet, row),
    };
    const columns = layout.columns.map((column, place): Column<object> => ({
      id: column,
      field: '' as never,
      name: layout.label(column),
      toolTip: layout.label(column),
      width: layout.width(column),
      cssClass: layout.isNumeric(column) ? 'number' : undefined,
      headerCssClass: column > (layout.columns[place - 1] ?? -1) + 1 ? 'after-hidden' : undefined,
      cellAttrs: { 'aria-colindex': place + 2 },
      headerCellAttrs: { 'aria-colindex': place + 2 },
      formatter: (row) => drawCell(sheet, row, column),
    }));
    if (surface.getOptions().frozenColumn !== this.frozen) {
      // SlickGrid checks the option against the columns that it has, and lays out whatever it is given.
      surface.setColumns([numbers, ...columns.slice(0, this.frozen + 1)]);
      surface.setOptions({ frozenColumn: this.frozen });
    }
    surface.setColumns([numbers, ...columns]);
    this.node.classList.toggle('has-frozen', this.frozen > 0);
    this.node.setAttribute('aria-colcount', String(columns.length + 1));
    this.rebuilt.fire();
    this.count();
    this.scrollTo(x, y);
  }

  private resize(): void {
    if (this.fittingFrozen() !== this.frozen) this.rebuild();
    else this.surface.resizeCanvas();
  }

  private count(): void {
    const { length, size, shown } = this.sheet;
    this.node.setAttribute('aria-rowcount', String(shown.complete ? length + 1 : -1));
    this.node.setAttribute('aria-readonly', String(!this.sheet.can('cells')));
    this.node.setAttribute('aria-busy', String(!shown.complete && !shown.endless && size === 0));
    if (this.wantedNumberWidth() > this.numberWidth) return this.rebuild();
    if (length === this.known.length && size === this.known.size) return;
    this.surface.invalidateRows([this.known.size, size]);
    this.known = { length, size };
    this.surface.updateRowCount();
    this.surface.render();
  }

  private redraw(): void {
    this.surface.invalidateAllRows();
    this.surface.render();
  }
}
