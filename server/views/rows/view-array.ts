import { editOnce } from '../../core/editing';
import { heldRowOf } from '../../core/rows/held-rows';
import { TiedArray } from '../../core/shapes/array';
import type { Loop } from '../../core/shapes/array-backing';
import { reach } from '../../core/table';
import type { Tied } from '../../core/tied';
import { SelectTable } from './select-table';
import { ViewLoops } from './view-loops';
import type { ViewOptions } from './view-table';

/** Some of another array's elements, in some order. Stores go to that array. */
export class ViewArray<T> extends TiedArray<T> {
  private readonly view: SelectTable;
  private readonly loops: ViewLoops;
  private readonly isSorted: boolean;

  constructor(
    protected readonly from: TiedArray<T>,
    view: ViewOptions,
  ) {
    super();
    this.view = new SelectTable(from.table, view);
    this.loops = new ViewLoops(this.view);
    this.isSorted = view.sorter !== undefined;
    this.onClose(this.view.close);
    this.onClose(from.addView());
  }

  override get table(): SelectTable {
    return this.view;
  }

  /** @internal */
  protected override get sourceTies(): Tied[] {
    return [this.from];
  }

  /** @internal */
  override get ordersItself(): boolean {
    return this.isSorted || this.from.ordersItself;
  }

  /** @internal */
  override get holdsRows(): boolean {
    return this.from.holdsRows;
  }

  size(): number {
    reach(this.view, Infinity);
    return this.view.size;
  }

  /** @internal */
  length(): number {
    this.loops.askedForLength();
    return this.size();
  }

  override exists(index: number): boolean {
    return reach(this.view, index + 1);
  }

  protected override isInside(index: number): boolean {
    return this.exists(index);
  }

  fetch(index: number): T | undefined {
    this.loops.fetching(index);
    const value = this.peek(index);
    const held = heldRowOf(value);
    if (held) held.keeper = this.loops;
    return value;
  }

  /** @internal */
  override peek(index: number): T | undefined {
    return this.exists(index) ? this.from.peek(this.indexInSource(index)) : undefined;
  }

  override store(index: number, value: T): void {
    if (!this.exists(index)) {
      this.push(value);
      return;
    }
    const store = (): void => this.from.store(this.indexInSource(index), value);
    if (this.ordersItself) store();
    else this.view.replaceRow(index, store);
  }

  /** @internal */
  override reorder(order: Uint32Array): void {
    if (this.ordersItself) throw this.lacks('another order than its own');
    this.loops.keepingPlaces(() => editOnce(this.view, { op: 'reorder', order }));
  }

  override resize(size: number): void {
    const old = this.size();
    if (size > old) throw this.lacks('growing by empty elements');
    this.splice(size, old - size);
  }

  override delete(index: number): void {
    if (this.exists(index)) this.splice(index, 1);
  }

  /** The new values go to the source, and show wherever they belong. */
  override splice(start: number, remove: number, ...values: T[]): T[] {
    const { from } = this;
    const places = Array.from({ length: remove }, (_, offset) => this.indexInSource(start + offset));
    const removed = places.map((place) => from.peek(place) as T);
    const isAtEnd = values.length === 0 || this.ordersItself || !this.exists(start + remove);
    // The new values go in first, after those that go, so that nothing has changed if they are refused.
    if (!isAtEnd) from.splice(this.indexInSource(start + remove), 0, ...values);
    else if (values.length > 0 && !from.ordersItself) from.push(...values);
    for (const place of places.sort((a, b) => b - a)) from.splice(place, 1);
    if (values.length > 0 && from.ordersItself) from.push(...values);
    return removed;
  }

  /** @internal */
  override beginLoop(): Loop {
    return this.loops.begin();
  }

  private indexInSource(index: number): number {
    return this.from.indexOfRow(this.view.sourceRow(index));
  }
}
