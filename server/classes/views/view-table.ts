import { type Rows, rowsFrom } from '../../base/change';
import { stretch, type Work } from '../../base/work';
import { columnIndex } from '../../core/columns';
import type { Term } from '../../core/query/parse';
import type { Cell, Problem, Row, RowTest, SweepRange, Table, Visit } from '../../core/table';
import { type Choice, ChosenRows } from './chosen-rows';

export interface View extends Choice {
  /** Only these columns, in this order. */
  columns?: readonly (string | number)[];
  /** For `Table.options`, beside those of the source. */
  options?: Record<string, unknown>;
}

/** Passing over this many rows in a sweep costs about as much as fetching one alone. */
const SKIPS_PER_FETCH = 24;

class NarrowRow implements Row {
  constructor(
    readonly whole: Row,
    private readonly columns: number[],
  ) {}

  cell(column: number): Cell {
    return column < this.columns.length ? this.whole.cell(this.columns[column]) : null;
  }

  cells(): Cell[] {
    return this.columns.map((column) => this.whole.cell(column));
  }

  get edited(): true | number[] | undefined {
    const { edited } = this.whole;
    if (typeof edited !== 'object') return edited;
    return this.columns.flatMap((column, at) => (edited.includes(column) ? at : []));
  }

  problems(): Problem[] {
    return (this.whole.problems?.() ?? []).map(({ message }) => ({ message }));
  }
}

/** Reads the chosen rows and columns of another table. */
export class ViewTable extends ChosenRows {
  private mapped?: { from: Problem[]; key: string; problems: Problem[] };

  constructor(
    source: Table,
    private readonly view: View,
  ) {
    super(source, view);
  }

  /** The source's column for each of ours, unless all are shown. */
  protected get picked(): number[] | undefined {
    return this.view.columns?.map((column) => columnIndex(this.source, column));
  }

  get columns(): readonly string[] {
    const { columns } = this.source;
    return this.picked?.map((column) => columns[column]) ?? columns;
  }

  override get options(): Record<string, unknown> {
    return { ...this.source.options, ...this.view.options };
  }

  override get base(): Table {
    return this.source.base;
  }

  override origin(index: number): number {
    return this.source.origin(this.sourceRow(index));
  }

  sourceRow(index: number): number {
    return this.list.items[index];
  }

  row(index: number): Row {
    const { picked } = this;
    const row = this.source.row(this.sourceRow(index));
    return picked ? new NarrowRow(row, picked) : row;
  }

  override matcher(term: Term): RowTest | undefined {
    const test = this.source.matcher?.(term);
    return test && this.view.columns ? (row) => test((row as NarrowRow).whole) : test;
  }

  override get problems(): Problem[] {
    const from = this.source.problems;
    const key = `${this.revision} ${this.complete}`;
    if (this.mapped?.from !== from || this.mapped.key !== key)
      this.mapped = { from, key, problems: this.mapRows(from) };
    return [...this.kinds.notes.map((message) => ({ message })), ...this.mapped.problems];
  }

  private mapRows(problems: Problem[]): Problem[] {
    const { row, count, only } = this.list.placesOf(rowsFrom(problems.flatMap(({ row }) => row ?? [])));
    const places = Array.from(only ?? Array.from({ length: count }, (_, offset) => row + offset));
    const placeOf = new Map(places.map((place) => [this.sourceRow(place), place]));
    return problems.map(({ message, row, column }) => {
      const place = row === undefined ? undefined : placeOf.get(row);
      return place === undefined
        ? { message }
        : { message, row: place, column: this.view.columns ? undefined : column };
    });
  }

  /** Leaves these rows out of the view, until it is next chosen anew. The source keeps them. */
  hide(rows: Rows): void {
    for (const change of this.list.drop(rows)) this.announce(change);
  }

  /** Where the rows lie close together, it is quicker to sweep the source and pass over the others. */
  override *sweep(visit: Visit, range: SweepRange = {}): Work {
    const { from = 0, to = Infinity, anyOrder } = range;
    if (this.endless || (this.list.scattered && !anyOrder)) return yield* super.sweep(visit, range);
    const { revision } = this;
    let stopped = false;
    const watched: Visit = (row, index) => !(stopped = visit(row, index) === false);
    for (let index = from; index < to && !stopped;) {
      yield* this.load(index + 1);
      this.checkUnchanged(revision);
      const end = Math.min(to, this.size);
      if (index >= end) return;
      const { progress } = this;
      yield* stretch(this.sweepKnown(watched, index, end), this.complete ? 0 : progress, progress);
      index = end;
    }
  }

  private *sweepKnown(visit: Visit, from: number, to: number): Work {
    const { list, source, picked, revision } = this;
    const rows = list.items.subarray(from, to);
    const [first, last] = list.scattered ? [0, source.size - 1] : [rows[0], rows[rows.length - 1]];
    if (last - first > rows.length * SKIPS_PER_FETCH) return yield* super.sweep(visit, { from, to });
    const places = new Uint32Array(list.scattered ? source.size : 0);
    if (list.scattered) for (let at = 0; at < rows.length; at++) places[rows[at]] = at + 1;
    let next = 0;
    const each: Visit = (row, index) => {
      const at = list.scattered ? places[index] - 1 : rows[next] === index ? next++ : -1;
      return at < 0 || visit(picked ? new NarrowRow(row, picked) : row, from + at);
    };
    yield* source.sweep(each, { from: first, to: last + 1, anyOrder: list.scattered });
    this.checkUnchanged(revision);
  }
}
