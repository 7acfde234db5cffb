import type { Table } from '../table';
import { Tied } from '../tied';
import { type ArrayBehind, arrayFace } from './array-face';
import { ArrayTable } from './array-table';

/**
 * A tie that acts as an array. A class implements `fetch` and `size`, and `store` and `resize` unless it is
 * read-only; the rest is derived from those. Indexes arrive counted from the start.
 */
export abstract class TiedArray<T = unknown> extends Tied<T[] & Disposable> implements ArrayBehind<T> {
  readonly shape = 'array';
  private ownTable?: ArrayTable<T>;

  /** Undefined past the end. */
  abstract fetch(index: number): T | undefined;
  abstract size(): number;

  /** `index` may lie past the end. */
  store(_index: number, _value: T): void {
    throw this.lacks('store');
  }

  resize(_size: number): void {
    throw this.lacks('resize');
  }

  get writable(): boolean {
    return this.store !== TiedArray.prototype.store;
  }

  snapshot(index: number): T | undefined {
    return this.fetch(index);
  }

  /** What `array[index] = value` calls. */
  assign(index: number, value: T): void {
    this.store(index, value);
  }

  exists(index: number): boolean {
    return index < this.size();
  }

  delete(index: number): void {
    this.need('delete');
    if (this.exists(index)) this.store(index, undefined as T);
  }

  clear(): void {
    this.resize(0);
  }

  push(...values: T[]): number {
    this.need('push');
    this.splice(this.size(), 0, ...values);
    return this.size();
  }

  pop(): T | undefined {
    this.need('pop');
    return this.size() ? this.splice(this.size() - 1, 1)[0] : undefined;
  }

  shift(): T | undefined {
    this.need('shift');
    return this.size() ? this.splice(0, 1)[0] : undefined;
  }

  unshift(...values: T[]): number {
    this.need('unshift');
    this.splice(0, 0, ...values);
    return this.size();
  }

  /** `start` and `remove` lie inside the array. */
  splice(start: number, remove: number, ...values: T[]): T[] {
    this.need('splice');
    const size = this.size();
    const take = (from: number, to: number): T[] =>
      Array.from({ length: to - from }, (_, at) => this.snapshot(from + at) as T);
    const removed = take(start, start + remove);
    const rest = values.length === remove ? [] : take(start + remove, size);
    if (values.length < remove) this.resize(size - remove + values.length);
    [...values, ...rest].forEach((value, at) => this.store(start + at, value));
    return removed;
  }

  *[Symbol.iterator](): Generator<T, void> {
    for (let index = 0; index < this.size(); index++) yield this.fetch(index) as T;
  }

  get table(): Table {
    return (this.ownTable ??= this.makeTable());
  }

  protected makeTable(): ArrayTable<T> {
    return new ArrayTable(this);
  }

  /** Tells those who show or follow this tie that its elements have changed. */
  changed(): void {
    this.ownTable?.notify();
  }

  protected makeFace(): T[] & Disposable {
    return arrayFace(this, { [Symbol.dispose]: () => this[Symbol.dispose]() }) as T[] & Disposable;
  }

  private need(operation: string): void {
    if (!this.writable) throw this.lacks(operation);
  }
}
