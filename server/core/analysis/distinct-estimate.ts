/** With a quarter of a megabyte, the usual error is a fifth of a percent. */
const INDEX_BITS = 18;
const REGISTERS = 1 << INDEX_BITS;
const RANK_BITS = 32 - INDEX_BITS;

/** What the registers that are still empty add to the sum, given their share. */
function weightOfEmpty(share: number): number {
  let sum = share;
  let power = share * share;
  for (let factor = 1; power > 1e-20; factor *= 2) {
    sum += power * factor;
    power *= power;
  }
  return sum;
}

/** Estimates how many different hashes it has been given: HyperLogLog, with Ertl's estimator, which needs no table of biases. */
export class DistinctEstimate {
  private readonly ranks = new Uint8Array(REGISTERS);

  add(hash: number): void {
    const register = hash >>> RANK_BITS;
    const rank = Math.clz32((hash << INDEX_BITS) | (1 << (INDEX_BITS - 1))) + 1;
    if (rank > this.ranks[register]) this.ranks[register] = rank;
  }

  get count(): number {
    const counts = new Array<number>(RANK_BITS + 2).fill(0);
    for (const rank of this.ranks) counts[rank]++;
    if (counts[0] === REGISTERS) return 0;
    const filled = counts.reduce((sum, count, rank) => sum + (rank > 0 ? count / 2 ** rank : 0), 0);
    const sum = filled + REGISTERS * weightOfEmpty(counts[0] / REGISTERS);
    return Math.round(REGISTERS ** 2 / (2 * Math.LN2) / sum);
  }
}
