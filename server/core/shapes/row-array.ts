import { type Change, followRow } from '../../base/change';
import { TieError } from '../../base/errors';
import { finish } from '../../base/work';
import type { Edit } from '../edits';
import type { Cell, Table } from '../table';
import { TiedArray } from './array';
import { recordForm } from './row-forms';

/** The changes to a table, oldest first. Only held rows point into it, so what none of them needs is let go. */
interface Link {
  change?: Change;
  /** The cells of the rows that the change removed, where they are known. */
  removed?: Cell[][];
  next?: Link;
}

/** A row that follows its record as rows move. Once the record is removed, it keeps its last cells. */
export class HeldRow {
  private revision = -1;
  private last: Cell[] = [];

  constructor(
    readonly table: Table,
    private row: number | undefined,
    private link: Link,
  ) {
    void this.cells;
  }

  get cells(): readonly Cell[] {
    const row = this.locate();
    if (row !== undefined && this.revision !== this.table.revision) {
      this.last = this.table.row(row).cells();
      this.revision = this.table.revision;
    }
    return this.last;
  }

  /** Makes the edit that `edit` gives for the row's present place. A removed row warns, and writes nothing. */
  change(edit: (row: number) => Edit): void {
    this.table.poll();
    const row = this.locate();
    if (row !== undefined) this.table.edit([edit(row)]);
    else
      process.emitWarning(
        `This row is no longer part of ${this.table.name}, so it was not changed.`,
        'TiesWarning',
      );
  }

  private locate(): number | undefined {
    for (let next; this.row !== undefined && (next = this.link.next); this.link = next) {
      const { change, removed } = next;
      const row: number | undefined = change ? followRow(this.row, change) : this.row;
      if (row === undefined && change?.kind === 'splice')
        this.last = removed?.[this.row - change.row] ?? this.last;
      this.row = row;
    }
    if (this.row === undefined) this.link = {};
    return this.row;
  }
}

/** How a class's rows look in the library. */
export interface RowForm<T> {
  /** A row that reads from and writes to its record. */
  live(row: HeldRow): T;
  plain(cells: readonly Cell[]): T;
  cells(row: T): Cell[];
}

/** While iterating, the disk is looked at once in so many rows. */
const POLL_ROWS = 1024;

/** An array whose elements are the rows of a table. */
export abstract class RowArray<T> extends TiedArray<T> {
  private link?: Link;
  private removing?: Cell[][];

  abstract override get table(): Table;
  abstract get form(): RowForm<T>;

  /** How the rows of a view of this tie look. */
  formFor(view: Table): RowForm<unknown> {
    return recordForm(view);
  }

  override get writable(): boolean {
    return true;
  }

  size(): number {
    this.reach(Infinity);
    return this.table.size;
  }

  fetch(index: number): T | undefined {
    return this.exists(index) ? this.live(index) : undefined;
  }

  override exists(index: number): boolean {
    this.reach(index + 1);
    return index < this.table.size;
  }

  override snapshot(index: number): T | undefined {
    return this.exists(index) ? this.form.plain(this.table.row(index).cells()) : undefined;
  }

  override store(index: number, row: T): void {
    if (this.exists(index)) return this.storeRow(index, row);
    const { size } = this.table;
    this.replace(size, 0, [...blankRows(index - size), this.cellsFor(row)]);
  }

  protected storeRow(index: number, row: T): void {
    const cells = this.cellsFor(row);
    if (JSON.stringify(cells) !== JSON.stringify(this.table.row(index).cells()))
      this.replace(index, 1, [cells]);
  }

  /** A file's records move as they are, so they keep their bytes. */
  reorder(order: number[]): boolean {
    if (this.table.base !== this.table) return false;
    this.table.edit([{ op: 'reorder', order: Uint32Array.from(order) }]);
    return true;
  }

  override resize(size: number): void {
    const old = this.size();
    this.table.edit([
      {
        op: 'splice',
        row: Math.min(old, size),
        remove: Math.max(0, old - size),
        rows: blankRows(size - old),
      },
    ]);
  }

  override splice(start: number, remove: number, ...rows: T[]): T[] {
    const cells = rows.map((row) => this.cellsFor(row));
    return this.replace(start, remove, cells).map((removed) => this.form.plain(removed));
  }

  override *[Symbol.iterator](): Generator<T, void> {
    for (let index = 0; (index % POLL_ROWS !== 0 && index < this.table.size) || this.exists(index); index++) {
      yield this.live(index);
    }
  }

  protected live(index: number): T {
    return this.form.live(new HeldRow(this.table, index, this.lastLink()));
  }

  private cellsFor(row: T): Cell[] {
    if (row === undefined || row === null) return [];
    if (typeof row === 'object') return this.form.cells(row);
    throw new TieError(`A row of ${this.table.name} must be an array or an object, not a ${typeof row}.`);
  }

  private replace(row: number, remove: number, rows: Cell[][]): Cell[][] {
    const removed = (this.removing = this.table.rows(row, remove).map((one) => one.cells()));
    try {
      this.table.edit([{ op: 'splice', row, remove, rows }]);
    } finally {
      this.removing = undefined;
    }
    return removed;
  }

  private reach(rows: number): void {
    this.table.poll();
    finish(this.table.load(rows));
  }

  private lastLink(): Link {
    if (this.link) return this.link;
    const stop = this.table.changed.on((change) => {
      if (!this.link || (change.kind !== 'splice' && change.kind !== 'reset')) return;
      this.link = this.link.next = { change, removed: this.removing };
    });
    this.onClose(stop);
    return (this.link = {});
  }
}

/** Storing far past the end is more likely a slip than a wish for that many empty rows. */
const MAX_GAP = 1_000_000;

export function blankRows(count: number): Cell[][] {
  if (count > MAX_GAP) throw new TieError(`That would add ${count} empty rows; the most is ${MAX_GAP}.`);
  return Array.from({ length: Math.max(0, count) }, () => []);
}
