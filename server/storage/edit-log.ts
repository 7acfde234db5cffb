import type { Change } from '../base/change';
import { nextStepId } from '../base/step-id';
import type { RecordFormat } from './format';
import { applySwaps, changesOf, type Operation, type Swap, swapsFor } from './operations';
import { Rope } from './rope';

export interface Step {
  id: number;
  label: string;
  /** What takes the step back, or makes it again once it is undone. */
  swaps: Swap[];
  /** Its records were copied out of the file before a save replaced that. */
  detached?: boolean;
}

/** Something that happened since the last save. Replaying these over the saved file gives the same log. */
export type Deed<R = unknown> =
  | { deed: 'edit'; id: number; label: string; operations: Operation<R>[] }
  /** A step from before the save cannot be worked out from the file, so it comes along, with the id below it. */
  | { deed: 'undo' | 'redo'; step?: Step; below?: number };

interface Transaction<R> {
  operations: Operation<R>[];
  inverses: Swap[][];
}

/** The records as they stand, and the steps that lead back to the file and beyond its last save. */
export class EditLog<R = unknown> {
  rope = Rope.empty;
  deeds: Deed<R>[] = [];
  /** The id of the last step that the file holds. */
  saved = 0;
  private done: Step[] = [];
  private undone: Step[] = [];
  /** The id of the step below the first one that is kept. */
  private floor = 0;
  private open?: Transaction<R>;

  constructor(
    private readonly format: () => RecordFormat<R>,
    private readonly announce: (change: Change) => void,
  ) {}

  get step(): Step | undefined {
    return this.done.at(-1);
  }

  get dirty(): boolean {
    return this.position !== this.saved;
  }

  get inTransaction(): boolean {
    return this.open !== undefined;
  }

  get steps(): Step[] {
    return [...this.done, ...this.undone];
  }

  private get position(): number {
    return this.step?.id ?? this.floor;
  }

  /** Starts afresh on `rope`, with no steps. */
  reset(rope: Rope, saved = 0): void {
    this.rope = rope;
    this.saved = this.floor = saved;
    [this.done, this.undone, this.deeds] = [[], [], []];
  }

  transact(label: string, edit: () => void, id?: number): void {
    if (this.open) return edit();
    const open: Transaction<R> = (this.open = { operations: [], inverses: [] });
    try {
      edit();
    } catch (error) {
      this.swap(open.inverses.reverse().flat());
      throw error;
    } finally {
      this.open = undefined;
    }
    const swaps = open.inverses.reverse().flat();
    if (swaps.length === 0) return;
    const step = { id: id ?? nextStepId(this.position), label, swaps };
    this.done.push(step);
    this.undone = [];
    this.deeds.push({ deed: 'edit', id: step.id, label, operations: open.operations });
  }

  perform(operation: Operation<R>): void {
    if (!this.open) throw new Error('An operation needs a transaction.');
    const swaps = swapsFor(operation, this.rope, this.format()).filter(
      (swap) => swap.remove + swap.records.count,
    );
    const { rope, inverse } = applySwaps(this.rope, swaps);
    this.open.operations.push(operation);
    this.open.inverses.push(inverse);
    this.show(rope, swaps);
  }

  /** With `id`, acts only if that step is the next one. */
  travel(deed: 'undo' | 'redo', id?: number): void {
    const [from, to] = deed === 'undo' ? [this.done, this.undone] : [this.undone, this.done];
    const step = from.at(-1);
    if (!step || (id !== undefined && id !== step.id)) return;
    from.pop();
    this.deeds.push(step.detached ? { deed, step: { ...step }, below: this.position } : { deed });
    const { rope, inverse } = applySwaps(this.rope, step.swaps);
    to.push({ id: step.id, label: step.label, swaps: inverse });
    this.show(rope, step.swaps);
  }

  replay(deed: Deed<R>): void {
    if (deed.deed === 'edit') {
      return this.transact(deed.label, () => deed.operations.forEach((one) => this.perform(one)), deed.id);
    }
    if (deed.step && deed.deed === 'redo') this.undone.push(deed.step);
    else if (deed.step) [this.floor, this.done] = [deed.below ?? 0, [deed.step]];
    this.travel(deed.deed);
  }

  /**
   * The file now holds `rope`. If the save itself removed records, by `made`, then `restoring` puts them
   * back, which has to happen before any step applies. Without `restoring`, the steps are dropped.
   */
  markSaved(rope: Rope, made: Swap[], restoring: Swap[] | undefined): void {
    if (!restoring) this.reset(rope, this.position);
    for (const next of [this.done.at(-1), this.undone.at(-1)]) {
      if (next && restoring) next.swaps = [...restoring, ...next.swaps];
    }
    this.saved = this.position;
    this.deeds = [];
    this.show(rope, made);
  }

  private swap(swaps: Swap[]): void {
    this.show(applySwaps(this.rope, swaps).rope, swaps);
  }

  private show(rope: Rope, swaps: readonly Swap[]): void {
    this.rope = rope;
    changesOf(swaps).forEach(this.announce);
  }
}
