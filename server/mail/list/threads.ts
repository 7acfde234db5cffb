import type { Work } from '../../base/work';
import type { MessageSummary } from '../summary/summary';
import { IdTable } from './id-table';

/** Messages between two yields. */
const BATCH = 4096;
const NONE = -1;

/** Sets that can be joined; each is known by its lowest member. */
class DisjointSets {
  private readonly above: Int32Array;

  constructor(size: number) {
    this.above = new Int32Array(size).fill(NONE);
  }

  find(member: number): number {
    const { above } = this;
    let at = member;
    for (; above[at] !== NONE; at = above[at]) if (above[above[at]] !== NONE) above[at] = above[above[at]];
    return at;
  }

  /** False if they were one already. */
  join(a: number, b: number): boolean {
    const [one, other] = [this.find(a), this.find(b)];
    if (one !== other) this.above[Math.max(one, other)] = Math.min(one, other);
    return one !== other;
  }
}

/** Messages as trees. They are numbered from the oldest on, and each thread has one first message. */
export class ThreadTrees {
  constructor(
    /** -1 for the first of a thread. */
    readonly parents: Int32Array,
    private readonly sets: DisjointSets,
  ) {}

  /** The same number for all messages of a thread. */
  threadOf(message: number): number {
    return this.sets.find(message);
  }
}

/**
 * Threads `count` messages, which are numbered from the oldest on. A message hangs below its nearest ancestor
 * that is there, unless that would close a loop. Those that share a missing ancestor or a Gmail thread hang
 * below the oldest of them, and no reference leads out of a Gmail thread.
 */
export function* buildThreads(
  count: number,
  summaryAt: (message: number) => MessageSummary,
): Work<ThreadTrees> {
  const ids = new IdTable(count);
  const parents = new Int32Array(count).fill(NONE);
  const sets = new DisjointSets(count);
  const gmail = new IdTable();
  const gmailThreads = new Int32Array(count);
  // Pairs of messages that belong to one thread, though neither is the other's parent.
  const related: number[] = [];
  for (let message = 0; message < count; message++) {
    const { id, thread } = summaryAt(message);
    const first = id ? ids.claim(id, message) : message;
    if (first !== message && !thread) related.push(first, message);
    gmailThreads[message] = thread ? gmail.claim(thread, message) : NONE;
    if (message % BATCH === 0) yield;
  }
  const missing = new IdTable();
  for (let message = 0; message < count; message++) {
    const { links } = summaryAt(message);
    const own = gmailThreads[message];
    for (let at = links.length - 1; at >= 0; at--) {
      const other = ids.get(links[at]);
      let relative = other;
      if (other === NONE) relative = own === NONE ? missing.claim(links[at], message) : message;
      if (own !== NONE && gmailThreads[relative] !== NONE && gmailThreads[relative] !== own) continue;
      if (other !== NONE && parents[message] === NONE && sets.join(message, other)) parents[message] = other;
      else if (sets.find(relative) !== sets.find(message)) related.push(relative, message);
    }
    if (message % BATCH === 0) yield;
  }
  // Only now, when every parent is known: joining earlier would pass for a loop.
  for (let at = 0; at < related.length; at += 2) sets.join(related[at], related[at + 1]);
  const firsts = new Int32Array(count).fill(NONE);
  for (let message = 0; message < count; message++)
    if (gmailThreads[message] !== NONE) sets.join(message, gmailThreads[message]);
  yield;
  for (let message = 0; message < count; message++) {
    if (parents[message] !== NONE) continue;
    const thread = sets.find(message);
    if (firsts[thread] === NONE) firsts[thread] = message;
    else parents[message] = firsts[thread];
  }
  return new ThreadTrees(parents, sets);
}

/** Messages in the order in which a threaded list shows them. */
export interface Threaded {
  messages: Uint32Array;
  /** 0 starts a thread. */
  depths: Uint16Array;
}

/** Each thread stands where its first member does in `order`, and has each reply below its parent, oldest first. */
export function* flattenThreads(trees: ThreadTrees, order: Uint32Array): Work<Threaded> {
  const { parents } = trees;
  const count = parents.length;
  const [children, siblings, firsts] = [0, 0, 0].map(() => new Int32Array(count).fill(NONE));
  for (let message = count - 1; message >= 0; message--) {
    const parent = parents[message];
    if (parent === NONE) firsts[trees.threadOf(message)] = message;
    else {
      siblings[message] = children[parent];
      children[parent] = message;
    }
  }
  const result = { messages: new Uint32Array(count), depths: new Uint16Array(count) };
  let size = 0;
  for (let place = 0; place < count; place++) {
    const thread = trees.threadOf(order[place]);
    for (let at = firsts[thread], depth = 0; at !== NONE;) {
      result.messages[size] = at;
      result.depths[size++] = Math.min(depth, 0xffff);
      if (children[at] !== NONE) [at, depth] = [children[at], depth + 1];
      else {
        for (; depth > 0 && siblings[at] === NONE; depth--) at = parents[at];
        at = siblings[at];
      }
    }
    firsts[thread] = NONE;
    if (place % (BATCH * 16) === 0) yield;
  }
  return result;
}
