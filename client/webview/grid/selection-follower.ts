import type { RowRange, TieInfo } from '../../../shared/table';
import { report, reporting, request } from '../common/host';
import type { Grid } from './grid';

/** An undo, a revert or an edit in another tab is the user's own doing. A file with edits is never read anew. */
export function isUserChange(before: TieInfo, after: TieInfo): boolean {
  return (before.dirty || after.dirty) && before.step?.id !== after.step?.id;
}

/** Keeps the selection on its rows when something other than this page moves them. */
export class SelectionFollower {
  private running = false;
  /** The cursor is in the row for typing a new one, which stays the last when rows are appended. */
  private onNewRow = false;

  constructor(private readonly grid: Grid) {
    const { sheet, selection } = grid;
    sheet.onDidFallBehind(reporting(() => this.run()));
    sheet.onDidLoseRows(() => selection.lose());
    sheet.onDidResize(() => this.keepOnNewRow());
    sheet.onDidChange(() => this.notePlace());
    sheet.onDidShow(() => this.notePlace());
    sheet.onWillShow(() => {
      this.onNewRow = false;
    });
    selection.onDidChange(() => this.notePlace());
    this.notePlace();
    if (sheet.ahead) this.run().catch(report);
  }

  private notePlace(): void {
    const { sheet, selection } = this.grid;
    const mayBe = sheet.growable || (this.onNewRow && !sheet.shown.complete);
    this.onNewRow = mayBe && selection.single && selection.active.row === sheet.size;
  }

  private keepOnNewRow(): void {
    const { sheet, selection } = this.grid;
    if (this.onNewRow) selection.follow([sheet.size - selection.active.row]);
  }

  private async run(): Promise<void> {
    if (this.running) return;
    this.running = true;
    try {
      while (this.grid.sheet.ahead) await this.catchUp();
    } finally {
      this.running = false;
    }
  }

  /** The rows of each range. Of whole columns and of the new row, only the columns have to stay the same. */
  private selectedRows(): RowRange[] {
    const { sheet, selection } = this.grid;
    return selection.boxes.map(({ top, bottom }) => {
      if (bottom === Infinity || top >= sheet.size) return { row: 0, count: 0 };
      return { row: top, count: Math.min(bottom + 1, sheet.size) - top };
    });
  }

  private async catchUp(): Promise<void> {
    const { sheet, selection } = this.grid;
    await sheet.settled();
    const { ahead, shown } = sheet;
    if (!ahead) return;
    const { ranges } = selection;
    const rows = this.selectedRows();
    // A tie that cannot be read has no rows to follow, and its state gives the cause.
    const answer = await request('ties/follow', {
      id: shown.id,
      revision: shown.revision,
      ranges: rows,
    }).catch(() => ({ rows: [null], tie: ahead }));
    if (sheet.busy || sheet.shown !== shown || selection.ranges !== ranges) return;
    const shifts = answer.rows.flatMap((row, at) => (row === null ? [] : row - rows[at].row));
    if (shifts.length === ranges.length) return this.shift(shifts, answer.tie);
    if (this.grid.drafting || !isUserChange(shown, answer.tie)) selection.lose();
    sheet.catchUp(answer.tie);
  }

  /** A cursor that is in view stays where it is on the screen, unless the first row is in view too. */
  private shift(shifts: number[], tie: TieInfo): void {
    const { sheet, selection, canvas } = this.grid;
    const { topRow, pageRows } = canvas;
    const { row } = selection.active;
    const inView = row >= topRow && row <= topRow + pageRows;
    const by = shifts[shifts.length - 1];
    const { onNewRow } = this;
    selection.follow(shifts);
    // Until the sheet has caught up, the cursor's number says nothing about its row.
    this.onNewRow = onNewRow;
    sheet.catchUp(tie);
    if (!inView || by === 0) return;
    if (topRow > 0) canvas.scrollToRow(topRow + by);
    canvas.reveal({ row: selection.active.row });
  }
}
