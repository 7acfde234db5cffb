import type { ValueCounts } from '../../../shared/grid-requests';
import { copyText } from '../row';
import { DistinctEstimate } from './distinct-estimate';

/** With these, a tally stays within some tens of megabytes. */
export const MAX_VALUES = 100_000;
const MAX_CHARACTERS = 8_000_000;

/** FNV-1a, with MurmurHash3's last mix. */
export function hashText(text: string): number {
  let value = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) value = Math.imul(value ^ text.charCodeAt(at), 0x01000193);
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
  return (value ^ (value >>> 16)) >>> 0;
}

/**
 * Counts values in bounded memory. Once it overflows it keeps the common ones (Misra-Gries) and estimates
 * how many there are; `recount` must then be given every value once more.
 */
export class Tally {
  private entries = new Map<string, { value: string; count: number }>();
  private characters = 0;
  private distinct?: DistinctEstimate;

  /** Values with the same `key` count as one, under the first spelling that was seen. */
  constructor(
    private readonly key: (value: string) => string = (value) => value,
    private readonly capacity = MAX_VALUES,
  ) {}

  get overflowed(): boolean {
    return this.distinct !== undefined;
  }

  add(text: string, times = 1): void {
    const entry = this.entries.get(this.key(text));
    if (entry) {
      entry.count += times;
      return;
    }
    if (this.entries.size >= this.capacity || this.characters > MAX_CHARACTERS) this.thin();
    const value = copyText(text);
    const key = this.key(value);
    this.entries.set(key, { value, count: times });
    this.characters += value.length;
    this.distinct?.add(hashText(key));
  }

  /** Notes that there are more values than it could hold, and that some have these hashes of their keys. */
  addHashes(hashes: Uint32Array): void {
    const distinct = this.overflow();
    for (let at = 0; at < hashes.length; at++) distinct.add(hashes[at]);
  }

  private overflow(): DistinctEstimate {
    if (!this.distinct) {
      this.distinct = new DistinctEstimate();
      for (const key of this.entries.keys()) this.distinct.add(hashText(key));
    }
    return this.distinct;
  }

  /** Takes the median count from every value, which drops at least half of them. */
  private thin(): void {
    this.overflow();
    const counts = new Float64Array(this.entries.size);
    let at = 0;
    for (const { count } of this.entries.values()) counts[at++] = count;
    const median = counts.sort()[counts.length >> 1];
    const before = this.entries;
    this.entries = new Map();
    this.characters = 0;
    before.forEach((entry, key) => {
      entry.count -= median;
      if (entry.count <= 0) return;
      this.entries.set(key, entry);
      this.characters += entry.value.length;
    });
  }

  /** Sets the counts back to nothing, and gives the function that counts the values that were kept. */
  recount(): (text: string, times?: number) => void {
    for (const entry of this.entries.values()) entry.count = 0;
    return (text, times = 1) => {
      const entry = this.entries.get(this.key(text));
      if (entry) entry.count += times;
    };
  }

  /** Forgets all but the `limit` commonest values, and gives their keys. */
  keepCommonest(limit: number): string[] {
    this.entries = new Map([...this.entries].sort((a, b) => b[1].count - a[1].count).slice(0, limit));
    return [...this.entries.keys()];
  }

  get counts(): Iterable<{ value: string; count: number }> {
    return this.entries.values();
  }

  commonest(limit: number): ValueCounts {
    const values = [...this.entries.values()]
      .sort((a, b) => b.count - a.count || (a.value < b.value ? -1 : 1))
      .slice(0, limit);
    return { values, distinct: this.distinct?.count ?? this.entries.size, estimated: this.overflowed };
  }
}
