import { Emitter } from 'vscode-jsonrpc';
import type { Area, CellPosition } from '../../../../shared/grid-requests';
import type { RowRange } from '../../../../shared/table';

/** Cells from corner to corner, both included. A whole row or column reaches to Infinity. */
export interface Box {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

export type Unit = 'cells' | 'rows' | 'columns' | 'all';

/** A range grows from `anchor`, which stays, to `reach`, which moves. */
export interface Range {
  anchor: CellPosition;
  reach: CellPosition;
  unit: Unit;
}

function boxOf({ anchor, reach, unit }: Range): Box {
  const span = (a: number, b: number, whole: boolean): number[] =>
    whole || unit === 'all' ? [0, Infinity] : [Math.min(a, b), Math.max(a, b)];
  const [top, bottom] = span(anchor.row, reach.row, unit === 'columns');
  const [left, right] = span(anchor.column, reach.column, unit === 'rows');
  return { top, bottom, left, right };
}

/** The selected cells. Columns count as they are shown, without the hidden ones. */
export class Selection {
  ranges: Range[] = [];
  boxes: Box[] = [];
  /** The selected rows were changed or removed from outside, so the cursor is on one that nobody chose. */
  lost = false;
  private readonly changed = new Emitter<void>();
  private readonly followed = new Emitter<number>();
  readonly onDidChange = this.changed.event;
  /** The active row is about to have a number that is larger by so much. */
  readonly onWillFollow = this.followed.event;

  constructor() {
    this.select({ row: 0, column: 0 });
  }

  /** The range that Shift extends. */
  get range(): Range {
    return this.ranges[this.ranges.length - 1];
  }

  get box(): Box {
    return this.boxes[this.boxes.length - 1];
  }

  /** The cell that typing goes to. */
  get active(): CellPosition {
    return this.range.anchor;
  }

  get single(): boolean {
    const { top, bottom, left, right } = this.box;
    return this.boxes.length === 1 && top === bottom && left === right;
  }

  set(ranges: Range[], lost = false): void {
    this.lost = lost;
    this.ranges = ranges;
    this.boxes = ranges.map(boxOf);
    this.changed.fire();
  }

  select(anchor: CellPosition, reach = anchor, unit: Unit = 'cells'): void {
    this.set([{ anchor, reach, unit }]);
  }

  add(place: CellPosition, unit: Unit): void {
    this.set([...this.ranges, { anchor: place, reach: place, unit }]);
  }

  extend(reach: CellPosition, unit = this.range.unit): void {
    this.set(this.ranges.with(-1, { anchor: this.active, reach, unit }));
  }

  /** Moves every corner. */
  map(move: (place: CellPosition) => CellPosition): void {
    const moved = this.ranges.map(({ anchor, reach, unit }) => ({
      anchor: move(anchor),
      reach: move(reach),
      unit,
    }));
    if (JSON.stringify(moved) !== JSON.stringify(this.ranges)) this.set(moved, this.lost);
  }

  /** Keeps each range on its rows, which have moved down by so much. */
  follow(shifts: number[]): void {
    if (shifts.every((by) => by === 0)) return;
    this.followed.fire(shifts[shifts.length - 1]);
    const moved = this.ranges.map(({ anchor, reach, unit }, at) => ({
      anchor: { ...anchor, row: anchor.row + shifts[at] },
      reach: { ...reach, row: reach.row + shifts[at] },
      unit,
    }));
    this.set(moved, this.lost);
  }

  /** Leaves only the cursor, through which nothing can be changed until it is placed again. */
  lose(): void {
    this.set([{ anchor: this.active, reach: this.active, unit: 'cells' }], true);
  }

  has(row: number, column: number): boolean {
    return this.boxes.some(
      (box) => row >= box.top && row <= box.bottom && column >= box.left && column <= box.right,
    );
  }

  hasRow(row: number): boolean {
    return this.boxes.some(({ top, bottom }) => row >= top && row <= bottom);
  }

  hasColumn(column: number): boolean {
    return this.boxes.some(({ left, right }) => column >= left && column <= right);
  }
}

/** The cells of the boxes as areas that do not overlap, from the top down. `columns` are the shown ones of the tie. */
export function areasOf(boxes: Box[], size: number, columns: number[]): Area[] {
  const edges = boxes.flatMap(({ top, bottom }) => [Math.min(top, size), Math.min(bottom + 1, size)]);
  const cuts = [...new Set(edges)].sort((a, b) => a - b);
  return cuts.slice(0, -1).flatMap((row, at) => {
    const here = boxes.filter(({ top, bottom }) => row >= top && row <= bottom);
    const own = columns.filter((_, shown) => here.some(({ left, right }) => shown >= left && shown <= right));
    return own.length ? { row, count: cuts[at + 1] - row, columns: own } : [];
  });
}

/** The unbroken runs of rows among the areas. */
export function rowsOf(areas: RowRange[]): RowRange[] {
  const runs: RowRange[] = [];
  for (const { row, count } of areas) {
    const last = runs.at(-1);
    if (last && last.row + last.count === row) last.count += count;
    else runs.push({ row, count });
  }
  return runs;
}
