import type { Tied } from '../core/tied';
import { quietly } from '../storage/disk';

/** A tie that was made from a definition. It is closed when its last user lets go. */
export class PooledTie {
  private users = 0;

  constructor(
    readonly key: string,
    readonly tie: Tied,
    /** It, or a tie that it comes from, names a file. */
    readonly onDisk: boolean,
    private readonly unused: () => void,
  ) {}

  /** Gives the function that lets go. */
  hold(): () => void {
    let held = true;
    this.users++;
    return () => {
      if (held && --this.users === 0) this.unused();
      held = false;
    };
  }
}

/**
 * The ties of one definitions file, each under a key that stands for its definition and those of its sources.
 * A reload, or a draft in an editor, thus finds again every tie that it has not changed.
 */
export class TiePool {
  private readonly made = new Map<string, PooledTie>();

  get(key: string): PooledTie | undefined {
    return this.made.get(key);
  }

  add(key: string, tie: Tied, sources: PooledTie[], namesFile: boolean): PooledTie {
    const holds = sources.map((source) => source.hold());
    const made = new PooledTie(key, tie, namesFile || sources.some(({ onDisk }) => onDisk), () => {
      this.made.delete(key);
      quietly(() => tie.close());
      for (const release of holds) release();
    });
    this.made.set(key, made);
    return made;
  }
}
