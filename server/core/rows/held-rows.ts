import { isDeepStrictEqual } from 'node:util';
import type { Cell, Row } from '../row';
import { HeldElements } from '../shapes/held-elements';
import type { Table } from '../table';
import { HeldRow, type RowOwner } from './held-row';

/** How a class's rows look in the library. */
export interface RowForm {
  /** Makes the array or object that a program sees. */
  face(held: HeldRow): object;
  /** Whether rows answer to their columns' names. */
  named(): boolean;
}

/** The row behind a value that `RowForm.face` made answers to this. */
export const HELD = Symbol('held row');

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

export function heldRowOf(value: unknown): HeldRow | undefined {
  return isObject(value) ? (Reflect.get(value, HELD) as HeldRow | undefined) : undefined;
}

/** The rows of a table that a program holds. Each record has one, however it is reached. */
export class HeldRows implements RowOwner {
  readonly close: () => void;
  private readonly places = new HeldElements<HeldRow>();
  /** The records that were made from the program's own arrays and objects. */
  private readonly given = new WeakMap<object, HeldRow>();

  constructor(
    readonly table: Table,
    readonly form: RowForm,
    private readonly pick?: () => readonly number[] | undefined,
  ) {
    // A view that hears of a change may ask for the rows at once.
    this.close = table.changed.on((change) => this.places.follow(change), { first: true });
  }

  get picked(): readonly number[] | undefined {
    return this.pick?.();
  }

  get columns(): readonly string[] {
    const { columns } = this.table;
    return this.picked?.map((column) => columns[column]) ?? columns;
  }

  names(): readonly string[] {
    return this.form.named() ? this.columns : [];
  }

  /** `index` is below the table's size. */
  at(index: number): HeldRow {
    const held = this.places.at(index) ?? this.add(index);
    held.sync();
    held.isSeen = true;
    held.face ??= this.form.face(held);
    return held;
  }

  /** The row at `index`, just before it is removed. */
  removing(index: number): HeldRow {
    const isSeen = this.places.at(index)?.isSeen;
    const held = this.at(index);
    held.isLoose = !isSeen;
    return held;
  }

  /** Undefined for a value that is no row of this table, and -1 for one that has been removed. */
  placeOf(value: unknown): number | undefined {
    const held = this.given.get(value as object) ?? heldRowOf(value);
    return held?.home === this ? (held.index ?? -1) : undefined;
  }

  /** The record that a value was last read from, if it is a whole row of this table. */
  originalOf(value: unknown): Row | undefined {
    const held = heldRowOf(value);
    return held?.home === this && !this.picked ? held.sync() : undefined;
  }

  /** Whether the row at `index` has these cells already, with the types of JSON that their `original` has. */
  hasCells(index: number, cells: Cell[], original?: Row): boolean {
    const row = this.table.row(index);
    const own = this.picked?.map((column) => row.cell(column)) ?? row.cells();
    const hasSameJson = !original || own.every((_, column) => row.json?.(column) === original.json?.(column));
    return hasSameJson && isDeepStrictEqual(cells, own);
  }

  /** Runs `edit`, which puts `rows` in the place of `remove` rows, and lets each row keep its identity. */
  replace(start: number, remove: number, rows: unknown[], edit: () => void): void {
    const gone = this.places.within(start, remove);
    for (const held of gone) held.sync();
    edit();
    // An edit that stores the same cells changes no record, but it is another row that stands there now.
    for (const held of gone) this.places.release(held);
    rows.forEach((row, offset) => this.adopt(start + offset, row));
    for (const held of gone) this.places.moveToCopy(held);
  }

  private add(index: number): HeldRow {
    const held = new HeldRow(this);
    this.places.put(index, held);
    return held;
  }

  private adopt(index: number, row: unknown): void {
    if (!isObject(row)) return;
    const held = heldRowOf(row);
    if (held?.home !== this) this.given.set(row, this.add(index));
    else if (held.index !== undefined) held.copy = this.add(index);
    else this.putBack(index, held);
  }

  private putBack(index: number, held: HeldRow): void {
    this.places.put(index, held);
    held.isLoose = false;
  }
}
