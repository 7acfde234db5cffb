import type { Change } from '../../base/change';
import { releaseWeakTargets } from '../../base/weak';

/** Neighbouring elements are listed together, so that a splice renumbers one block and only shifts the others. */
interface Block<H extends Held> {
  start: number;
  slots: (WeakRef<H> | undefined)[];
}

const BLOCK_SIZE = 128;
/** After so many elements have been handed out, those that the program has dropped are forgotten. */
const PRUNE_EVERY = 4096;

/** An element that has been handed to a program. It follows its place as others are inserted and removed. */
export class Held {
  block?: Block<Held> = undefined;
  offset = 0;
  /** Where it was last stored while it was in its own place too, as in the first half of a swap. */
  copy?: Held = undefined;
  /** Whether the program has been given it. */
  isSeen = false;

  /** Undefined once it has been removed. */
  get index(): number | undefined {
    return this.block && this.block.start + this.offset;
  }
}

/**
 * The elements of an array that a program still refers to, by their places. It is what makes `rows[0] === rows[0]`
 * true at any size. The references are weak, so memory grows only with what the program keeps.
 */
export class HeldElements<H extends Held> {
  /** They are in order, and do not overlap. */
  private blocks: Block<H>[] = [];
  private lastFound = 0;
  private added = 0;

  at(index: number): H | undefined {
    const block = this.blocks[this.find(index)] as Block<H> | undefined;
    return block?.slots[index - block.start]?.deref();
  }

  /** The held ones among `count` elements from `start` on. */
  within(start: number, count: number): H[] {
    const found: H[] = [];
    for (let at = Math.max(0, this.find(start)); this.blocks[at]?.start < start + count; at++) {
      const block = this.blocks[at];
      for (const slot of block.slots.slice(Math.max(0, start - block.start), start + count - block.start)) {
        const held = slot?.deref();
        if (held) found.push(held);
      }
    }
    return found;
  }

  /** Makes `held` the element at `index`, instead of any other. */
  put(index: number, held: H): void {
    if (++this.added % PRUNE_EVERY === 0) this.prune();
    this.release(held);
    const block = this.blockFor(index);
    const offset = index - block.start;
    this.release(block.slots[offset]?.deref());
    block.slots[offset] = new WeakRef(held);
    held.block = block;
    held.offset = offset;
  }

  /** Takes an element from its place, and moves no other. */
  release(held: H | undefined): void {
    if (!held?.block) return;
    held.block.slots[held.offset] = undefined;
    held.block = undefined;
  }

  /** An element that was stored elsewhere and has now lost its own place has moved there. */
  moveToCopy(held: H): void {
    const { copy } = held;
    held.copy = undefined;
    if (held.index === undefined && copy?.index !== undefined && !copy.isSeen) this.put(copy.index, held);
  }

  follow(change: Change): void {
    if (change.kind === 'splice') this.splice(change.row, change.removed, change.inserted);
    if (change.kind !== 'reset') return;
    const { order } = change;
    if (!order) return this.renumber(() => undefined);
    const places = new Uint32Array(order.length);
    for (let to = 0; to < order.length; to++) places[order[to]] = to;
    this.renumber((index) => places[index]);
  }

  /** Moves every element to the place that `placeOf` gives, and releases those that have none. */
  renumber(placeOf: (index: number) => number | undefined): void {
    const moves = this.within(0, Infinity).map((held) => ({ held, to: placeOf(held.index ?? 0) ?? -1 }));
    for (const { held } of moves) held.block = undefined;
    this.blocks = [];
    for (const { held, to } of moves.sort((a, b) => a.to - b.to)) if (to >= 0) this.put(to, held);
  }

  private splice(start: number, removed: number, inserted: number): void {
    for (const held of this.within(start, removed)) this.release(held);
    const shift = inserted - removed;
    if (shift === 0) return;
    const end = start + removed;
    const [first, last] = [Math.max(0, this.find(start)), this.find(end)];
    // The block in which the splice ends is cut there, and what follows the cut is put back.
    const tail = this.blocks[last] as Block<H> | undefined;
    const following = tail ? this.within(end, tail.start + tail.slots.length - end) : [];
    for (let at = last + 1; at < this.blocks.length; at++) this.blocks[at].start += shift;
    if (!tail) return;
    const places = following.map((held) => tail.start + held.offset + shift);
    for (const held of following) held.block = undefined;
    const head = this.blocks[first];
    head.slots.length = Math.max(0, Math.min(head.slots.length, start - head.start));
    const kept = head.slots.length > 0 ? 1 : 0;
    this.blocks.splice(first + kept, last - first + 1 - kept);
    following.forEach((held, at) => this.put(places[at], held));
  }

  /** The number of the last block that starts at `index` or before it, and -1 if there is none. */
  private find(index: number): number {
    const { blocks, lastFound } = this;
    const isStillRight = blocks[lastFound]?.start <= index && !(blocks[lastFound + 1]?.start <= index);
    if (isStillRight) return lastFound;
    let [low, high] = [0, blocks.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (blocks[middle].start <= index) low = middle + 1;
      else high = middle;
    }
    this.lastFound = Math.max(0, low - 1);
    return low - 1;
  }

  private blockFor(index: number): Block<H> {
    const at = this.find(index);
    const before = this.blocks[at] as Block<H> | undefined;
    if (before && index < before.start + BLOCK_SIZE) return before;
    // It starts as low as it can, so that a loop that runs backwards fills it too.
    const lowest = before ? before.start + BLOCK_SIZE : 0;
    const block: Block<H> = { start: Math.max(lowest, index - (index % BLOCK_SIZE)), slots: [] };
    this.blocks.splice(at + 1, 0, block);
    return block;
  }

  /** Looking at a reference keeps its target through the next collection, so a sample decides whether to look at all. */
  private prune(): void {
    const sample = this.blocks.at(Math.floor(Math.random() * this.blocks.length))?.slots.findLast(Boolean);
    if (!sample?.deref()) {
      for (const block of this.blocks) {
        block.slots = block.slots.map((slot) => (slot?.deref() ? slot : undefined));
      }
      this.blocks = this.blocks.filter(({ slots }) => slots.some(Boolean));
    }
    releaseWeakTargets();
  }
}
