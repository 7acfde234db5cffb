import { TieError } from '../../base/errors';
import { applyEdits, editOnce } from '../editing';
import type { Edit } from '../edits';
import { poll } from '../following';
import type { Cell } from '../row';
import { TiedArray } from '../shapes/array';
import type { Loop } from '../shapes/array-backing';
import { reach, type Table } from '../table';
import { withDecimalMark } from './decimal-mark';
import type { StableView } from './held-row';
import { heldRowOf, HeldRows, type RowForm } from './held-rows';
import { reloadGuard } from './reload-guard';
import { blankRows, cellsFrom } from './row-cells';

/** An array whose elements are the rows of a table. */
export abstract class RowArray<T> extends TiedArray<T> {
  private heldRows?: HeldRows;

  abstract override get table(): Table;
  /** @internal */
  abstract readonly form: RowForm;

  /** @internal */
  get held(): HeldRows {
    if (!this.heldRows) {
      this.heldRows = this.makeHeldRows();
      this.onClose(this.heldRows.close);
    }
    return this.heldRows;
  }

  /** @internal */
  override get holdsRows(): boolean {
    return true;
  }

  protected makeHeldRows(): HeldRows {
    return new HeldRows(this.table, this.form);
  }

  override get writable(): boolean {
    return true;
  }

  size(): number {
    reach(this.table, Infinity);
    return this.table.size;
  }

  override exists(index: number): boolean {
    return reach(this.table, index + 1);
  }

  fetch(index: number): T | undefined {
    if (!this.exists(index)) return undefined;
    const held = this.held.at(this.homeRow(index));
    held.keeper = this.keeper;
    return held.face as T;
  }

  override peek(index: number): T | undefined {
    return this.exists(index) ? (this.held.at(this.homeRow(index)).face as T) : undefined;
  }

  /** @internal */
  placeOf(value: unknown): number | undefined {
    poll(this.table);
    return this.held.placeOf(value);
  }

  override store(index: number, row: T): void {
    if (this.exists(index)) return this.storeRow(index, index, row);
    const { size } = this.table;
    this.replace(size, 0, [...blankRows(index - size).map(() => undefined), row]);
  }

  /** `place` is the number that element `index` has in the table. */
  protected storeRow(index: number, place: number, row: T): void {
    const cells = this.spelled(this.cellsFor(row), place);
    const home = this.homeRow(index);
    this.held.replace(home, 1, [row], () => {
      const original = this.held.originalOf(row);
      // A record that would get the cells that it has keeps its bytes.
      if (this.held.hasCells(home, cells, original)) return;
      editOnce(this.table, { op: 'splice', row: place, remove: 1, rows: [cells], originals: [original] });
    });
  }

  /** A file's records move as they are, so they keep their bytes. */
  override reorder(order: Uint32Array): void {
    editOnce(this.table, { op: 'reorder', order });
  }

  override resize(size: number): void {
    const old = this.size();
    if (size < old) this.replace(size, old - size, []);
    if (size > old) this.store(size - 1, undefined as T);
  }

  override splice(start: number, remove: number, ...rows: T[]): T[] {
    const removed = Array.from({ length: remove }, (_, offset) => this.held.removing(start + offset));
    if (remove + rows.length > 0) this.replace(start, remove, rows);
    return removed.map(({ face }) => face as T);
  }

  /** @internal */
  override beginLoop(): Loop {
    return { check: reloadGuard(this.table) };
  }

  protected override isInside(index: number): boolean {
    return this.exists(index);
  }

  /** The number that an element has among the held rows. */
  protected homeRow(index: number): number {
    return index;
  }

  protected get keeper(): StableView | undefined {
    return undefined;
  }

  /** The edits that give an empty file what it needs before these rows can be put in it. */
  protected preparations(_rows: unknown[]): { edits: Edit[]; columns: readonly string[] } | undefined {
    return undefined;
  }

  protected cellsFor(row: unknown, columns = this.table.columns): Cell[] {
    const { name } = this.table;
    if (row === undefined || row === null) return [];
    if (typeof row !== 'object')
      throw new TieError(`A row of ${name} must be an array or an object, not a ${typeof row}.`);
    const held = heldRowOf(row);
    return held?.home === this.held ? [...held.cells] : cellsFrom({ name, columns }, row);
  }

  private spelled(cells: Cell[], row: number): Cell[] {
    return cells.map((cell, column) => withDecimalMark(this.table, row, column, cell));
  }

  private replace(start: number, remove: number, rows: unknown[]): void {
    const { table } = this;
    const prepared = this.preparations(rows);
    const cells = rows.map((row) => this.spelled(this.cellsFor(row, prepared?.columns), start));
    const originals = rows.map((row) => this.held.originalOf(row));
    const edit: Edit = { op: 'splice', row: start, remove, rows: cells, originals };
    this.held.replace(start, remove, rows, () => {
      if (prepared) applyEdits(table, [...prepared.edits, edit]);
      else editOnce(table, edit);
    });
  }
}
