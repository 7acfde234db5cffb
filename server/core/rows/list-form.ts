/** Rows as arrays of cells, which also answer to their columns' names. */
import { inspect } from 'node:util';
import { TieError } from '../../base/errors';
import type { Cell } from '../row';
import type { ArrayBacking } from '../shapes/array-backing';
import { ArrayTraps, indexIn } from '../shapes/array-face';
import { cellOf } from '../shapes/value-table';
import type { HeldRow } from './held-row';
import { HELD, heldRowOf, type RowForm } from './held-rows';
import { columnNamed } from './row-cells';

class CellList implements ArrayBacking<Cell> {
  constructor(private readonly held: HeldRow) {}

  size(): number {
    return this.held.cells.length;
  }

  fetch(index: number): Cell | undefined {
    return this.held.cell(index);
  }

  peek(index: number): Cell | undefined {
    return this.fetch(index);
  }

  assign(index: number, value: Cell): void {
    this.held.store(index, cellOf(value));
  }

  exists(index: number): boolean {
    return index < this.size();
  }

  delete(index: number): void {
    if (this.exists(index)) this.assign(index, null);
  }

  resize(size: number): void {
    const old = this.size();
    if (size < old) this.splice(size, old - size);
    if (size > old) this.assign(size - 1, null);
  }

  push(...values: Cell[]): number {
    this.splice(this.size(), 0, ...values);
    return this.size();
  }

  pop(): Cell | undefined {
    return this.splice(Math.max(0, this.size() - 1), 1)[0];
  }

  shift(): Cell | undefined {
    return this.splice(0, 1)[0];
  }

  unshift(...values: Cell[]): number {
    this.splice(0, 0, ...values);
    return this.size();
  }

  splice(start: number, remove: number, ...values: Cell[]): Cell[] {
    const removed = this.held.cells.slice(start, start + remove);
    if (remove + values.length > 0) this.held.spliceCells(start, remove, values.map(cellOf));
    return removed;
  }

  reorder(order: Uint32Array): void {
    const { cells } = this.held;
    order.forEach((from, to) => from === to || this.assign(to, cells[from]));
  }

  overwrite(start: number, count: number, valueAt: (offset: number) => Cell): void {
    for (let offset = 0; offset < count; offset++) this.assign(start + offset, valueAt(offset));
  }

  *entries(): Generator<[number, Cell], void> {
    for (let index = 0; index < this.size(); index++) yield [index, this.held.cells[index]];
  }

  *[Symbol.iterator](): Generator<Cell, void> {
    for (let index = 0; index < this.size(); index++) yield this.held.cells[index];
  }
}

class ListTraps extends ArrayTraps<Cell> {
  constructor(private readonly held: HeldRow) {
    super();
  }

  protected get array(): CellList {
    return new CellList(this.held);
  }

  /** The column that `key` names, or -1. A number is an index if there is such a column, and else may be a name. */
  private column(key: string | symbol): number {
    if (typeof key !== 'string' || key === 'length') return -1;
    const names = this.held.home.names();
    const index = indexIn(key);
    const isIndex = index !== undefined && index >= -names.length && index < names.length;
    return isIndex ? -1 : names.indexOf(key);
  }

  override get(target: Cell[], key: string | symbol, face: Cell[]): unknown {
    if (key === HELD) return this.held;
    const column = this.column(key);
    return column < 0 ? super.get(target, key, face) : this.held.cell(column);
  }

  override set(target: Cell[], key: string | symbol, value: unknown): boolean {
    const { held } = this;
    const { name } = held.home.table;
    let column = this.column(key);
    if (key === 'length' && held.home.names().includes(key)) {
      const index = held.home.names().indexOf(key);
      throw new TieError(
        `"length" is both a column of ${name} and the length of a row. Store to row[${index}].`,
      );
    }
    if (column < 0 && typeof key === 'string' && key !== 'length' && indexIn(key) === undefined) {
      column = columnNamed({ name, columns: held.home.columns }, key);
    }
    if (column < 0) return super.set(target, key, value);
    held.store(column, cellOf(value));
    return true;
  }

  override has(target: Cell[], key: string | symbol): boolean {
    return this.column(key) >= 0 || super.has(target, key);
  }

  override deleteProperty(target: Cell[], key: string | symbol): boolean {
    const column = this.column(key);
    if (column < 0) return super.deleteProperty(target, key);
    this.array.delete(column);
    return true;
  }
}

/** What `console.log` shows: each cell under its name, or under its index where the name does not lead to it. */
function shown(this: object): object {
  const held = heldRowOf(this);
  const names = held?.home.names() ?? [];
  const cells = [...(held?.cells ?? [])];
  if (names.length === 0) return cells;
  const keyOf = (column: number): string | number =>
    names.indexOf(names[column]) === column ? names[column] : column;
  return Object.fromEntries(cells.map((cell, column) => [keyOf(column), cell]));
}

/** No trap changes its target, so all rows share one. */
const TARGET = Object.defineProperty([] as Cell[], inspect.custom, { configurable: true, value: shown });

export function listForm(named: () => boolean): RowForm {
  return { named, face: (held) => new Proxy(TARGET, new ListTraps(held)) };
}
