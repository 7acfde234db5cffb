import { TieError } from '../../base/errors';
import { type Ability, type Cell, type Row, rowOf } from '../table';
import type { TiedArray } from './array';
import { cellOf, isRecord, pathsOf, valueAt, valueOf, ValueTable, withCell } from './value-table';

/** So many values are looked at to name the columns. */
const SAMPLE = 100;

/** The keys of the values if they are all objects; otherwise nothing, which stands for the one column `value`. */
export function commonPaths(values: unknown[]): string[] | undefined {
  const present = values.filter((value) => value !== undefined && value !== null);
  return present.length && present.every(isRecord) ? [...new Set(present.flatMap(pathsOf))] : undefined;
}

export function cellsOf(value: unknown, paths: string[] | undefined): Cell[] {
  return paths && isRecord(value) ? paths.map((path) => cellOf(valueAt(value, path))) : [cellOf(value)];
}

/** A row for each element. */
export class ArrayTable<T> extends ValueTable {
  private named?: { revision: number; paths: string[] | undefined };

  constructor(protected readonly tie: TiedArray<T>) {
    super();
  }

  get name(): string {
    return this.tie.className;
  }

  private get paths(): string[] | undefined {
    if (this.named?.revision !== this.revision) {
      const sample = Array.from({ length: Math.min(this.size, SAMPLE) }, (_, index) => this.tie.fetch(index));
      this.named = { revision: this.revision, paths: commonPaths(sample) };
    }
    return this.named.paths;
  }

  get columns(): string[] {
    return this.paths ?? ['value'];
  }

  get size(): number {
    return this.tie.size();
  }

  override get abilities(): Ability[] {
    return this.tie.writable ? ['cells', 'rows'] : [];
  }

  row(index: number): Row {
    return rowOf(cellsOf(this.tie.fetch(index), this.paths));
  }

  override refresh(): void {
    this.notify();
  }

  protected storeCell(row: number, column: number, cell: Cell): void {
    const { paths } = this;
    if (column >= this.columns.length) throw new TieError(`${this.name} has no column ${column}.`);
    const old = this.tie.fetch(row);
    this.replace(row, 1, [(paths ? withCell(old ?? {}, paths[column], cell) : valueOf(cell, old)) as T]);
  }

  protected override spliceRows(row: number, remove: number, rows: Cell[][]): void {
    const { paths } = this;
    const like = this.size ? this.tie.fetch(0) : undefined;
    const element = (cells: Cell[]): unknown =>
      paths
        ? Object.fromEntries(paths.map((path, at) => [path, valueOf(cells[at] ?? null, valueAt(like, path))]))
        : valueOf(cells[0] ?? null, like);
    this.replace(row, remove, rows.map(element) as T[]);
  }

  protected replace(row: number, remove: number, values: T[]): void {
    let removed: T[] = [];
    this.steps.perform({
      make: () => {
        removed = this.tie.splice(row, remove, ...values);
        this.notify();
      },
      unmake: () => {
        this.tie.splice(row, values.length, ...removed);
        this.notify();
      },
    });
  }
}
