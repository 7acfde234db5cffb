import type { Column } from 'slickgrid';
import { Emitter } from 'vscode-jsonrpc';
import type { CellPosition } from '../../../../shared/grid-requests';
import { BareSlickGrid } from '../../common/bare-slick-grid';
import { element } from '../../common/dom';
import { describeViewports, SLICK_OPTIONS } from '../../common/slick';
import { type ColumnLayout, textWidth } from '../model/column-layout';
import type { Sheet } from '../model/sheet';
import { drawCell, drawRowNumber } from './cell-view';

const ROW_HEIGHT = SLICK_OPTIONS.rowHeight!;
/** Rows fetched beyond those that are drawn, so that steady scrolling never waits. */
const AHEAD = 60;
/** Frozen columns give way where they would leave less than this to the others. */
const MIN_SCROLLING_WIDTH = 80;
/** Three lines of text. */
const WRAPPED_HEIGHT = 3 * ROW_HEIGHT - 2;
const ROW = {};

/** Draws the rows that are in view. Places count the shown columns; SlickGrid's first one holds the row numbers. */
export class Canvas {
  readonly node: HTMLElement;
  private readonly surface: BareSlickGrid;
  private readonly drawn = new Emitter<void>();
  private readonly rebuilt = new Emitter<void>();
  /** Cells were drawn, or scrolled. */
  readonly onDidDraw = this.drawn.event;
  /** The headers were made anew. */
  readonly onDidRebuild = this.rebuilt.event;
  private frozen = 0;
  private rowHeight = ROW_HEIGHT;
  private numberWidth = 0;
  private known = { length: 0, size: 0 };

  constructor(
    parent: HTMLElement,
    title: string,
    private readonly sheet: Sheet,
    private readonly layout: ColumnLayout,
  ) {
    this.node = element('div', { id: 'grid', 'aria-label': title, 'aria-multiselectable': true });
    parent.prepend(this.node);
    const data = { getLength: () => sheet.length, getItem: () => ROW, getItemMetadata: () => null };
    this.surface = new BareSlickGrid(this.node, data, [], {
      ...SLICK_OPTIONS,
      enableCellNavigation: false,
      forceSyncScrolling: true,
      skipFreezeColumnValidation: true,
      dataItemColumnValueExtractor: () => '',
    });
    describeViewports(this.node);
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
    return Math.ceil(this.surface.y / this.rowHeight);
  }

  get pageRows(): number {
    return Math.max(1, Math.floor(this.surface.scroller.clientHeight / this.rowHeight) - 1);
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
    this.scrollTo(x, row * this.rowHeight);
  }

  /** Scrolls as little as shows the cell; a `centered` row that is out of view comes to the middle. */
  reveal({ row, column }: Partial<CellPosition>, centered = false): void {
    const { width, height } = this.bounds;
    let { x, y } = this.scroll;
    if (row !== undefined) {
      const top = row * this.rowHeight;
      const nearest = Math.min(top, Math.max(y, top + this.rowHeight - height));
      y = centered && nearest !== y ? top - Math.floor(this.pageRows / 2) * this.rowHeight : nearest;
    }
    if (column !== undefined && column >= this.frozen && column < this.layout.columns.length) {
      const left = this.surface.leftOf(column + 1);
      x = Math.min(left, Math.max(x, left + this.widthAt(column) - width));
    }
    if (x !== this.scroll.x || y !== this.scroll.y) this.scrollTo(x, y);
  }

  /** Where a cell is on the page, in view or not. */
  rectOf({ row, column }: CellPosition): DOMRect {
    const { bounds, scroll } = this;
    const pane = column < this.frozen ? this.node.getBoundingClientRect().left : bounds.left - scroll.x;
    const left = pane + (this.surface.leftOf(column + 1) ?? 0);
    return new DOMRect(
      left,
      bounds.top + row * this.rowHeight - scroll.y,
      this.widthAt(column),
      this.rowHeight,
    );
  }

  /** The cell nearest to a point of the page. */
  placeAt(x: number, y: number): CellPosition {
    const { bounds, scroll } = this;
    const row = Math.floor((y - bounds.top + scroll.y) / this.rowHeight);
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
    for (const [place, column] of columns.slice(0, frozen).entries()) {
      room -= this.layout.width(column);
      if (room < 0) return place;
    }
    return frozen;
  }

  private rebuild(): void {
    const { surface, sheet, layout } = this;
    const { x, y } = this.scroll;
    const firstRow = y / this.rowHeight;
    this.rowHeight = layout.wraps ? WRAPPED_HEIGHT : ROW_HEIGHT;
    this.node.classList.toggle('wraps', layout.wraps);
    if (surface.getOptions().rowHeight !== this.rowHeight) surface.setOptions({ rowHeight: this.rowHeight });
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
      headerCellAttrs: { 'aria-colindex': place + 2, 'data-change': this.changeOf(column) },
      formatter: (row) => drawCell(sheet, row, column, layout.wraps),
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
    this.scrollTo(x, Math.round(firstRow * this.rowHeight));
  }

  /** How a column differs in a comparison, or that a view has added it. */
  private changeOf(column: number): string {
    const { columnChanges, added } = this.sheet.base;
    return (
      columnChanges?.find((one) => one.column === column)?.change ?? (added?.includes(column) ? 'added' : '')
    );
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
