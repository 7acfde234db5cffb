import { inspect } from 'node:util';
import { TieError } from '../../base/errors';
import { type Ability, type Cell, type Row, rowOf, type Table, textOf } from '../table';
import { Tied } from '../tied';
import { cellsOf, commonPaths } from './array-table';
import { valueOf, ValueTable, withCell } from './value-table';

/** A tie that acts as an object. A class implements `fetch` and `keys`, and `store` and `delete` unless it is read-only. */
export abstract class TiedHash<V = unknown> extends Tied<Record<string, V> & Disposable> {
  readonly shape = 'hash';
  private ownTable?: HashTable<V>;

  /** Undefined for a key that is not there. */
  abstract fetch(key: string): V | undefined;
  abstract keys(): Iterable<string>;

  store(_key: string, _value: V): void {
    throw this.lacks('store');
  }

  delete(_key: string): void {
    throw this.lacks('delete');
  }

  exists(key: string): boolean {
    return this.fetch(key) !== undefined;
  }

  clear(): void {
    if (this.delete === TiedHash.prototype.delete) throw this.lacks('clear');
    for (const key of [...this.keys()]) this.delete(key);
  }

  get writable(): boolean {
    return this.store !== TiedHash.prototype.store;
  }

  /** Forgets what is cached, so that the next fetch is fresh. */
  refresh?(): void;

  get table(): Table {
    return (this.ownTable ??= new HashTable(this));
  }

  /** Tells those who show or follow this tie that its entries have changed. */
  changed(): void {
    this.ownTable?.notify();
  }

  protected makeFace(): Record<string, V> & Disposable {
    const entries = (): object => Object.fromEntries([...this.keys()].map((key) => [key, this.fetch(key)]));
    const target = Object.defineProperties({} as Record<string, V> & Disposable, {
      [inspect.custom]: { configurable: true, value: entries },
      [Symbol.dispose]: { configurable: true, value: () => this[Symbol.dispose]() },
    });
    const holds = (key: string | symbol): key is string => typeof key === 'string' && this.exists(key);
    return new Proxy(target, {
      get: (_, key) => {
        const value = typeof key === 'string' ? this.fetch(key) : undefined;
        return value === undefined ? (Reflect.get(target, key) as unknown) : value;
      },
      set: (_, key, value: V) => (this.store(String(key), value), true),
      deleteProperty: (_, key) => (this.delete(String(key)), true),
      has: (_, key) => holds(key),
      ownKeys: () => [...new Set(this.keys())],
      getOwnPropertyDescriptor: (_, key) =>
        holds(key)
          ? { value: this.fetch(key), writable: true, enumerable: true, configurable: true }
          : undefined,
    });
  }
}

/** A row for each key: the column `key`, then the value's columns. */
class HashTable<V> extends ValueTable {
  private listed?: { revision: number; keys: string[]; paths: string[] | undefined };

  constructor(private readonly tie: TiedHash<V>) {
    super();
  }

  get name(): string {
    return this.tie.className;
  }

  private get list(): { keys: string[]; paths: string[] | undefined } {
    if (this.listed?.revision !== this.revision) {
      const keys = [...this.tie.keys()];
      this.listed = {
        revision: this.revision,
        keys,
        paths: commonPaths(keys.slice(0, 100).map((key) => this.tie.fetch(key))),
      };
    }
    return this.listed;
  }

  get columns(): string[] {
    return ['key', ...(this.list.paths ?? ['value'])];
  }

  get size(): number {
    return this.list.keys.length;
  }

  override get abilities(): Ability[] {
    return this.tie.writable ? ['cells', 'rows'] : [];
  }

  row(index: number): Row {
    const { keys, paths } = this.list;
    return rowOf([keys[index], ...cellsOf(this.tie.fetch(keys[index]), paths)]);
  }

  override refresh(): void {
    this.tie.refresh?.();
    this.notify();
  }

  protected storeCell(row: number, column: number, cell: Cell): void {
    const { keys, paths } = this.list;
    const old = this.tie.fetch(keys[row]);
    if (column >= this.columns.length) throw new TieError(`${this.name} has no column ${column}.`);
    if (column > 0)
      return this.put(keys[row], paths ? withCell(old, paths[column - 1], cell) : valueOf(cell, old));
    this.put(keys[row], undefined);
    this.put(textOf(cell), old);
  }

  protected override spliceRows(row: number, remove: number, rows: Cell[][]): void {
    const { keys, paths } = this.list;
    for (const key of keys.slice(row, row + remove)) this.put(key, undefined);
    for (const [key = '', ...cells] of rows) {
      const value = paths?.reduce<unknown>((made, path, at) => withCell(made, path, cells[at] ?? null), {});
      this.put(textOf(key), value ?? valueOf(cells[0] ?? null, undefined));
    }
  }

  private put(key: string, value: unknown): void {
    const setting = (to: unknown) => (): void => {
      if (to === undefined) this.tie.delete(key);
      else this.tie.store(key, to as V);
      this.notify();
    };
    this.steps.perform({ unmake: setting(this.tie.fetch(key)), make: setting(value) });
  }
}
