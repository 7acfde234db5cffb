import { TieError } from '../../base/errors';
import { editOnce } from '../editing';
import type { Edit } from '../edits';
import { poll } from '../following';
import { type Cell, type Row, rowOf } from '../row';
import { Held } from '../shapes/held-elements';
import { warnUnlessPutBack } from '../shapes/removed-warning';
import type { Table } from '../table';
import { withDecimalMark } from './decimal-mark';

/** Where the rows that a program holds are kept. */
export interface RowOwner {
  readonly table: Table;
  /** The table's column for each cell of a row, unless a row has them all. */
  readonly picked?: readonly number[];
  readonly columns: readonly string[];
  /** The names that a row answers to. */
  names(): readonly string[];
}

/** A view in which a row keeps its place when it is changed. */
export interface StableView {
  keepingPlaces(change: () => void): void;
}

/** A row that a program holds. It reads from and writes to its record. Once that is removed, it is in memory only. */
export class HeldRow extends Held {
  /** The array or object that the program sees. */
  face?: object = undefined;
  /** The view that last handed the row out. */
  keeper?: StableView = undefined;
  /** The program first saw it when it was removed, and so knows that it is in no file. */
  isLoose = false;
  private revision = -1;
  private row?: Row = undefined;
  private decoded?: Cell[] = undefined;

  constructor(readonly home: RowOwner) {
    super();
  }

  /** Reads the record if it may have changed. What was last read is what a removed row keeps. */
  sync(): Row {
    const { table } = this.home;
    const { index } = this;
    if (index !== undefined && this.revision !== table.revision) {
      this.row = table.row(index);
      this.revision = table.revision;
      this.decoded = undefined;
    }
    return this.row ?? rowOf([]);
  }

  get cells(): readonly Cell[] {
    const row = this.sync();
    this.decoded ??= this.home.picked?.map((column) => row.cell(column)) ?? row.cells();
    return this.decoded;
  }

  /** Undefined where the row has no such cell. */
  cell(column: number): Cell | undefined {
    const row = this.sync();
    if (this.decoded || this.home.picked) return this.cells[column];
    return row.cell(column) ?? this.cells[column];
  }

  store(column: number, value: Cell): void {
    const { picked, table } = this.home;
    const target = picked ? picked.at(column) : column;
    if (target === undefined) throw new TieError(`This view of ${table.name} has no column ${column}.`);
    const row = this.locate();
    if (row !== undefined)
      return this.edit({
        op: 'store',
        row,
        column: target,
        value: withDecimalMark(table, row, target, value),
      });
    const cells = this.looseCells();
    while (cells.length < column) cells.push(null);
    cells[column] = value;
  }

  spliceCells(column: number, remove: number, values: Cell[]): void {
    const row = this.locate();
    if (row === undefined) {
      this.looseCells().splice(column, remove, ...values);
      return;
    }
    const { picked, table } = this.home;
    if (picked)
      throw new TieError(`This view of ${table.name} has fixed columns, so its rows cannot grow or shrink.`);
    this.edit({ op: 'change', row, count: 1, change: { spliceCells: { column, remove, values } } });
  }

  private locate(): number | undefined {
    poll(this.home.table);
    this.copy = undefined;
    return this.index;
  }

  private edit(edit: Edit): void {
    const { table } = this.home;
    if (this.keeper) this.keeper.keepingPlaces(() => editOnce(table, edit));
    else editOnce(table, edit);
    this.sync();
  }

  private looseCells(): Cell[] {
    if (!this.isLoose) warnUnlessPutBack(this, this.home.table.name);
    this.decoded = [...this.cells];
    return this.decoded;
  }
}
