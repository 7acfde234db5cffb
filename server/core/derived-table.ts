import type { Change } from '../base/change';
import type { Wait, Work } from '../base/work';
import { Table } from './table';

/** A table that is worked out from another, step by step, and again whenever that one changes. */
export abstract class DerivedTable extends Table {
  private work?: Work;
  private failure?: unknown;
  private fraction = 0;
  private done = false;
  /** How many of the source's rows the result stands on. */
  protected seen = 0;
  readonly close: () => void;

  constructor(readonly source: Table) {
    super();
    this.close = source.changed.on((change) => {
      if (change.kind !== 'status') return this.follow(change);
      if (this.done && (!source.complete || source.size !== this.seen)) this.sourceGrew();
      this.announce(change);
    });
  }

  /** Forgets the result. */
  protected abstract clear(): void;
  /** Works out the result, and may be left off at any `yield`. */
  protected abstract derive(): Work;

  get name(): string {
    return this.source.name;
  }

  override get complete(): boolean {
    return this.done;
  }

  override get progress(): number {
    return this.done ? 1 : this.fraction;
  }

  override poll(): void {
    this.source.poll();
  }

  override holdGrowth(): () => void {
    return this.source.holdGrowth();
  }

  override get reloads(): number {
    return this.source.reloads;
  }

  override advance(): Wait | void {
    if (this.failure) throw this.failure as Error;
    if (this.done) return;
    this.work ??= this.derive();
    const { work } = this;
    try {
      const step = work.next();
      if (work !== this.work) return; // The source changed during the step.
      if (typeof step.value === 'object') return step.value;
      if (step.done) [this.done, this.work, this.seen] = [true, undefined, this.source.size];
      else if (typeof step.value === 'number') this.fraction = step.value;
    } catch (error) {
      if (work !== this.work) return;
      this.failure = error;
      throw error;
    }
    this.announce({ kind: 'status' });
  }

  override refresh(): void {
    this.clear();
    this.resume();
    this.announce({ kind: 'reset' });
  }

  /** Has `derive` called again. */
  protected resume(): void {
    this.work = undefined;
    this.failure = undefined;
    this.done = false;
    this.fraction = 0;
  }

  protected follow(_change: Change): void {
    this.refresh();
  }

  /** Rows were appended to the source by another program. */
  protected sourceGrew(): void {
    this.refresh();
  }
}
