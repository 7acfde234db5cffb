import type { Work } from '../../../base/work';
import type { Bytes } from '../../../storage/bytes';
import { Scratch } from '../../../storage/scratch';

/** A private file for messages that have no file in the form in which they are read. It goes with its last user. */
export class Spool {
  private scratch?: Scratch;
  private users = 0;

  /** Gives the function that lets go of it. */
  use(): () => void {
    let isHeld = true;
    this.users++;
    return () => {
      if (isHeld) this.users--;
      isHeld = false;
      if (this.users > 0) return;
      this.scratch?.close();
      this.scratch = undefined;
    };
  }

  /** Gives a copy. */
  *keep(bytes: Bytes): Work<Bytes> {
    this.scratch ??= new Scratch();
    return yield* this.scratch.append(bytes);
  }
}

/** Thousands of folders may be open at once, and they need only this one file. */
export const sharedSpool = new Spool();
