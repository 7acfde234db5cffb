import type { MessageSummary } from './summary';

/** Beside a message's flags: its slot is filled. */
const KNOWN = 1 << 15;
const PAGE_BITS = 12;
export const PAGE = 1 << PAGE_BITS;

/** Bytes a message: three doubles, two words, two half words and a byte. */
const SLOT_BYTES = 37;
export const PAGE_BYTES = PAGE * SLOT_BYTES;
/** A page starts small, since a directory may hold thousands of folders with a few messages each. */
const FIRST_SLOTS = 16;
const ARRAYS = [
  'dates',
  'ids',
  'threads',
  'labelSets',
  'linkStarts',
  'flags',
  'attachments',
  'linkCounts',
] as const;

/** The summaries of up to `PAGE` messages, side by side. Pages spare a growing index from being copied. */
export class SummaryPage {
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
    readonly buffer = new ArrayBuffer(FIRST_SLOTS * SLOT_BYTES),
    public links: Float64Array = new Float64Array(0),
    public linksUsed = links.length,
  ) {
    const slots = buffer.byteLength / SLOT_BYTES;
    this.dates = new Float64Array(buffer, 0, slots);
    this.ids = new Float64Array(buffer, slots * 8, slots);
    this.threads = new Float64Array(buffer, slots * 16, slots);
    this.labelSets = new Uint32Array(buffer, slots * 24, slots);
    this.linkStarts = new Uint32Array(buffer, slots * 28, slots);
    this.flags = new Uint16Array(buffer, slots * 32, slots);
    this.attachments = new Uint16Array(buffer, slots * 34, slots);
    this.linkCounts = new Uint8Array(buffer, slots * 36, slots);
  }

  /** This page, or a larger copy of it if it lacks that slot. */
  withRoomFor(slot: number): SummaryPage {
    let slots = this.dates.length;
    if (slot < slots) return this;
    while (slots <= slot) slots *= 2;
    const larger = new SummaryPage(new ArrayBuffer(slots * SLOT_BYTES), this.links, this.linksUsed);
    for (const name of ARRAYS) larger[name].set(this[name]);
    return larger;
  }

  addLinks(slot: number, links: ArrayLike<number>): void {
    if (this.linksUsed + links.length > this.links.length) {
      const old = this.links;
      this.links = new Float64Array(old.length * 2 + links.length);
      this.links.set(old);
    }
    this.linkStarts[slot] = this.linksUsed;
    this.linkCounts[slot] = links.length;
    for (let at = 0; at < links.length; at++) this.links[this.linksUsed++] = links[at];
  }
}

const NO_LINKS: readonly number[] = [];

class StoredSummary implements MessageSummary {
  readonly date: number;
  readonly flags: number;
  readonly id: number;
  readonly thread: number;

  constructor(
    private readonly page: SummaryPage,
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

/** An index on its way to another thread. */
export interface PortableSummaries {
  pages: ({ buffer: ArrayBuffer; links: Float64Array } | undefined)[];
  labelSets: (readonly string[])[];
}

/** The summaries of a folder's messages by their numbers, in 37 bytes each and 8 for each reference. */
export class SummaryIndex {
  private readonly setNumbers = new Map<string, number>();
  /** Spares a list that comes again from being written out as a key. */
  private readonly seen = new WeakMap<readonly string[], number>();

  constructor(
    readonly pages: (SummaryPage | undefined)[] = [],
    /** Each combination of labels is kept once. */
    readonly labelSets: (readonly string[])[] = [[]],
  ) {
    labelSets.forEach((labels, number) => this.setNumbers.set(JSON.stringify(labels), number));
  }

  static revived({ pages, labelSets }: PortableSummaries): SummaryIndex {
    return new SummaryIndex(
      pages.map((page) => page && new SummaryPage(page.buffer, page.links)),
      labelSets,
    );
  }

  get portable(): PortableSummaries {
    const pages = this.pages.map((page) => page && { buffer: page.buffer, links: page.links });
    return { pages, labelSets: this.labelSets };
  }

  get(number: number): MessageSummary | undefined {
    const page = this.pages[number >>> PAGE_BITS];
    const slot = number & (PAGE - 1);
    return page?.flags[slot]
      ? new StoredSummary(page, slot, this.labelSets[page.labelSets[slot]])
      : undefined;
  }

  set(number: number, summary: MessageSummary, attachments?: number): void {
    const page = this.pageFor(number);
    const slot = number & (PAGE - 1);
    page.dates[slot] = summary.date;
    page.ids[slot] = summary.id;
    page.threads[slot] = summary.thread;
    page.flags[slot] = summary.flags | KNOWN;
    page.labelSets[slot] = summary.labels.length
      ? (this.seen.get(summary.labels) ?? this.numberOf(summary.labels))
      : 0;
    page.addLinks(slot, summary.links);
    page.attachments[slot] = (attachments ?? -1) + 1;
  }

  /** How many of the messages that it knows have this flag. */
  count(flag: number): number {
    let count = 0;
    for (const page of this.pages) for (const flags of page?.flags ?? []) if (flags & flag) count++;
    return count;
  }

  attachments(number: number): number | undefined {
    const stored = this.pages[number >>> PAGE_BITS]?.attachments[number & (PAGE - 1)];
    return stored ? stored - 1 : undefined;
  }

  setAttachments(number: number, count: number): void {
    this.pageFor(number).attachments[number & (PAGE - 1)] = count + 1;
  }

  private pageFor(number: number): SummaryPage {
    const page = (this.pages[number >>> PAGE_BITS] ?? new SummaryPage()).withRoomFor(number & (PAGE - 1));
    this.pages[number >>> PAGE_BITS] = page;
    return page;
  }

  private numberOf(labels: readonly string[]): number {
    const key = JSON.stringify(labels);
    let number = this.setNumbers.get(key);
    // Parsed anew, so that no label keeps alive the head that it was cut from.
    if (number === undefined) {
      number = this.labelSets.push(JSON.parse(key) as string[]) - 1;
      this.setNumbers.set(key, number);
    }
    this.seen.set(labels, number);
    return number;
  }
}
