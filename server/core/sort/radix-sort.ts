import type { Work } from '../../base/work';
import type { KeyStore } from './key-store';

/** How many items are handled between two yields. */
const BATCH = 1 << 16;
/** Groups up to this size are sorted by insertion. */
const SMALL = 24;

/** The items and their current words, side by side. */
interface Lane {
  items: Uint32Array;
  words: Uint32Array;
}

/**
 * The stable order of the keys at `places`, as indexes into it. Groups are sorted four bytes at a time, and
 * only the runs that tie go on to their next four, so a key is read no further than it has to be.
 */
export function* radixSort(keys: KeyStore, places: Uint32Array): Work<Uint32Array> {
  const size = places.length;
  const lane = (): Lane => ({ items: new Uint32Array(size), words: new Uint32Array(size) });
  const [main, spare] = [lane(), lane()];
  const { items, words } = main;
  const counts = new Uint32Array(1 << 11);
  const groups: number[] = [0, size, 0];
  let settled = 0;
  let effort = 0;

  const load = (from: number, to: number): void => {
    for (let at = from; at < to; at++) words[at] = keys.word(places[(items[at] = at)], 0);
  };
  /** A loop of its own, with nothing that waits for a read, lets the processor fetch many keys at once. */
  const loadNext = (from: number, to: number, depth: number): void => {
    for (let at = from; at < to; at++) {
      const ties = words[at] === words[at + 1] || (at > 0 && words[at] === words[at - 1]);
      spare.words[at] = places[ties ? items[at] : 0];
    }
    for (let at = from; at < to; at++) spare.words[at] = keys.word(spare.words[at], depth);
  };
  /** Queues the runs that tie, from the one that starts at `from`, with their next words. Gives where the next one starts. */
  const queueTies = (from: number, until: number, to: number, depth: number): number => {
    let start = from;
    for (let end = start + 1; start < until; start = end++) {
      const word = words[start];
      for (; end < to && words[end] === word; end++) words[end] = spare.words[end];
      words[start] = spare.words[start];
      if (end - start > 1 && (words[start] || keys.length(places[items[start]]) > depth))
        groups.push(start, end, depth);
      else settled += end - start;
    }
    return start;
  };

  for (let at = 0; at < size; at += BATCH) yield void load(at, Math.min(size, at + BATCH));
  while (groups.length) {
    const [depth, to, from] = [groups.pop() ?? 0, groups.pop() ?? 0, groups.pop() ?? 0];
    let varying = 0;
    for (let at = from; at < to; at++) varying |= words[at] ^ words[from];
    if (to - from <= SMALL) insertionSort(main, from, to);
    else if (varying) yield* sortWords(main, spare, counts, from, to, varying);
    if (depth + 4 >= keys.longest) settled += to - from;
    else {
      for (let at = from; at < to; at += BATCH) {
        loadNext(at, Math.min(to, at + BATCH), depth + 4);
        if (to - from > BATCH) yield settled / size;
      }
      for (let at = from; at < to;) {
        at = queueTies(at, Math.min(to, at + BATCH), to, depth + 4);
        if (at < to) yield settled / size;
      }
    }
    if ((effort += to - from + 8) > BATCH / 4) yield ((effort = 0), settled / size);
  }
  return items;
}

function insertionSort({ items, words }: Lane, from: number, to: number): void {
  for (let next = from + 1; next < to; next++) {
    const word = words[next];
    const item = items[next];
    let at = next;
    for (; at > from && words[at - 1] > word; at--) {
      words[at] = words[at - 1];
      items[at] = items[at - 1];
    }
    words[at] = word;
    items[at] = item;
  }
}

/** Counting sorts from the lowest digit up, leaving out the bits that `varying` shows to be the same in all. */
function* sortWords(
  main: Lane,
  spare: Lane,
  counts: Uint32Array,
  from: number,
  to: number,
  varying: number,
): Work {
  const bits = to - from > 2048 ? 11 : 8;
  const mask = (1 << bits) - 1;
  let [source, target] = [main, spare];
  for (let shift = 0; shift < 32; shift += bits) {
    while (shift < 32 && !((varying >>> shift) & 1)) shift++;
    if (shift === 32) break;
    counts.fill(0, 0, mask + 1);
    for (let at = from; at < to; at += BATCH * 4) {
      count(source.words, at, Math.min(to, at + BATCH * 4), shift, mask, counts);
      if (to - from > BATCH) yield;
    }
    for (let digit = 0, next = from; digit <= mask; digit++)
      counts[digit] = (next += counts[digit]) - counts[digit];
    for (let at = from; at < to; at += BATCH) {
      scatter(source, target, at, Math.min(to, at + BATCH), shift, mask, counts);
      if (to - from > BATCH) yield;
    }
    [source, target] = [target, source];
  }
  if (source === main) return;
  main.items.set(source.items.subarray(from, to), from);
  main.words.set(source.words.subarray(from, to), from);
}

function count(
  words: Uint32Array,
  from: number,
  to: number,
  shift: number,
  mask: number,
  counts: Uint32Array,
): void {
  for (let at = from; at < to; at++) counts[(words[at] >>> shift) & mask]++;
}

function scatter(
  source: Lane,
  target: Lane,
  from: number,
  to: number,
  shift: number,
  mask: number,
  next: Uint32Array,
): void {
  const { words, items } = source;
  for (let at = from; at < to; at++) {
    const place = next[(words[at] >>> shift) & mask]++;
    target.words[place] = words[at];
    target.items[place] = items[at];
  }
}
