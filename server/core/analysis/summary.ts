import { stretch, type Work } from '../../base/work';
import type { ColumnKind } from '../column-kind';
import { compileQuery } from '../query/compile';
import { parseQuery } from '../query/parse';
import { type Cell, type Row, type Table, textOf } from '../table';
import { checkIndexes, knownRows, sweepRanges } from './ranges';
import { kindsOf, type Stats, Totals } from './stats';
import { Tally, type ValueCounts } from './tally';

export interface Histogram {
  from: number;
  step: number;
  counts: number[];
}

export interface ColumnSummary extends Stats, ValueCounts {
  kind: ColumnKind['kind'];
  note?: string;
  rows: number;
  empty: number;
  histogram?: Histogram;
}

const TOP_VALUES = 10;
const BARS = 20;
/** A day, an hour and a minute. */
const TIME_UNITS = [86_400_000, 3_600_000, 60_000];

function everyRow(table: Table, visit: (row: Row) => void): Work {
  return sweepRanges(table, knownRows(table), visit, true);
}

/** Each of several values counts alone, and an absent one as empty, just as in a query. */
function eachValue(cell: Cell, visit: (text: string) => void): void {
  if (Array.isArray(cell) && cell.length) new Set(cell).forEach((value) => visit(value));
  else visit(textOf(cell));
}

/** Counts a column's values, ignoring case, in the rows that `query` keeps. */
export function* countValues(
  table: Table,
  column: number,
  { query = '', contains = '', limit = 500 }: { query?: string; contains?: string; limit?: number },
): Work<ValueCounts> {
  checkIndexes(table, 'column', [column]);
  const kinds = kindsOf(table);
  const keeps = yield* compileQuery(parseQuery(query), kinds);
  const wanted = contains.toLowerCase();
  const tally = new Tally((value) => value.toLowerCase());
  const pass = (count: (text: string) => void): Work => {
    const visit = wanted ? (text: string) => text.toLowerCase().includes(wanted) && count(text) : count;
    return everyRow(table, (row) => keeps(row) && eachValue(row.cell(column), visit));
  };
  yield* pass((text) => tally.add(text));
  if (tally.overflowed) yield* pass(tally.recount());
  return tally.commonest(limit);
}

/** Empty bars that cover the range. Their edges are round numbers of `unit`, which no bar is narrower than. */
function barsOver({ min, max }: { min: number; max: number }, unit: number): Histogram | undefined {
  if (!Number.isFinite(max - min)) return undefined;
  const rough = Math.max((max - min) / BARS, unit) || 1;
  const power = (unit || 1) * 10 ** Math.floor(Math.log10(rough / (unit || 1)));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const from = Math.floor(min / step) * step;
  return { from, step, counts: Array<number>(Math.max(0, Math.floor((max - from) / step)) + 1).fill(0) };
}

export function* summarize(table: Table, column: number): Work<ColumnSummary> {
  checkIndexes(table, 'column', [column]);
  const kind = yield* kindsOf(table).of(column);
  const totals = new Totals();
  const tally = new Tally();
  const lengths = { min: Infinity, max: -Infinity };
  const measure = { number: kind.number, date: kind.date, text: undefined, empty: undefined }[kind.kind];
  let rows = 0;
  let whole = true;
  const add = (text: string): unknown => text && tally.add(text);
  const first = everyRow(table, (row) => {
    const cell = row.cell(column);
    const { length } = textOf(cell);
    rows++;
    if (!length) return;
    totals.add(cell, kind);
    eachValue(cell, add);
    if (whole && kind.kind === 'number' && kind.number(cell) % 1) whole = false;
    lengths.min = Math.min(lengths.min, length);
    lengths.max = Math.max(lengths.max, length);
  });
  yield* stretch(first, 0, 0.6);

  const { period, range } = totals;
  const histogram =
    kind.kind === 'date'
      ? barsOver(period, TIME_UNITS.find((unit) => period.max - period.min >= unit * 3) ?? 1000)
      : barsOver(measure ? range : lengths, Number(whole));
  const recount = tally.overflowed ? tally.recount() : undefined;
  const second = everyRow(table, (row) => {
    const cell = row.cell(column);
    if (recount) eachValue(cell, recount);
    const value = measure ? measure(cell) : textOf(cell).length || NaN;
    if (!histogram || !Number.isFinite(value)) return;
    const { from, step, counts } = histogram;
    // The nudge keeps 0.3 in the bar that starts at 0.3, whatever the division rounds to.
    counts[Math.max(0, Math.min(counts.length - 1, Math.floor((value - from) / step + 1e-9)))]++;
  });
  if (histogram || recount) yield* stretch(second, 0.6, 1);

  const { count, numbers, dates } = totals.stats;
  const counts = tally.commonest(TOP_VALUES);
  const figures = { count, numbers: kind.kind === 'number' ? numbers : undefined, dates };
  return { kind: kind.kind, note: kind.note, rows, empty: rows - count, ...figures, ...counts, histogram };
}
