import { stretch, type Work } from '../../base/work';
import { ColumnKinds } from '../../core/column-kind';
import { columnIndex } from '../../core/columns';
import { DerivedTable } from '../../core/derived-table';
import { columnInQuery } from '../../core/query/parse';
import { type Cell, copyText, type Problem, type Row, rowOf, type Table } from '../../core/table';
import { isoDate } from '../../core/values/calendar';
import type { Buckets } from './buckets';

interface Tally {
  count: number;
  sum: number;
  /** What rounding took from `sum`, so that a million prices add up to the cent. */
  lost: number;
  min: number;
  max: number;
  last: Cell;
}

const total = ({ sum, lost }: Tally): number =>
  Number.isInteger(sum + lost) ? sum + lost : Number((sum + lost).toPrecision(15));

const AGGREGATES = {
  count: ({ count }) => count,
  sum: total,
  mean: (tally) => total(tally) / tally.count,
  min: ({ min }) => min,
  max: ({ max }) => max,
  last: ({ last }) => last,
} satisfies Record<string, (tally: Tally) => Cell>;

export const AGGREGATE_NAMES = Object.keys(AGGREGATES) as (keyof typeof AGGREGATES)[];

export interface Tallying {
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
  private tallies = new Map<number, Tally>();
  private slots = 0;
  private notes: string[] = [];
  private dateKeys = false;

  constructor(
    source: Table,
    readonly buckets: Buckets,
    private readonly how: Tallying,
  ) {
    for (const column of [how.key, how.value ?? how.key]) columnIndex(source, column);
    super(source);
  }

  get size(): number {
    return this.slots;
  }

  override get problems(): Problem[] {
    return this.notes.map((message) => ({ message }));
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
      return this.dateKeys ? isoDate(key * 1000, true) : String(key);
    };
    // Slot 0 also holds all that lies below the offset.
    return `${from === 0 && this.first === 0 ? '' : `${column}>=${edge(from)} `}${column}<${edge(to)}`;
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
    const keyKind = yield* stretch(kinds.of(keyColumn), 0, 0);
    const numeric = how.aggregate !== 'count' && how.aggregate !== 'last';
    const valueKind = numeric ? yield* stretch(kinds.of(valueColumn), 0, 0) : undefined;
    const dateKeys = (this.dateKeys =
      keyKind.kind === 'date' || (buckets.dated && keyKind.kind !== 'number'));
    buckets.dated ||= dateKeys;
    const floating = how.offset === undefined && buckets.dated;
    const tallies = new Map<number, Tally>();
    let [low, high, skipped] = [floating ? Infinity : 0, -Infinity, 0];

    const visit = (row: Row): void => {
      const key = dateKeys ? keyKind.date(row.cell(keyColumn)) / 1000 : keyKind.number(row.cell(keyColumn));
      const value = valueKind ? valueKind.number(row.cell(valueColumn)) : 0;
      const bucket = floating ? buckets.of(key) : Math.max(0, buckets.of(key));
      if (!Number.isSafeInteger(bucket) || Number.isNaN(value)) return void skipped++;
      let tally = tallies.get(bucket);
      if (!tally) {
        tallies.set(bucket, (tally = { count: 0, sum: 0, lost: 0, min: value, max: value, last: null }));
        [low, high] = [Math.min(low, bucket), Math.max(high, bucket)];
      }
      add(tally, value);
      if (how.aggregate !== 'last') return;
      const cell = row.cell(valueColumn);
      tally.last = typeof cell === 'string' ? copyText(cell) : cell;
    };
    yield* source.sweep(visit, { anyOrder: how.aggregate !== 'last' });

    const unread = `${skipped} of the rows ${skipped === 1 ? 'is' : 'are'} left out: the key or the value is not a ${dateKeys ? 'date or ' : ''}number.`;
    this.notes = [...kinds.notes, ...(skipped ? [unread] : [])];
    this.tallies = tallies;
    [this.first, this.slots] = tallies.size ? [low, high - low + 1] : [0, 0];
  }
}

function add(tally: Tally, value: number): void {
  const sum = tally.sum + value;
  tally.lost += Math.abs(tally.sum) >= Math.abs(value) ? tally.sum - sum + value : value - sum + tally.sum;
  tally.sum = sum;
  tally.count++;
  if (value < tally.min) tally.min = value;
  if (value > tally.max) tally.max = value;
}
