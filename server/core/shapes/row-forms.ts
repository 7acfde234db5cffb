import { inspect } from 'node:util';
import { TieError } from '../../base/errors';
import { suggestion } from '../../base/suggest';
import type { Cell, Table } from '../table';
import { type ArrayBehind, arrayFace } from './array-face';
import type { HeldRow, RowForm } from './row-array';
import { cellOf } from './value-table';

/** Names in code are exact. */
function columnNamed(table: Pick<Table, 'name' | 'columns'>, name: string): number {
  const column = table.columns.indexOf(name);
  if (column < 0)
    throw new TieError(`${table.name} has no column "${name}".${suggestion(name, table.columns)}`);
  return column;
}

/** A row's cells from a list, or from an object with column names. */
export function cellsFrom(table: Pick<Table, 'name' | 'columns'>, row: object): Cell[] {
  if (Array.isArray(row)) return Array.from(row, cellOf);
  const cells: Cell[] = table.columns.map(() => null);
  for (const [name, value] of Object.entries(row)) cells[columnNamed(table, name)] = cellOf(value);
  return cells;
}

function store(held: HeldRow, column: number, value: unknown): void {
  held.change((row) => ({ op: 'store', row, column, value: cellOf(value) }));
}

class CellList implements ArrayBehind<Cell> {
  constructor(private readonly held: HeldRow) {}

  size(): number {
    return this.held.cells.length;
  }

  fetch(index: number): Cell | undefined {
    return this.held.cells[index];
  }

  snapshot(index: number): Cell | undefined {
    return this.fetch(index);
  }

  assign(index: number, value: Cell): void {
    store(this.held, index, value);
  }

  exists(index: number): boolean {
    return index < this.size();
  }

  delete(index: number): void {
    if (this.exists(index)) this.assign(index, null);
  }

  resize(size: number): void {
    const old = this.size();
    this.splice(
      Math.min(old, size),
      Math.max(0, old - size),
      ...Array<Cell>(Math.max(0, size - old)).fill(null),
    );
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
    const change = { spliceCells: { column: start, remove, values: values.map(cellOf) } };
    this.held.change((row) => ({ op: 'change', row, count: 1, change }));
    return removed;
  }

  [Symbol.iterator](): Iterator<Cell> {
    return this.held.cells[Symbol.iterator]();
  }
}

/** Rows as arrays. With `named`, they answer to column names too. */
export function listForm(table: Table, named: () => boolean): RowForm<Cell[]> {
  return {
    live: (held) =>
      arrayFace(
        new CellList(held),
        {},
        {
          has: (name) => named() && table.columns.includes(name),
          get: (name) => held.cells[table.columns.indexOf(name)],
          set: (name, value) => store(held, columnNamed(table, name), value),
        },
      ),
    plain: (cells) => [...cells],
    cells: (row) => cellsFrom(table, row),
  };
}

/** Rows as objects, in which a null cell is a missing property. */
export function recordForm(table: Table): RowForm<Record<string, Cell>> {
  const plain = (cells: readonly Cell[]): Record<string, Cell> =>
    Object.fromEntries(
      table.columns
        .map((name, column) => [name, cells[column] ?? null] as const)
        .filter(([, cell]) => cell !== null),
    );
  return {
    plain,
    cells: (row) => cellsFrom(table, row),
    live(held) {
      const value = (key: string | symbol): Cell | undefined =>
        typeof key === 'string' ? (held.cells[table.columns.indexOf(key)] ?? undefined) : undefined;
      const target = Object.defineProperty({}, inspect.custom, {
        configurable: true,
        value: () => plain(held.cells),
      });
      return new Proxy<Record<string, Cell>>(target, {
        get: (_, key) => value(key) ?? (Reflect.get(target, key) as unknown),
        set: (_, key, given) => (store(held, columnNamed(table, String(key)), given), true),
        deleteProperty: (_, key) => (
          value(key) === undefined || store(held, columnNamed(table, String(key)), null),
          true
        ),
        has: (_, key) => value(key) !== undefined,
        ownKeys: () => Object.keys(plain(held.cells)),
        getOwnPropertyDescriptor: (_, key) =>
          value(key) === undefined
            ? undefined
            : { value: value(key), writable: true, enumerable: true, configurable: true },
      });
    },
  };
}
