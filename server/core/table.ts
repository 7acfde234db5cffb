import type { Change } from '../base/change';
import { TieError } from '../base/errors';
import { Emitter } from '../base/events';
import type { Work } from '../base/work';
import { type Edit, EDIT_WORDS } from './edits';
import type { History } from './history';
import type { Term } from './query/parse';

export type Cell = string | number | boolean | null | string[];

export interface Problem {
  message: string;
  row?: number;
  column?: number;
}

export type Ability = 'cells' | 'rows' | 'columns';

/** A row whose cells are decoded when they are asked for. */
export interface Row {
  /** Null where the row has no such cell. */
  cell(column: number): Cell;
  cells(): Cell[];
  /** The unsaved columns, or true for all. */
  readonly edited?: true | readonly number[];
  problems?(): Problem[];
  /** False only if no cell can hold a search's `clue`. It decodes nothing. */
  mayHold?(clue: RegExp): boolean;
}

export type RowTest = (row: Row) => boolean;

/** `row` is valid only during the call. Returning false ends the sweep. */
export type Visit = (row: Row, index: number) => boolean | void;

export interface SweepRange {
  from?: number;
  to?: number;
  /** Lets a sorted view visit its rows in the file's order, which is far quicker. */
  anyOrder?: boolean;
}

export function rowOf(cells: Cell[]): Row {
  return { cell: (column) => cells[column] ?? null, cells: () => cells };
}

/** A cell as it is shown and searched: several values stand on a line each. */
export function textOf(cell: Cell): string {
  if (typeof cell === 'string') return cell;
  return cell === null ? '' : Array.isArray(cell) ? cell.join('\n') : String(cell);
}

/** A cell from a sweep may be a view of a whole block of the file. One that is kept must be copied first. */
export function copyText(text: string): string {
  return ` ${text}`.slice(1);
}

/** The longest that a sweep runs without yielding; a row may be a large message. */
const SWEEP_MS = 2;

/** Rows and columns: the form in which every tie is shown, queried, sorted and edited. */
export abstract class Table {
  readonly changed = new Emitter<Change>();
  /** Grows whenever known rows change. */
  revision = 0;

  /** What error messages call it: a file's path, or a class. */
  abstract readonly name: string;
  abstract get columns(): readonly string[];
  /** The rows known so far. */
  abstract get size(): number;
  /** `index` is below `size`. */
  abstract row(index: number): Row;

  get complete(): boolean {
    return true;
  }

  /** It never completes, and grows only as far as it is asked to. */
  get endless(): boolean {
    return false;
  }

  get progress(): number {
    return this.complete ? 1 : 0;
  }

  get problems(): Problem[] {
    return [];
  }

  /** The options in force, detected or given. */
  get options(): Record<string, unknown> {
    return {};
  }

  get abilities(): readonly Ability[] {
    return [];
  }

  /** Why it has no abilities, where one would expect some. */
  get readOnly(): string | undefined {
    return undefined;
  }

  /** Why the rows cannot be read at present. */
  get unreadable(): Error | undefined {
    return undefined;
  }

  get history(): History | undefined {
    return undefined;
  }

  /** Does a millisecond or so of the work towards `complete`. */
  advance(): void {}

  /** Looks now for changes by other programs. It is cheap when there are none. */
  poll(): void {}

  /** Reads or computes anew what does not follow its source by itself. */
  refresh(): void {}

  /** The table that a view's rows come from in the end. */
  get base(): Table {
    return this;
  }

  /** The number of a row in `base`. */
  origin(index: number): number {
    return index;
  }

  /** Gives a query term a meaning of this table's own, such as `is:unread`. */
  matcher?(term: Term): RowTest | undefined;

  /** Throws if `value` cannot be stored in `column`. */
  checkValue?(column: number, value: Cell): void;

  /** Makes one edit, inside a transaction of `history`. */
  apply(edit: Edit): void {
    throw new TieError(this.readOnly ?? `${this.name} does not support ${EDIT_WORDS[edit.op]}.`);
  }

  /** Makes the edits as one step, whole or not at all. */
  edit(edits: readonly Edit[], label = 'Edit'): void {
    const applyAll = (): void => edits.forEach((edit) => this.apply(edit));
    if (this.history) this.history.transact(label, applyAll);
    else applyAll();
  }

  /** Works until `rows` rows are known, or all. */
  *load(rows = Infinity): Work {
    if (rows === Infinity && this.endless) {
      throw new TieError(`${this.name} is endless, so it cannot be read to its end.`);
    }
    while (!this.complete && this.size < rows) {
      this.advance();
      yield this.progress;
    }
  }

  /** The known rows among `count` from `start` on. */
  rows(start: number, count: number): Row[] {
    const length = Math.max(0, Math.min(count, this.size - start));
    return Array.from({ length }, (_, offset) => this.row(start + offset));
  }

  /** Visits rows in order, loading as it goes. It throws if the table is edited meanwhile. */
  *sweep(visit: Visit, { from = 0, to = Infinity }: SweepRange = {}): Work {
    if (to === Infinity && this.endless) yield* this.load();
    const revision = this.revision;
    for (let index = from; index < to;) {
      yield* this.load(index + 1);
      this.checkUnchanged(revision);
      if (index >= this.size) return;
      index = this.visitSome(visit, index, Math.min(to, this.size));
      yield Math.min(1, (index - from) / (Math.min(to, this.size / (this.progress || 1)) - from));
    }
  }

  /** Visits a slice's worth of the rows from `from` to `to`. Gives the next index, or Infinity to stop. */
  protected visitSome(visit: Visit, from: number, to: number): number {
    const deadline = performance.now() + SWEEP_MS;
    let index = from;
    do {
      if (visit(this.row(index), index) === false) return Infinity;
    } while (++index < to && performance.now() < deadline);
    return index;
  }

  /** Throws unless the rows exist. With `count` 0, `row` may be the place after the last. */
  protected checkRows(row: number, count: number): void {
    if (
      Number.isInteger(row) &&
      Number.isInteger(count) &&
      row >= 0 &&
      count >= 0 &&
      row + count <= this.size
    )
      return;
    const rows = count > 1 ? `rows ${row} to ${row + count - 1}` : `row ${row}`;
    throw new TieError(`${this.name} has no ${rows}: it has ${this.size} rows, counted from 0.`);
  }

  protected checkUnchanged(revision: number): void {
    if (this.revision !== revision) {
      throw new TieError(`${this.name} changed while it was being read. Try again.`, { code: 'superseded' });
    }
  }

  protected announce(change: Change): void {
    if (change.kind !== 'status') this.revision++;
    this.changed.emit(change);
  }
}
