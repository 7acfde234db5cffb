import type { Change } from '../../base/change';
import type { StableView } from '../../core/rows/held-row';
import { reloadGuard } from '../../core/rows/reload-guard';
import type { Loop } from '../../core/shapes/array-backing';
import type { Table } from '../../core/table';
import { ChosenRows } from './chosen-rows';

/**
 * The views in which a row that is changed through `table` keeps its place, each after those that it takes rows from.
 * Below a view of another kind, the change may be one from elsewhere, so there it is only those that settle later.
 */
function choicesFor(table: Table, isDirect = true): ChosenRows[] {
  const isChoice = table instanceof ChosenRows;
  const below = table.inputs.flatMap((input) => choicesFor(input, isDirect && isChoice));
  return isChoice && (isDirect || table.reordersEdits) ? [...below, table] : below;
}

/**
 * Follows a program's loops over a view, so that each visits every row once. A row that the program changes keeps
 * its place until the loop has reached the end or another starts.
 */
export class ViewLoops implements StableView {
  private readonly choices: ChosenRows[];
  private running = 0;
  private lastFetched = -1;
  private lengthWasAsked = false;
  private isGoingByIndex = false;

  constructor(private readonly view: Table) {
    this.choices = choicesFor(view);
  }

  keepingPlaces(change: () => void): void {
    ChosenRows.keepingPlaces(this.choices, change);
  }

  begin(): Loop {
    const { view } = this;
    this.settle();
    const check = reloadGuard(view);
    const changes: Change[] = [];
    const stop = view.changed.on((change) => change.kind === 'splice' && changes.push(change));
    this.running++;
    return {
      check,
      next: (index) => (changes.length > 0 ? afterRemovals(index + 1, changes.splice(0)) : index + 1),
      end: () => {
        stop();
        this.running--;
        this.settle();
      },
    };
  }

  /** A loop by index ends by asking for the length after its last row. */
  askedForLength(): void {
    if (this.lastFetched >= this.view.size - 1) this.settle();
    this.lengthWasAsked = true;
  }

  /** A loop by index starts by asking for the length, and then for the first row. */
  fetching(index: number): void {
    if (this.lengthWasAsked && index === 0) this.settle();
    this.isGoingByIndex ||= this.lengthWasAsked;
    this.lengthWasAsked = false;
    this.lastFetched = index;
  }

  get mayBeRunning(): boolean {
    return this.running > 0 || this.isGoingByIndex;
  }

  private settle(): void {
    this.isGoingByIndex = false;
    if (this.running === 0) for (const choice of this.choices) choice.settle();
  }
}

/** Where a loop goes on if the view has lost rows. Where rows were replaced or added, it goes on as in any array. */
function afterRemovals(next: number, changes: Change[]): number {
  let index = next;
  for (const change of changes) {
    if (change.kind !== 'splice' || change.inserted > 0) return next;
    index -= Math.max(0, Math.min(change.removed, index - change.row));
  }
  return index;
}
