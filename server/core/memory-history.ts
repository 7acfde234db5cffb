import { TieError } from '../base/errors';
import { nextStepId } from '../base/step-id';
import type { Work } from '../base/work';
import type { History, SaveRequest } from './history';

interface Action {
  make(): void;
  unmake(): void;
}

interface Step {
  id: number;
  label: string;
  actions: Action[];
}

const MAX_STEPS = 1000;

/** The history of a tie whose stores take effect at once, so that there is never anything to save. */
export class MemoryHistory implements History {
  readonly dirty = false;
  private readonly done: Step[] = [];
  private undone: Step[] = [];
  private open?: Action[];

  constructor(private readonly stepped: () => void) {}

  get step(): { id: number; label: string } | undefined {
    const step = this.done.at(-1);
    return step && { id: step.id, label: step.label };
  }

  /** Does an action as part of the open transaction. */
  perform(action: Action): void {
    action.make();
    this.open?.push(action);
  }

  transact(label: string, edit: () => void): void {
    if (this.open) return edit();
    const actions: Action[] = [];
    this.open = actions;
    try {
      edit();
    } catch (error) {
      for (const action of actions.reverse()) action.unmake();
      throw error;
    } finally {
      this.open = undefined;
    }
    if (actions.length === 0) return;
    this.done.push({ id: nextStepId(), label, actions });
    if (this.done.length > MAX_STEPS) this.done.shift();
    this.undone = [];
    this.stepped();
  }

  undo(id?: number): Work {
    return this.undoOrRedo(this.done, this.undone, id, (actions) =>
      actions.toReversed().forEach((one) => one.unmake()),
    );
  }

  redo(id?: number): Work {
    return this.undoOrRedo(this.undone, this.done, id, (actions) => actions.forEach((one) => one.make()));
  }

  private *undoOrRedo(
    from: Step[],
    to: Step[],
    id: number | undefined,
    run: (actions: Action[]) => void,
  ): Work {
    const step = from.at(-1);
    if (!step || (id !== undefined && id !== step.id)) return;
    run(step.actions);
    to.push(step);
    from.pop();
    this.stepped();
    yield;
  }

  *idle(): Work {}

  *save({ copyTo }: SaveRequest = {}): Work {
    if (copyTo !== undefined) throw new TieError('This tie has no file to copy. Use Export instead.');
    yield;
  }

  *revert(): Work {}
}
