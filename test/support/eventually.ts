import { setTimeout } from 'node:timers/promises';

/** How long a condition may take on the slowest machine. */
export const PATIENCE_MS = Number(process.env.TIES_PATIENCE ?? 45_000);

const LONGEST_PAUSE_MS = 100;

/** Repeats `check` until it no longer throws, and gives its result; in the end its last error is thrown. */
export async function eventually<T>(check: () => T | PromiseLike<T>): Promise<T> {
  const deadline = Date.now() + PATIENCE_MS;
  for (let pause = 2; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await setTimeout(pause);
    }
  }
}
