import { TiedArray } from './array';

/** A plain array as a tie, so that views can be made of it. */
export class TiedList<T> extends TiedArray<T> {
  constructor(private readonly values: T[]) {
    super();
  }

  override get className(): string {
    return 'The list';
  }

  fetch(index: number): T | undefined {
    return this.values[index];
  }

  size(): number {
    return this.values.length;
  }

  override store(index: number, value: T): void {
    this.values[index] = value;
    this.changed();
  }

  override resize(size: number): void {
    this.values.length = size;
    this.changed();
  }
}
