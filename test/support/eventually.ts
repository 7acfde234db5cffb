import { setTimeout } from 'node:timers/promises';

/** How long a condition may take on the slowest machine. */
export const PATIENCE_MS = Number(process.env.TIES_PATIENCE ?? 45_000);

/** Repeats `check` until it no longer throws, and gives its result; in the end its last error is thrown. */
export async function eventually<T>(check: () => T | PromiseLike<T>): Promise<T> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await setTimeout(50);
    }
  }
}
