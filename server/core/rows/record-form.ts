/** Rows as objects, in which a null cell is a missing property. */
import { inspect, isDeepStrictEqual } from 'node:util';
import type { Cell } from '../row';
import { FixedTraps } from '../shapes/fixed-traps';
import { liveValue } from '../shapes/live-value';
import { cellOf } from '../shapes/value-table';
import type { HeldRow } from './held-row';
import { HELD, type RowForm } from './held-rows';
import { columnNamed } from './row-cells';

class RecordTraps extends FixedTraps<object> {
  /** The lists that were handed out, by column, each with the cell as it was when they last agreed. */
  private lists?: Map<number, { list: string[]; cell: Cell | undefined }> = undefined;

  constructor(private readonly held: HeldRow) {
    super();
  }

  private value(key: string | symbol): Cell | undefined {
    const column = typeof key === 'string' ? this.held.home.columns.indexOf(key) : -1;
    const cell = column < 0 ? undefined : this.held.cell(column);
    return Array.isArray(cell) ? this.liveList(column, cell) : (cell ?? undefined);
  }

  /** A change to the list goes to the cell, unless the cell has been given another value since. */
  private liveList(column: number, cell: string[]): string[] {
    const { held } = this;
    this.lists ??= new Map();
    const known = this.lists.get(column);
    if (known && isDeepStrictEqual(known.cell, cell)) return known.list;
    const values = [...cell];
    const write = (): void => {
      if (!isDeepStrictEqual(entry.cell, held.cell(column))) return;
      held.store(column, values.filter((value) => value !== undefined && value !== null).map(String));
      entry.cell = held.cell(column);
    };
    const entry: { list: string[]; cell: Cell | undefined } = { list: liveValue(values, write), cell };
    this.lists.set(column, entry);
    return entry.list;
  }

  get(_target: object, key: string | symbol, face: object): unknown {
    if (key === HELD) return this.held;
    return this.value(key) ?? Reflect.get(Object.prototype, key, face);
  }

  set(_target: object, key: string | symbol, value: unknown): boolean {
    const { table, columns } = this.held.home;
    this.held.store(columnNamed({ name: table.name, columns }, String(key)), cellOf(value));
    return true;
  }

  deleteProperty(target: object, key: string | symbol): boolean {
    return this.value(key) === undefined || this.set(target, key, null);
  }

  has(_target: object, key: string | symbol): boolean {
    return this.value(key) !== undefined || key in Object.prototype;
  }

  ownKeys(): string[] {
    const { cells, home } = this.held;
    return [...new Set(home.columns.filter((_, column) => (cells[column] ?? null) !== null))];
  }

  getOwnPropertyDescriptor(_target: object, key: string | symbol): PropertyDescriptor | undefined {
    const value = this.value(key);
    return value === undefined ? undefined : { value, writable: true, enumerable: true, configurable: true };
  }
}

function shown(this: object): object {
  return { ...this };
}

/** No trap changes its target, so all rows share one. */
const TARGET = Object.defineProperty({}, inspect.custom, { configurable: true, value: shown });

export const recordForm: RowForm = {
  named: () => true,
  face: (held) => new Proxy(TARGET, new RecordTraps(held)),
};
