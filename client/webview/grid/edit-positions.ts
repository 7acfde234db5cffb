import type { GridParts } from './grid-parts';
import type { Range } from './model/selection';

/** More than anybody undoes in a row. */
const MAX_STEPS = 1000;

/** Takes the cursor to where an edit was made when that edit is undone or redone, so that it is seen. */
export class EditPositions {
  private readonly places = new Map<number, { id: number; ranges: Range[] }>();
  private step: number;

  constructor(
    private readonly grid: GridParts,
    private readonly isEditing: () => boolean,
  ) {
    this.step = grid.sheet.base.step?.id ?? 0;
    grid.sheet.onDidChange(() => this.follow());
  }

  /** Notes the selection for the edit that is queued next. */
  mark(): void {
    const { sheet, selection } = this.grid;
    const place = { id: sheet.id, ranges: selection.ranges };
    // Both run in the queue's order: one just before that edit, and one just after it.
    let before: number | undefined;
    void sheet.edit('', () => {
      before = this.step;
      return [];
    });
    queueMicrotask(() => {
      void sheet.edit('', () => {
        if (this.step !== before) this.places.set(this.step, place);
        if (this.places.size > MAX_STEPS) this.places.delete(this.places.keys().next().value!);
        return [];
      });
    });
  }

  private follow(): void {
    const { sheet, selection, canvas } = this.grid;
    const step = sheet.base.step?.id ?? 0;
    const place = step === this.step ? undefined : this.places.get(Math.max(step, this.step));
    this.step = step;
    if (place?.id !== sheet.id || sheet.busy || this.isEditing()) return;
    selection.set(place.ranges);
    canvas.reveal(selection.active, true);
  }
}
