/** Finds the items that two lists have in common, in order, as a text diff does for lines. */
import diffSequences from 'diff-sequences';
import { lowerBound } from '../../base/change';
import { NumberList } from '../../base/number-list';
import type { Work } from '../../base/work';
import { NONE } from '../../core/analysis/key-index';

/** Myers' algorithm takes time that grows with the square of the differences, so it gets only so many items. */
const WINDOW = 500;

/** The stretch from `a` to `aEnd` of the old list, and that from `b` to `bEnd` of the new one. */
export interface Gap {
  a: number;
  aEnd: number;
  b: number;
  bEnd: number;
}

/** The places of a longest ascending run, not necessarily unbroken, among different numbers. */
export function longestAscending(numbers: ArrayLike<number>): Uint32Array {
  const tails = new NumberList();
  const places = new NumberList();
  const previous = new Uint32Array(numbers.length);
  for (let at = 0; at < numbers.length; at++) {
    const isHighest = tails.size === 0 || tails.items[tails.size - 1] < numbers[at];
    const length = isHighest ? tails.size : lowerBound(tails.all, numbers[at]);
    if (isHighest) {
      tails.push(0);
      places.push(0);
    }
    tails.items[length] = numbers[at];
    places.items[length] = at;
    previous[at] = length ? places.items[length - 1] : NONE;
  }
  const run = new Uint32Array(tails.size);
  for (let length = run.length, at = places.items[length - 1]; length > 0; at = previous[at])
    run[--length] = at;
  return run;
}

class Alignment {
  readonly oldOfNew: Uint32Array;
  private readonly gaps: Gap[];
  /** For each item, within the gap at hand: how often each list has it, up to 2, and where the old one does. */
  private readonly inOld: Uint8Array;
  private readonly inNew: Uint8Array;
  private readonly places: Uint32Array;

  constructor(
    private readonly old: Uint32Array,
    private readonly now: Uint32Array,
    items: number,
  ) {
    this.oldOfNew = new Uint32Array(now.length).fill(NONE);
    this.gaps = [{ a: 0, aEnd: old.length, b: 0, bEnd: now.length }];
    this.inOld = new Uint8Array(items);
    this.inNew = new Uint8Array(items);
    this.places = new Uint32Array(items);
  }

  *run(): Work {
    for (let gap = this.gaps.pop(); gap; gap = this.gaps.pop()) {
      this.trim(gap);
      if (gap.a === gap.aEnd || gap.b === gap.bEnd) continue;
      if (gap.aEnd - gap.a <= WINDOW && gap.bEnd - gap.b <= WINDOW) this.matchWindow(gap);
      else if (!this.splitAtUnique(gap)) yield* this.matchByWindows(gap);
      yield;
    }
  }

  private trim(gap: Gap): void {
    const { old, now, oldOfNew } = this;
    while (gap.a < gap.aEnd && gap.b < gap.bEnd && old[gap.a] === now[gap.b]) oldOfNew[gap.b++] = gap.a++;
    while (gap.a < gap.aEnd && gap.b < gap.bEnd && old[gap.aEnd - 1] === now[gap.bEnd - 1])
      oldOfNew[--gap.bEnd] = --gap.aEnd;
  }

  /** Matches the items that each list has once, as patience diff does. False if only repeated ones are in common. */
  private splitAtUnique({ a, aEnd, b, bEnd }: Gap): boolean {
    const { old, now, inOld, inNew, places } = this;
    for (let at = a; at < aEnd; at++) {
      inOld[old[at]] = Math.min(2, inOld[old[at]] + 1);
      places[old[at]] = at;
    }
    for (let at = b; at < bEnd; at++) inNew[now[at]] = Math.min(2, inNew[now[at]] + 1);
    const [olds, news] = [new NumberList(), new NumberList()];
    let hasCommon = false;
    for (let at = b; at < bEnd; at++) {
      hasCommon ||= inOld[now[at]] > 0;
      if (inOld[now[at]] !== 1 || inNew[now[at]] !== 1) continue;
      olds.push(places[now[at]]);
      news.push(at);
    }
    for (let at = a; at < aEnd; at++) inOld[old[at]] = 0;
    for (let at = b; at < bEnd; at++) inNew[now[at]] = 0;
    if (olds.size === 0) return !hasCommon;
    let [nextOld, nextNew] = [a, b];
    for (const at of longestAscending(olds.all)) {
      const [one, other] = [olds.items[at], news.items[at]];
      if (one > nextOld && other > nextNew)
        this.gaps.push({ a: nextOld, aEnd: one, b: nextNew, bEnd: other });
      this.oldOfNew[other] = one;
      nextOld = one + 1;
      nextNew = other + 1;
    }
    this.gaps.push({ a: nextOld, aEnd, b: nextNew, bEnd });
    return true;
  }

  /** Of each window only the first half counts, as the rest may match better with what follows it. */
  private *matchByWindows(gap: Gap): Work {
    while (gap.aEnd - gap.a > WINDOW || gap.bEnd - gap.b > WINDOW) {
      const { a, b } = gap;
      const window = { a, aEnd: Math.min(gap.aEnd, a + WINDOW), b, bEnd: Math.min(gap.bEnd, b + WINDOW) };
      const last = this.matchWindow(window, WINDOW / 2);
      const isOldLonger = gap.aEnd - a > gap.bEnd - b;
      if (last) [gap.a, gap.b] = [last.a + 1, last.b + 1];
      else if (isOldLonger) gap.a += WINDOW / 2;
      else gap.b += WINDOW / 2;
      this.trim(gap);
      if (gap.a === gap.aEnd || gap.b === gap.bEnd) return;
      yield;
    }
    this.matchWindow(gap);
  }

  /** Gives the last match. After the first, it takes none that lie past `limit` items. */
  private matchWindow({ a, aEnd, b, bEnd }: Gap, limit = Infinity): { a: number; b: number } | undefined {
    const { old, now, oldOfNew } = this;
    let last: { a: number; b: number } | undefined;
    const found = (count: number, one: number, other: number): void => {
      if (last && Math.max(one, other) > limit) return;
      for (let at = 0; at < count; at++) oldOfNew[b + other + at] = a + one + at;
      last = { a: a + one + count - 1, b: b + other + count - 1 };
    };
    diffSequences(aEnd - a, bEnd - b, (one, other) => old[a + one] === now[b + other], found);
    return last;
  }
}

/** For each item of `now`, the place of its match in `old`, or NONE. The items are numbers below `items`. */
export function* align(old: Uint32Array, now: Uint32Array, items: number): Work<Uint32Array> {
  const alignment = new Alignment(old, now, items);
  yield* alignment.run();
  return alignment.oldOfNew;
}
