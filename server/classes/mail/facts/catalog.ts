import type { Facts } from './facts';

/** Beside a message's flags: its slot is filled. */
const KNOWN = 1 << 15;
const PAGE_BITS = 12;
const PAGE = 1 << PAGE_BITS;

/** Bytes a message: three doubles, two words, two half words and a byte. */
export const PAGE_BYTES = PAGE * 37;

/** The facts of so many messages, side by side. Pages spare a growing catalog from being copied. */
export class Page {
  readonly dates: Float64Array;
  readonly ids: Float64Array;
  readonly threads: Float64Array;
  readonly labelSets: Uint32Array;
  readonly linkStarts: Uint32Array;
  readonly flags: Uint16Array;
  /** One more than their number; 0 until they have been counted. */
  readonly attachments: Uint16Array;
  readonly linkCounts: Uint8Array;

  constructor(
    readonly buffer = new ArrayBuffer(PAGE_BYTES),
    public links: Float64Array = new Float64Array(0),
    public linksUsed = links.length,
  ) {
    this.dates = new Float64Array(buffer, 0, PAGE);
    this.ids = new Float64Array(buffer, PAGE * 8, PAGE);
    this.threads = new Float64Array(buffer, PAGE * 16, PAGE);
    this.labelSets = new Uint32Array(buffer, PAGE * 24, PAGE);
    this.linkStarts = new Uint32Array(buffer, PAGE * 28, PAGE);
    this.flags = new Uint16Array(buffer, PAGE * 32, PAGE);
    this.attachments = new Uint16Array(buffer, PAGE * 34, PAGE);
    this.linkCounts = new Uint8Array(buffer, PAGE * 36, PAGE);
  }

  addLinks(slot: number, links: ArrayLike<number>): void {
    if (this.linksUsed + links.length > this.links.length) {
      const old = this.links;
      (this.links = new Float64Array(old.length * 2 + 256)).set(old);
    }
    this.linkStarts[slot] = this.linksUsed;
    this.linkCounts[slot] = links.length;
    for (let at = 0; at < links.length; at++) this.links[this.linksUsed++] = links[at];
  }
}

const NO_LINKS: readonly number[] = [];

class StoredFacts implements Facts {
  readonly date: number;
  readonly flags: number;
  readonly id: number;
  readonly thread: number;

  constructor(
    private readonly page: Page,
    private readonly slot: number,
    readonly labels: readonly string[],
  ) {
    this.date = page.dates[slot];
    this.flags = page.flags[slot] & ~KNOWN;
    this.id = page.ids[slot];
    this.thread = page.threads[slot];
  }

  get links(): ArrayLike<number> {
    const { page, slot } = this;
    const start = page.linkStarts[slot];
    return page.linkCounts[slot] ? page.links.subarray(start, start + page.linkCounts[slot]) : NO_LINKS;
  }
}

/** The facts of a file's messages by their numbers, in 37 bytes each and 8 for each reference. */
export class Catalog {
  private readonly setNumbers = new Map<string, number>();
  /** Spares a list that comes again from being written out as a key. */
  private readonly seen = new WeakMap<readonly string[], number>();

  constructor(
    readonly pages: (Page | undefined)[] = [],
    /** Each combination of labels is kept once. */
    readonly labelSets: (readonly string[])[] = [[]],
  ) {
    labelSets.forEach((labels, number) => this.setNumbers.set(JSON.stringify(labels), number));
  }

  get(number: number): Facts | undefined {
    const page = this.pages[number >>> PAGE_BITS];
    const slot = number & (PAGE - 1);
    return page?.flags[slot] ? new StoredFacts(page, slot, this.labelSets[page.labelSets[slot]]) : undefined;
  }

  set(number: number, facts: Facts, attachments?: number): void {
    const page = (this.pages[number >>> PAGE_BITS] ??= new Page());
    const slot = number & (PAGE - 1);
    page.dates[slot] = facts.date;
    page.ids[slot] = facts.id;
    page.threads[slot] = facts.thread;
    page.flags[slot] = facts.flags | KNOWN;
    page.labelSets[slot] = facts.labels.length
      ? (this.seen.get(facts.labels) ?? this.numberOf(facts.labels))
      : 0;
    page.addLinks(slot, facts.links);
    page.attachments[slot] = (attachments ?? -1) + 1;
  }

  attachments(number: number): number | undefined {
    const stored = this.pages[number >>> PAGE_BITS]?.attachments[number & (PAGE - 1)];
    return stored ? stored - 1 : undefined;
  }

  setAttachments(number: number, count: number): void {
    (this.pages[number >>> PAGE_BITS] ??= new Page()).attachments[number & (PAGE - 1)] = count + 1;
  }

  private numberOf(labels: readonly string[]): number {
    const key = JSON.stringify(labels);
    let number = this.setNumbers.get(key);
    // Parsed anew, so that no label keeps alive the head that it was cut from.
    if (number === undefined)
      this.setNumbers.set(key, (number = this.labelSets.push(JSON.parse(key) as string[]) - 1));
    this.seen.set(labels, number);
    return number;
  }
}
