import { fileError } from '../base/errors';

/** The safeguards of unsaved work, each with what is at stake when it fails. */
const SAFEGUARDS = {
  backup: {
    action: 'back up the unsaved edits of',
    stake: 'They would be lost in a crash, so save soon.',
  },
  copy: {
    action: 'keep a working copy of',
    stake: 'If another program rewrites the file before you save, only the edited rows can be kept.',
  },
  undo: {
    action: 'keep the undo history of',
    stake: 'The file is saved, but the edits up to this save can no longer be undone.',
  },
  lock: {
    action: 'take an fcntl lock on',
    stake: 'A program that relies on that lock alone is not kept out during a save.',
  },
};

export type Safeguard = keyof typeof SAFEGUARDS;

/** The safeguards of one file that are failing at present, in words for the user. */
export class Warnings {
  private readonly messages = new Map<Safeguard, string>();

  constructor(private readonly path: string) {}

  get all(): string[] {
    return [...this.messages.values()];
  }

  raise(safeguard: Safeguard, error: unknown): void {
    const { action, stake } = SAFEGUARDS[safeguard];
    // A TieError would be passed on as it is, and speak of a file that the user has never seen.
    const cause = error instanceof Error && error.cause instanceof Error ? error.cause : error;
    this.messages.set(safeguard, `${fileError(action, this.path, cause).message} ${stake}`);
  }

  clear(...safeguards: Safeguard[]): void {
    for (const safeguard of safeguards) this.messages.delete(safeguard);
  }
}
