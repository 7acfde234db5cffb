import { copyText } from '../table';

export interface ValueCounts {
  values: { value: string; count: number }[];
  distinct: number;
  estimated: boolean;
}

/** With these, a tally stays within some tens of megabytes. */
const MAX_VALUES = 100_000;
const MAX_CHARACTERS = 8_000_000;
/** Eight megabytes of marks tell up to 500 million values apart to well within one percent. */
const MARK_BITS = 26;

/** FNV-1a, with MurmurHash3's last mix. */
function hash(text: string): number {
  let value = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) value = Math.imul(value ^ text.charCodeAt(at), 0x01000193);
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
  return (value ^ (value >>> 16)) >>> (32 - MARK_BITS);
}

/**
 * Counts values in bounded memory. Once it overflows it keeps the common ones (Misra-Gries) and estimates
 * how many there are (linear counting); `recount` must then be given every value once more.
 */
export class Tally {
  private entries = new Map<string, { value: string; count: number }>();
  private characters = 0;
  private marks?: Uint8Array;
  private marked = 0;

  /** Values with the same `key` count as one, under the first spelling that was seen. */
  constructor(
    private readonly key: (value: string) => string = (value) => value,
    private readonly capacity = MAX_VALUES,
  ) {}

  get overflowed(): boolean {
    return this.marks !== undefined;
  }

  add(text: string): void {
    const entry = this.entries.get(this.key(text));
    if (entry) return void entry.count++;
    if (this.entries.size >= this.capacity || this.characters > MAX_CHARACTERS) this.thin();
    const value = copyText(text);
    const key = this.key(value);
    this.entries.set(key, { value, count: 1 });
    this.characters += value.length;
    if (this.marks) this.mark(this.marks, key);
  }

  private mark(marks: Uint8Array, key: string): void {
    const place = hash(key);
    const bit = 1 << (place & 7);
    if (!(marks[place >> 3] & bit)) this.marked++;
    marks[place >> 3] |= bit;
  }

  /** Takes the median count from every value, which drops at least half of them. */
  private thin(): void {
    if (!this.marks) {
      this.marks = new Uint8Array(1 << (MARK_BITS - 3));
      for (const key of this.entries.keys()) this.mark(this.marks, key);
    }
    const counts = new Float64Array(this.entries.size);
    let at = 0;
    for (const { count } of this.entries.values()) counts[at++] = count;
    const median = counts.sort()[counts.length >> 1];
    const before = this.entries;
    this.entries = new Map();
    this.characters = 0;
    before.forEach((entry, key) => {
      if ((entry.count -= median) <= 0) return;
      this.entries.set(key, entry);
      this.characters += entry.value.length;
    });
  }

  /** Sets the counts back to nothing, and gives the function that counts the values that were kept. */
  recount(): (text: string) => void {
    for (const entry of this.entries.values()) entry.count = 0;
    return (text) => {
      const entry = this.entries.get(this.key(text));
      if (entry) entry.count++;
    };
  }

  commonest(limit: number): ValueCounts {
    const slots = 2 ** MARK_BITS;
    const estimate = Math.round(-slots * Math.log(1 - Math.min(this.marked, slots - 1) / slots));
    const values = [...this.entries.values()]
      .sort((a, b) => b.count - a.count || (a.value < b.value ? -1 : 1))
      .slice(0, limit);
    return { values, distinct: this.marks ? estimate : this.entries.size, estimated: this.overflowed };
  }
}
