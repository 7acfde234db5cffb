/** The seed of a random test, unless TIES_SEED names another. */
export function seedOr(seed: number): number {
  return Number(process.env.TIES_SEED ?? seed);
}

/** The settings of a random test, with what TIES_SEED and TIES_RUNS say instead. */
export function trials<Settings extends { seed: number; numRuns: number }>(usual: Settings): Settings {
  return { ...usual, seed: seedOr(usual.seed), numRuns: Number(process.env.TIES_RUNS ?? usual.numRuns) };
}
