import type { ColumnChange } from '../../shared/table';
import type { Change } from '../base/change';
import { TieError } from '../base/errors';
import { Emitter } from '../base/events';
import { finish, scaleProgress, type Wait, type Work } from '../base/work';
import type { ChunkWork } from './chunks/block';
import type { Term } from './expression/tree';
import { poll } from './following';
import type { History } from './history';
import { inheritedNotes } from './notes';
import type { Grammar } from './query/parse';
import type { Problem, Row, RowTest, Visit } from './row';
import type { Checking } from './rules/checking';
import type { ColumnType } from './types/column-type';

export interface ColumnOf {
  table: Table;
  column: number;
}

/** What a table says of one of its columns. With neither `shows` nor `type`, the column's own cells show its type. */
export interface Column {
  /** The columns of its inputs whose cells it shows as they are. It has their type. */
  shows?: ColumnOf[];
  /** The type of the values that the table works out itself. */
  type?: ColumnType | (() => Work<ColumnType>);
  /** What a figure over the columns that it `shows` has to say. */
  notes?: Problem[];
  /** A view has added it to the rows of `base`. */
  isAdded?: boolean;
  /** It tells the rows apart, where each row sums up others. */
  isKey?: boolean;
  /** It sums up other columns of its row. */
  isTotal?: boolean;
  /** How it differs between two tables that are compared. */
  change?: ColumnChange['change'];
}

/** A column that a view shows just as its input has it. */
export function passedColumn(table: Table, column: number): Column {
  const { isAdded, isKey, isTotal, change } = table.schema(column);
  return { shows: [{ table, column }], isAdded, isKey, isTotal, change };
}

export function columnsWhere(table: Table, mark: 'isAdded' | 'isKey'): number[] {
  return [...table.columns.keys()].filter((column) => table.schema(column)[mark]);
}

export function columnChangesOf(table: Table): ColumnChange[] {
  return table.columns.flatMap((_, column) => {
    const { change } = table.schema(column);
    return change ? { column, change } : [];
  });
}

export interface SweepRange {
  from?: number;
  to?: number;
  /** Lets a sorted view visit its rows in the file's order, which is far quicker. */
  anyOrder?: boolean;
}

/** The longest that a sweep runs without yielding; a row may be a large message. */
const SWEEP_MS = 2;

/**
 * Rows and columns: the form in which every tie is shown, queried and sorted. What only some tables can do is an
 * interface that they implement: `Editable`, `Following`, `Chunked`, `Packing`, `Grouped`, `Combining`, `Totalled`, `Drawn` and `Written`.
 */
export abstract class Table {
  readonly changed = new Emitter<Change>();
  /** Grows whenever known rows change. */
  revision = 0;

  /** What error messages call it: a file's path, or a class. */
  abstract readonly name: string;
  abstract get columns(): readonly string[];
  abstract schema(column: number): Column;

  /** The tables that it is made from. Its rows come from the first, if they come from one. */
  abstract get inputs(): readonly Table[];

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

  /** All that one should know before trusting its rows. Whatever its inputs have to say is part of that. */
  get problems(): Problem[] {
    return inheritedNotes(this.inputs);
  }

  /** The options in force, detected or given. */
  get options(): Record<string, unknown> {
    return {};
  }

  /** It saves and undoes the edits, if the table has any. */
  get history(): History | undefined {
    return undefined;
  }

  /**
   * Does a millisecond or so of the work towards `complete`. A source that is asynchronous gives what it waits for
   * instead. It must bear being advanced again before that wait has ended, as several readers may share it.
   */
  advance(): Wait | void {}

  /**
   * Fetches what an asynchronous source needs in order to read `index` without blocking. It gives the row before
   * which all rows from `index` on can then be read so.
   */
  *prefetch(_index: number): Work<number> {
    return Infinity;
  }

  /** The table that a view's rows come from in the end. */
  get base(): Table {
    return this;
  }

  /** The number of a row in `base`. */
  origin(index: number): number {
    return index;
  }

  /** Works until the columns are known. Most tables know theirs from the start. */
  *loadColumns(): Work {}

  /** The parser of its queries, if they have forms of their own. */
  get grammar(): Grammar | undefined {
    return undefined;
  }

  /** Gives a query term a meaning of this table's own, such as `is:unread`. The test adds to `notes` what it could not decide. */
  matcher?(term: Term, notes?: Problem[]): RowTest | undefined;

  /** Works until `rows` rows are known, or all. */
  *load(rows = Infinity): Work {
    if (rows === Infinity && this.endless) {
      throw new TieError(`${this.name} is endless, so it cannot be read to its end.`);
    }
    while (!this.complete && this.size < rows) {
      yield this.advance() ?? this.progress;
    }
  }

  /** Visits rows in order, loading as it goes. It throws if the table is edited meanwhile. */
  *sweep(visit: Visit, { from = 0, to = Infinity }: SweepRange = {}): Work {
    if (to === Infinity && this.endless) yield* this.load();
    const revision = this.revision;
    let done = 0;
    for (let index = from; index < to;) {
      yield* this.load(index + 1);
      checkUnchanged(this, revision);
      if (index >= this.size) return;
      const fetched = yield* scaleProgress(this.prefetch(index), done, done);
      checkUnchanged(this, revision);
      index = this.visitSome(visit, index, Math.min(to, this.size, fetched));
      done = Math.min(1, (index - from) / (Math.min(to, this.size / (this.progress || 1)) - from));
      yield done;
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

  protected announce(change: Change): void {
    if (change.kind !== 'status') this.revision++;
    this.changed.emit(change);
  }
}

/** A table whose rows are its own, such as a file. It alone looks at its cells for their types and for a total row. */
export abstract class SourceTable extends Table {
  /** Any of its cells may hold several values. */
  readonly hasSeveralValues: boolean = false;
  /** What a schema says of its cells. */
  rules?: Checking;
  /** Looks whether a schema has been written for it since it was opened. */
  lookForSchema?: () => void;

  get inputs(): readonly Table[] {
    return [];
  }

  schema(column: number): Column {
    const type = this.rules?.typeOf(column);
    return type ? { type } : {};
  }

  setRules(rules: Checking | undefined): void {
    if (rules === this.rules) return;
    this.rules = rules;
    this.announce({ kind: 'reset' });
  }

  /** Says that its problems may be others now, though no row has changed. */
  noteOtherProblems(): void {
    this.announce({ kind: 'status' });
  }
}

/** Whether there are so many rows now. It looks at the disk, and blocks until it knows. */
export function reach(table: Table, rows: number): boolean {
  poll(table);
  if (!table.complete) finish(table.load(rows));
  return rows <= table.size;
}

/** A size that the table is unlikely to pass once it is complete. */
export function expectedSize({ size, complete, progress }: Table): number {
  return complete ? size : Math.ceil((1.1 * size) / Math.max(progress, 0.02));
}

/** The known rows among `count` from `start` on. */
export function rowsAt(table: Table, start: number, count: number): Row[] {
  const length = Math.max(0, Math.min(count, table.size - start));
  return Array.from({ length }, (_, offset) => table.row(start + offset));
}

/** Throws unless the rows exist. With `count` 0, `row` may be the place after the last. */
export function checkRows({ name, size }: Table, row: number, count: number): void {
  if ([row, count].every((number) => Number.isInteger(number) && number >= 0) && row + count <= size) return;
  const rows = count > 1 ? `rows ${row} to ${row + count - 1}` : `row ${row}`;
  throw new TieError(`${name} has no ${rows}: it has ${size} rows, counted from 0.`);
}

/** Throws if a row has changed since `revision`. */
export function checkUnchanged(table: Table, revision: number): void {
  if (table.revision !== revision)
    throw new TieError(`${table.name} changed while it was being read. Try again.`, { code: 'superseded' });
}

/** A table that can hand most of the rows of a sweep to `work`, on workers, instead of visiting them. */
export interface Chunked {
  /** Whether workers can and should do this work. */
  takesChunks(work: ChunkWork): boolean;
  sweepInChunks(visit: Visit, range: SweepRange, work: ChunkWork): Work;
}

export function takesChunks(table: Table & Partial<Chunked>, work: ChunkWork): table is Table & Chunked {
  return table.takesChunks?.(work) ?? false;
}

export function sweepInChunks(
  table: Table,
  visit: Visit,
  range: SweepRange,
  work: ChunkWork | undefined,
): Work {
  return work && takesChunks(table, work)
    ? table.sweepInChunks(visit, range, work)
    : table.sweep(visit, range);
}

/** The columns that a column shows in the end, below all views. */
export function sourcesOf(column: ColumnOf): ColumnOf[] {
  return column.table.schema(column.column).shows?.flatMap(sourcesOf) ?? [column];
}
