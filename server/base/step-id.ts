let last = 0;

/** Higher than every id before it. It follows the clock, so that this holds across a restart too. */
export function nextStepId(after = 0): number {
  last = Math.max(last + 1, after + 1, Date.now() * 1000);
  return last;
}
