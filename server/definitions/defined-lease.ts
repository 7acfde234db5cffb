import { TieError } from '../base/errors';
import { Emitter } from '../base/events';
import type { Lease } from '../core/lease';
import type { Tied } from '../core/tied';
import type { Trust } from './bounds';
import type { DefinitionResult } from './graph';

interface Owner {
  readonly path: string;
  readonly trust: Trust;
  readonly leases: Set<DefinedLease>;
  reload(): void;
}

/** The use of whichever tie a name stands for, as its definitions file changes. */
export class DefinedLease implements Lease {
  readonly replaced = new Emitter();
  outdated: string | undefined;
  private outcome: DefinitionResult = { mistakes: [] };
  private letGo?: () => void;
  private stopWaiting?: () => void;

  constructor(
    readonly name: string,
    private readonly owner: Owner,
  ) {
    owner.leases.add(this);
  }

  get tie(): Tied {
    return this.check();
  }

  /** Gives the tie, or throws why there is none. */
  check(): Tied {
    const { made, cause } = this.outcome;
    if (made) return made.tie;
    throw new TieError(`Cannot make the tie "${this.name}" of ${this.owner.path}. ${cause}`, {
      reason: cause,
    });
  }

  get locked(): string | undefined {
    return this.owner.trust.trusted ? undefined : 'Defined ties are read-only in an untrusted workspace.';
  }

  /** A tie with unsaved edits gives way only to one that has them too, or once they are saved or reverted. */
  update(next: DefinitionResult): void {
    const { made, cause } = this.outcome;
    this.stopWaiting?.();
    if (made === next.made && cause === next.cause) return this.setOutdated(undefined);
    const history = made?.tie.table.history;
    if (made && history?.dirty && next.made?.tie.table.history !== history) {
      this.stopWaiting = made.tie.table.changed.on(() => {
        if (history.dirty) return;
        this.stopWaiting?.();
        setImmediate(() => this.owner.reload());
      });
      return this.setOutdated(
        `The definition of "${this.name}" has changed. The old one is shown until the edits are saved or reverted.`,
      );
    }
    const { letGo } = this;
    this.outdated = undefined;
    [this.outcome, this.letGo] = [next, next.made?.hold()];
    this.replaced.emit();
    letGo?.();
  }

  private setOutdated(why: string | undefined): void {
    if (why === this.outdated) return;
    this.outdated = why;
    this.replaced.emit();
  }

  release(): void {
    this.owner.leases.delete(this);
    this.stopWaiting?.();
    this.letGo?.();
  }
}
