import { finish } from '../../base/work';
import { isExpression } from '../../core/expression/compile';
import { TiedArray } from '../../core/shapes/array';
import { copyText, type Row } from '../../core/table';
import { FileTable } from '../file-table';
import { SelectTable } from './select-table';
import type { View } from './view-table';

/**
 * How a callback sees the elements of `from`. A function gets them as they are. An expression gets a file's
 * row as an object with its columns by name and by number, which is far quicker than a live row.
 */
export function elementsFor(callback: object, from: TiedArray): (row: Row, index: number) => unknown {
  const { table } = from;
  if (!isExpression(callback) || !(table.base instanceof FileTable)) return (_, index) => from.fetch(index);
  return (row) => {
    const cells = row.cells().map((cell) => (typeof cell === 'string' ? copyText(cell) : cell));
    const named = table.columns.map((name, column) => [name, cells[column]] as const);
    return Object.fromEntries([...cells.entries(), ...named.reverse()]) as unknown;
  };
}

/** Some of another array's elements, in some order. Stores go to that array. */
export class ViewArray<T> extends TiedArray<T> {
  private readonly view: SelectTable;

  constructor(
    protected readonly from: TiedArray<T>,
    view: View,
  ) {
    super();
    this.view = new SelectTable(from.table, view);
    this.onClose(this.view.close);
  }

  override get table(): SelectTable {
    return this.view;
  }

  override get autoSave(): boolean {
    return this.from.autoSave;
  }

  size(): number {
    this.view.poll();
    finish(this.view.load());
    return this.view.size;
  }

  override exists(index: number): boolean {
    this.view.poll();
    finish(this.view.load(index + 1));
    return index < this.view.size;
  }

  fetch(index: number): T | undefined {
    return this.exists(index) ? this.from.fetch(this.view.sourceRow(index)) : undefined;
  }

  override snapshot(index: number): T | undefined {
    return this.exists(index) ? this.from.snapshot(this.view.sourceRow(index)) : undefined;
  }

  override store(index: number, value: T): void {
    if (this.exists(index)) this.from.assign(this.view.sourceRow(index), value);
    else this.push(value);
  }

  override resize(size: number): void {
    this.splice(Math.min(size, this.size()), Math.max(0, this.size() - size));
  }

  override delete(index: number): void {
    if (this.exists(index)) this.splice(index, 1);
  }

  /** The new values join the source at its end, and show wherever they belong. */
  override splice(start: number, remove: number, ...values: T[]): T[] {
    const removed = Array.from({ length: remove }, (_, offset) => this.snapshot(start + offset) as T);
    const rows = removed.map((_, offset) => this.view.sourceRow(start + offset));
    for (const row of rows.sort((a, b) => b - a)) this.from.splice(row, 1);
    if (values.length) this.from.push(...values);
    return removed;
  }

  override *[Symbol.iterator](): Generator<T, void> {
    for (let index = 0; this.exists(index); index++) yield this.fetch(index) as T;
  }
}
