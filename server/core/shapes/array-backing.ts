/** A loop of the program's over an array's elements. */
export interface Loop {
  /** Throws if the elements have all been replaced since the loop began. */
  check(): void;
  /** The index that comes after `index`, where elements may have left the array meanwhile. */
  next?(index: number): number;
  end?(): void;
}

/** What stands behind a value that acts as an array. Indexes are counted from the start. */
export interface ArrayBacking<T> extends Iterable<T> {
  size(): number;
  /** What `array.length` gives, where a class must know that the program has asked. */
  length?(): number;
  fetch(index: number): T | undefined;
  /** The element, for a callback of ours. It does not count as a step of the program's loop. */
  peek(index: number): T | undefined;
  entries(): Iterable<[number, T]>;
  assign(index: number, value: T): void;
  resize(size: number): void;
  exists(index: number): boolean;
  delete(index: number): void;
  push(...values: T[]): number;
  pop(): T | undefined;
  shift(): T | undefined;
  unshift(...values: T[]): number;
  splice(start: number, remove: number, ...values: T[]): T[];
  /** Makes element `i` what was element `order[i]`. */
  reorder(order: Uint32Array): void;
  /** Stores a value at each of `count` indexes from `start` on, which are all inside the array. */
  overwrite(start: number, count: number, valueAt: (offset: number) => T): void;
  /** Where a value is, or -1, if the array knows that without a search. */
  placeOf?(value: unknown): number | undefined;
  beginLoop?(): Loop;
}
