import type { Chart } from '../../../shared/definition-requests';
import { scaleProgress, type Work } from '../../base/work';
import { totalRowProblems, totalRowsIn } from '../../core/analysis/total-row';
import { NumberTotals, filledValues } from '../../core/analysis/totals';
import { ColumnKinds } from '../../core/column-kind';
import { columnIndex } from '../../core/columns';
import { DerivedTable } from '../../core/derived-table';
import { columnInQuery } from '../../core/query/parse';
import { type Cell, copyText, type Problem, type Row, rowOf } from '../../core/row';
import type { Table } from '../../core/table';
import { isoDate } from '../../core/values/calendar';
import type { Buckets } from './buckets';
import { chartOfSlots } from './chart';

interface Tally {
  rows: number;
  amounts: NumberTotals;
  last: Cell;
}

const AGGREGATES = {
  count: ({ rows }) => rows,
  sum: ({ amounts }) => amounts.sum.value,
  mean: ({ amounts }) => amounts.sum.value / amounts.count,
  min: ({ amounts }) => amounts.min,
  max: ({ amounts }) => amounts.max,
  last: ({ last }) => last,
} satisfies Record<string, (tally: Tally) => Cell>;

export const AGGREGATE_NAMES = Object.keys(AGGREGATES) as (keyof typeof AGGREGATES)[];

export interface TallyOptions {
  key: string | number;
  value?: string | number;
  aggregate: keyof typeof AGGREGATES;
  /** Without one, dates start at the first bucket that has a row. */
  offset?: unknown;
}

/** A row for each bucket of another table's rows. Only the buckets that have rows take memory. */
export class TallyTable extends DerivedTable {
  readonly columns = ['key', 'value'];
  /** The bucket of slot 0. */
  first = 0;
  /** The query that finds the rows that are in no bucket, or have a value that is not in theirs. */
  leftOut?: string;
  private tallies = new Map<number, Tally>();
  private slots = 0;
  private notes: Problem[] = [];
  private dateKeys = false;
  private decimal = '.';

  constructor(
    source: Table,
    readonly buckets: Buckets,
    private readonly how: TallyOptions,
  ) {
    for (const column of [how.key, how.value ?? how.key]) columnIndex(source, column);
    super(source);
  }

  get size(): number {
    return this.slots;
  }

  override get problems(): Problem[] {
    return this.notes;
  }

  /** What the values are, such as "sum of amount". */
  get measure(): string {
    const { aggregate, value } = this.how;
    return aggregate === 'count' || value === undefined
      ? 'count'
      : `${aggregate} of ${this.source.columns[columnIndex(this.source, value)]}`;
  }

  /** The slots that have rows, in order. */
  get occupied(): number[] {
    return Array.from(this.tallies.keys(), (bucket) => bucket - this.first).sort((a, b) => a - b);
  }

  /** Undefined for a slot with no rows. */
  valueAt(slot: number): Cell | undefined {
    const tally = this.tallies.get(this.first + slot);
    return tally && AGGREGATES[this.how.aggregate](tally);
  }

  override chart(): Chart {
    return chartOfSlots(this);
  }

  row(slot: number): Row {
    return rowOf([
      this.buckets.label(this.first + slot),
      this.valueAt(slot) ?? (this.how.aggregate === 'count' ? 0 : null),
    ]);
  }

  /** The query that finds the source's rows in the slots from `from` to before `to`. */
  queryFor(from: number, to: number): string {
    const column = columnInQuery(this.source.columns[columnIndex(this.source, this.how.key)]);
    const edge = (slot: number): string => {
      const key = this.buckets.edge(this.first + slot);
      return this.dateKeys ? this.dateEdge(key) : String(key).replace('.', this.decimal);
    };
    // Slot 0 also holds all that lies below the offset.
    return `${from === 0 && this.first === 0 ? '' : `${column}>=${edge(from)} `}${column}<${edge(to)}`;
  }

  /** Without a zone, a query goes by each date's own clock, as buckets of whole days do. */
  private dateEdge(seconds: number): string {
    const { wholeDays } = this.buckets;
    const text = isoDate(seconds * 1000, wholeDays);
    return wholeDays ? text.replace('Z', '') : text;
  }

  protected clear(): void {
    this.tallies = new Map();
    this.slots = 0;
  }

  protected *derive(): Work {
    const { source, buckets, how } = this;
    const kinds = new ColumnKinds(source);
    const keyColumn = columnIndex(source, how.key);
    const valueColumn = columnIndex(source, how.value ?? how.key);
    const keyKind = yield* scaleProgress(kinds.of(keyColumn), 0, 0);
    const numeric = how.aggregate !== 'count' && how.aggregate !== 'last';
    const valueKind = numeric ? yield* scaleProgress(kinds.of(valueColumn), 0, 0) : undefined;
    const totalRows = yield* scaleProgress(totalRowsIn(source), 0, 0.2);
    const dateKeys = keyKind.kind === 'date' || (buckets.dated && keyKind.kind !== 'number');
    buckets.dated ||= dateKeys;
    // An order of 5 March belongs to that day in whatever zone, but hours are the same everywhere.
    const date = buckets.wholeDays ? keyKind.localDate : keyKind.date;
    const floating = how.offset === undefined && buckets.dated;
    const tallies = new Map<number, Tally>();
    const omitted = { keys: 0, values: 0, empty: 0 };
    let [low, high] = [floating ? Infinity : 0, -Infinity];

    const visit = (row: Row, index: number): void => {
      if (totalRows.skipped.has(index)) return;
      const key = dateKeys ? date(row.cell(keyColumn)) / 1000 : keyKind.number(row.cell(keyColumn));
      const bucket = floating ? buckets.of(key) : Math.max(0, buckets.of(key));
      if (!Number.isSafeInteger(bucket)) {
        omitted.keys++;
        return;
      }
      const known = tallies.get(bucket);
      const tally = known ?? { rows: 0, amounts: new NumberTotals(), last: null };
      if (valueKind) {
        const before = tally.amounts.count;
        const values = filledValues(row.cell(valueColumn));
        for (const value of values) tally.amounts.add(value, valueKind);
        const added = tally.amounts.count - before;
        if (values.length === 0) omitted.empty++;
        else if (added < values.length) omitted.values++;
        if (added === 0) return;
      }
      if (!known) {
        tallies.set(bucket, tally);
        [low, high] = [Math.min(low, bucket), Math.max(high, bucket)];
      }
      tally.rows++;
      if (how.aggregate !== 'last') return;
      const cell = row.cell(valueColumn);
      tally.last = typeof cell === 'string' ? copyText(cell) : cell;
    };
    yield* scaleProgress(source.sweep(visit, { anyOrder: how.aggregate !== 'last' }), 0.2, 1);

    const [key, value] = [keyColumn, valueColumn].map((column) => columnInQuery(source.columns[column]));
    const units = new Set([...tallies.values()].flatMap(({ amounts }) => [...(amounts.units ?? [])]));
    const causes = [
      ...(omitted.keys ? [`${key}="" OR leftout:${key}`] : []),
      ...(omitted.empty ? [`${value}=""`] : []),
      ...(omitted.values ? [`leftout:${value}`] : []),
    ];
    const count = omitted.keys + omitted.values + omitted.empty;
    this.leftOut = count ? causes.join(' OR ') : undefined;
    this.notes = kinds.problems;
    if (count) {
      const cause = `the key or the value is not a ${dateKeys ? 'date or ' : ''}number`;
      this.notes.push({
        code: 'leftOut',
        message: `${count} of the rows ${count === 1 ? 'is' : 'are'} left out: ${cause}.`,
      });
    }
    this.notes.push(...totalRowProblems(totalRows));
    if (units.size > 1)
      this.notes.push({
        code: 'caveat',
        message: `The values are in different units: ${[...units].join(', ')}.`,
      });
    this.dateKeys = dateKeys;
    this.decimal = keyKind.numberStyle.decimal;
    this.tallies = tallies;
    [this.first, this.slots] = tallies.size ? [low, high - low + 1] : [0, 0];
  }
}
