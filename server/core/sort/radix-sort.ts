import type { Work } from '../../base/work';
import type { KeyStore } from './key-store';

/** How many items are handled between two yields. */
const BATCH = 1 << 16;
/** Groups up to this size are sorted by inserting their words, and those up to the next by comparing whole keys. */
const SMALL = 32;
const TINY = 4;
const SIGN = 1 << 31;

/** The items and their current words, side by side. */
interface Lane {
  items: Int32Array;
  words: Int32Array;
}

/**
 * The stable order of the keys at `places`, as indexes into it. Groups are sorted a word at a time, and
 * only the runs that tie go on to their next word, so a key is read no further than it has to be.
 */
export function radixSort(keys: KeyStore, places: Uint32Array): Work<Uint32Array> {
  return new RadixSort(keys, places).run();
}

class RadixSort {
  private readonly main: Lane;
  private readonly spare: Lane;
  private readonly counts = new Int32Array(1 << 11);
  /** The start, the end and the depth of each group that is still to be sorted. */
  private readonly groups: number[] = [];
  private settled = 0;

  constructor(
    private readonly keys: KeyStore,
    private readonly places: Uint32Array,
  ) {
    const lane = (): Lane => ({ items: new Int32Array(places.length), words: new Int32Array(places.length) });
    this.main = lane();
    this.spare = lane();
  }

  *run(): Work<Uint32Array> {
    const { groups, main } = this;
    const size = this.places.length;
    countUp(main.items);
    this.queue(0, size, 0);
    while (groups.length) {
      if (groups[groups.length - 2] - groups[groups.length - 3] <= BATCH) this.sortSomeGroups();
      else yield* this.sortLargeGroup();
      yield this.settled / size;
    }
    return new Uint32Array(main.items.buffer);
  }

  /** Sorts groups until it has done a batch's worth, or meets one that is larger than that. */
  private sortSomeGroups(): void {
    const { groups, main } = this;
    for (let effort = 0; effort < BATCH / 2 && groups.length;) {
      const top = groups.length - 3;
      const from = groups[top];
      const to = groups[top + 1];
      const depth = groups[top + 2];
      if (to - from > BATCH) return;
      groups.length = top;
      const varying = this.load(from, to, depth, from);
      if (to - from <= SMALL) insertionSort(main, from, to);
      else if (varying) for (const sorting = this.sortWords(from, to, varying); !sorting.next().done;);
      this.queueTies(from, to, to, depth + 1);
      effort += to - from;
    }
  }

  private *sortLargeGroup(): Work {
    const [from, to, depth] = this.groups.splice(-3);
    let varying = 0;
    for (let at = from; at < to; at += BATCH) {
      varying |= this.load(at, Math.min(to, at + BATCH), depth, from);
      yield;
    }
    yield* this.sortWords(from, to, varying);
    for (let at = from; at < to;) {
      at = this.queueTies(at, Math.min(to, at + BATCH), to, depth + 1);
      yield;
    }
  }

  /** Fetches the items' words, and gives the bits in which they differ from the word at `first`. */
  private load(from: number, to: number, depth: number, first: number): number {
    const { keys, places } = this;
    const { items, words } = this.main;
    let varying = 0;
    for (let at = from; at < to; at++) {
      words[at] = keys.word(places[items[at]], depth);
      varying |= words[at] ^ words[first];
    }
    return varying;
  }

  /** Queues the runs of equal words that start before `until`, and gives where the next one starts. */
  private queueTies(from: number, until: number, to: number, depth: number): number {
    const { words } = this.main;
    let start = from;
    for (let end = start + 1; start < until; start = end++) {
      while (end < to && words[end] === words[start]) end++;
      this.queue(start, end, depth);
    }
    return start;
  }

  /** These keys agree in their first `depth` words, so if one of them ends there, they all do. */
  private queue(from: number, to: number, depth: number): void {
    const isOpen = to - from > 1 && this.keys.length(this.places[this.main.items[from]]) > depth;
    if (isOpen && to - from > TINY) {
      this.groups.push(from, to, depth);
      return;
    }
    if (isOpen) this.sortByComparing(from, to, depth);
    this.settled += to - from;
  }

  private sortByComparing(from: number, to: number, depth: number): void {
    const { keys, places } = this;
    const { items } = this.main;
    for (let next = from + 1; next < to; next++) {
      const item = items[next];
      let at = next;
      for (; at > from && keys.compare(places[items[at - 1]], places[item], depth) > 0; at--)
        items[at] = items[at - 1];
      items[at] = item;
    }
  }

  /** Counting sorts from the lowest digit up, leaving out the bits that `varying` shows to be the same in all. */
  private *sortWords(from: number, to: number, varying: number): Work {
    const { main, counts } = this;
    const bits = digitBitsFor(to - from);
    const mask = (1 << bits) - 1;
    let source = main;
    for (let shift = 0; shift < 32; shift += bits) {
      while (shift < 32 && !((varying >>> shift) & 1)) shift++;
      if (shift === 32) break;
      const target = source === main ? this.spare : main;
      counts.fill(0, 0, mask + 1);
      count(source.words, from, to, shift, mask, counts);
      toStarts(counts, mask, from);
      for (let at = from; at < to; at += BATCH) {
        scatter(source, target, at, Math.min(to, at + BATCH), shift, mask, counts);
        if (to - from > BATCH) yield;
      }
      source = target;
    }
    if (source !== main) copy(source, main, from, to);
  }
}

/** A wider digit takes fewer passes, but each has more counts to clear and to add up. */
function digitBitsFor(items: number): number {
  return items > 2048 ? 11 : 8;
}

function countUp(items: Int32Array): void {
  for (let at = 0; at < items.length; at++) items[at] = at;
}

function copy(source: Lane, target: Lane, from: number, to: number): void {
  for (let at = from; at < to; at++) {
    target.items[at] = source.items[at];
    target.words[at] = source.words[at];
  }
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

function count(
  words: Int32Array,
  from: number,
  to: number,
  shift: number,
  mask: number,
  counts: Int32Array,
): void {
  for (let at = from; at < to; at++) counts[((words[at] ^ SIGN) >>> shift) & mask]++;
}

/** Turns the count of each digit into the place of its first item. */
function toStarts(counts: Int32Array, lastDigit: number, from: number): void {
  for (let digit = 0, next = from; digit <= lastDigit; digit++) {
    const size = counts[digit];
    counts[digit] = next;
    next += size;
  }
}

function scatter(
  { words, items }: Lane,
  { words: targetWords, items: targetItems }: Lane,
  from: number,
  to: number,
  shift: number,
  mask: number,
  next: Int32Array,
): void {
  for (let at = from; at < to; at++) {
    const word = words[at];
    const place = next[((word ^ SIGN) >>> shift) & mask]++;
    targetWords[place] = word;
    targetItems[place] = items[at];
  }
}
