import { element } from '../../common/dom';
import type { GridParts } from '../grid-parts';
import { sortedColumn } from '../model/sort-keys';

export const ACTIVE_CELL = 'active-cell';

/** The shown place of a cell or a header; -1 for the row numbers. */
export function placeOfNode(node: Element): number {
  return Number(node.getAttribute('aria-colindex')) - 2;
}

function setAttribute(node: Element, name: string, value: string | undefined): void {
  if (value === undefined) node.removeAttribute(name);
  else if (node.getAttribute(name) !== value) node.setAttribute(name, value);
}

/** Marks the selection, the cursor, matches and the sort on what the canvas has drawn, for the eye and for screen readers. */
export class Painter {
  private headers: Element[] = [];
  private matches?: (row: number, column: number) => boolean;
  private sort = '';

  constructor(private readonly grid: GridParts) {
    const { canvas, selection, sheet } = grid;
    canvas.onDidDraw(() => this.paintCells());
    canvas.onDidRebuild(() => this.dressHeaders());
    selection.onDidChange(() => {
      this.paintCells();
      this.paintHeaders();
    });
    sheet.onDidChange(() => this.sort !== JSON.stringify(sheet.view.sort ?? []) && this.paintSort());
    this.dressHeaders();
    this.paintCells();
  }

  /** `column` is the tie's. */
  highlight(matches?: (row: number, column: number) => boolean): void {
    this.matches = matches;
    this.paintCells();
  }

  private paintCells(): void {
    const { canvas, selection, layout } = this.grid;
    const { active, single } = selection;
    for (const line of canvas.node.querySelectorAll<HTMLElement>('.slick-row')) {
      const row = Number(line.dataset.row);
      setAttribute(line, 'aria-rowindex', String(row + 2));
      for (const cell of line.children) {
        const column = placeOfNode(cell);
        if (column < 0) {
          cell.classList.toggle('current', selection.hasRow(row));
          continue;
        }
        setAttribute(cell, 'aria-selected', String(selection.has(row, column)));
        setAttribute(cell, 'id', row === active.row && column === active.column ? ACTIVE_CELL : undefined);
        cell.classList.toggle('match', this.matches?.(row, layout.columns[column]) ?? false);
      }
    }
    canvas.node.classList.toggle('single', single);
  }

  private dressHeaders(): void {
    const { node } = this.grid.canvas;
    for (const row of node.querySelectorAll('.slick-header-columns')) row.setAttribute('aria-rowindex', '1');
    this.headers = [...node.querySelectorAll('.slick-header-column:not(.corner)')];
    for (const header of this.headers) {
      header.append(
        element('span', {
          class: 'sort codicon',
          title: 'Sort (Shift adds to the sort)',
          'aria-hidden': true,
        }),
        element('span', {
          class: 'menu codicon codicon-chevron-down',
          title: 'Column Actions',
          'aria-hidden': true,
        }),
      );
    }
    this.paintHeaders();
    this.paintSort();
  }

  private paintHeaders(): void {
    this.headers.forEach((header, place) =>
      header.classList.toggle('current', this.grid.selection.hasColumn(place)),
    );
  }

  private paintSort(): void {
    const { sheet, layout } = this.grid;
    const keys = sheet.view.sort ?? [];
    this.sort = JSON.stringify(keys);
    const columns = keys.map((key) => sortedColumn(key, sheet.base.columns));
    this.headers.forEach((header, place) => {
      const key = keys[columns.indexOf(layout.columns[place])];
      setAttribute(header, 'aria-sort', key && (key.reverse ? 'descending' : 'ascending'));
    });
  }
}
