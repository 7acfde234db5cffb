import type { Area, Place } from '../../../shared/grid-requests';
import type { Edit } from '../../../shared/table';
import { element } from '../common/dom';
import { report } from '../common/host';
import { Canvas } from './canvas/canvas';
import { CellEditor } from './canvas/cell-editor';
import { Keys } from './canvas/keys';
import { handleMouse } from './canvas/mouse';
import { Painter } from './canvas/painter';
import type { Layout } from './model/layout';
import { areasOf, type Box, Selection } from './model/selection';
import type { Sheet } from './model/sheet';
import { Tasks } from './model/tasks';
import { Trail } from './trail';

export type Commands = Record<string, (argument: never) => unknown>;

/** The cells with their cursor and editor: what commands, bars and panes work on. */
export class Grid {
  readonly node = element('div', { class: 'grid' });
  readonly selection = new Selection();
  readonly tasks = new Tasks();
  readonly canvas: Canvas;
  readonly painter: Painter;
  readonly editor: CellEditor;
  readonly trail: Trail;
  readonly commands: Commands = {};

  constructor(
    parent: HTMLElement,
    readonly title: string,
    readonly sheet: Sheet,
    readonly layout: Layout,
  ) {
    parent.prepend(this.node);
    this.canvas = new Canvas(this.node, title, sheet, layout);
    this.painter = new Painter(this);
    this.editor = new CellEditor(this);
    this.trail = new Trail(this);
    new Keys(this);
    handleMouse(this);
    sheet.onDidChange(() => this.keepWithin());
    layout.onDidChange(() => this.keepWithin());
  }

  /** The tie's column that the cursor is in. */
  get column(): number {
    return this.layout.columns[this.selection.active.column] ?? 0;
  }

  /** The tie's columns that the selection touches. */
  get selectedColumns(): number[] {
    return this.layout.columns.filter((_, place) => this.selection.hasColumn(place));
  }

  run(command: string, argument?: unknown): void {
    if (command !== 'editCell') this.editor.commit();
    (async () => this.commands[command](argument as never))().catch(report);
  }

  focus(): void {
    this.editor.input.focus({ preventScroll: true });
  }

  clamp({ row, column }: Place): Place {
    return {
      row: Math.max(0, Math.min(row, this.sheet.length - 1)),
      column: Math.max(0, Math.min(column, this.layout.columns.length - 1)),
    };
  }

  goTo(place: Place): void {
    this.editor.commit();
    this.selection.select(this.clamp(place));
    this.canvas.reveal(this.selection.active, true);
  }

  /** Waits until the number of rows is final. */
  complete(tie = this.sheet.shown): Promise<void> {
    return this.tasks.run('Reading to the end', (options) => this.sheet.complete(tie, options));
  }

  /** The cells of the boxes. A whole column is one of all rows, also those that have yet to be found. */
  async areas(boxes: Box[] = this.selection.boxes): Promise<Area[]> {
    const { columns } = this.layout;
    if (boxes.some(({ bottom }) => bottom === Infinity)) await this.complete();
    return areasOf(boxes, this.sheet.shown.size, columns);
  }

  /**
   * Makes one undo step of what `plan` makes of the selected cells. `select` moves the selection at once,
   * so that the next key already finds it there; it goes back if the edit is refused.
   */
  async edit(
    label: string,
    plan: (areas: Area[]) => Edit[] | Promise<Edit[]>,
    select?: () => void,
  ): Promise<void> {
    const { selection } = this;
    const { boxes, ranges } = selection;
    this.trail.mark();
    const made = this.sheet.edit(label, async () => plan(await this.areas(boxes)));
    select?.();
    try {
      await made;
    } catch (error) {
      if (select) selection.set(ranges);
      throw error;
    } finally {
      await this.sheet.settled();
      this.keepWithin();
    }
  }

  private keepWithin(): void {
    if (this.sheet.shown.complete && !this.sheet.busy && !this.editor.editing)
      this.selection.map((place) => this.clamp(place));
  }
}
