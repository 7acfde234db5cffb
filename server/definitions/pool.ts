import type { Tied } from '../core/tied';
import { quietly } from '../storage/disk';

/** A tie that was made from a definition. It is closed when its last user lets go. */
export class Made {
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
export class Pool {
  private readonly made = new Map<string, Made>();

  get(key: string): Made | undefined {
    return this.made.get(key);
  }

  add(key: string, tie: Tied, sources: Made[], namesFile: boolean): Made {
    const holds = sources.map((source) => source.hold());
    const made = new Made(key, tie, namesFile || sources.some(({ onDisk }) => onDisk), () => {
      this.made.delete(key);
      quietly(() => tie.close());
      for (const release of holds) release();
    });
    this.made.set(key, made);
    return made;
  }
}
