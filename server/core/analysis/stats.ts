import type { Work } from '../../base/work';
import { type ColumnKind, ColumnKinds } from '../column-kind';
import { type Cell, copyText, type Table, textOf } from '../table';
import { checkIndexes, type RowRange, sweepRanges } from './ranges';

export interface Stats {
  count: number;
  numbers?: { count: number; sum: number; mean: number; min: number; max: number };
  dates?: { min: string; max: string };
}

const remembered = new WeakMap<Table, { revision: number; kinds: ColumnKinds }>();

/** The kinds of a table's columns, kept until it changes. A view's are decided by all the rows beneath it. */
export function kindsOf(view: Table): ColumnKinds {
  const { base, columns } = view;
  const alike =
    columns.length === base.columns.length && columns.every((name, at) => name === base.columns[at]);
  const table = alike ? base : view;
  if (remembered.get(table)?.revision !== table.revision)
    remembered.set(table, { revision: table.revision, kinds: new ColumnKinds(table) });
  return remembered.get(table)!.kinds;
}

/** The count, sum and extremes of the cells that it is given. */
export class Totals {
  private count = 0;
  private numbers = 0;
  private sum = 0;
  /** What rounding has taken from `sum` (Neumaier), so that millions of prices still add up to the cent. */
  private lost = 0;
  readonly range = { min: Infinity, max: -Infinity };
  readonly period = { min: Infinity, max: -Infinity };
  private dates?: Stats['dates'];

  add(cell: Cell, kind: ColumnKind): void {
    const text = textOf(cell);
    if (text === '') return;
    this.count++;
    if (kind.kind === 'date') return this.addDate(kind.date(cell), text);
    const number = kind.number(cell);
    if (!Number.isFinite(number)) return;
    const { sum, range } = this;
    this.numbers++;
    this.sum += number;
    this.lost += Math.abs(sum) >= Math.abs(number) ? sum - this.sum + number : number - this.sum + sum;
    if (number < range.min) range.min = number;
    if (number > range.max) range.max = number;
  }

  private addDate(time: number, text: string): void {
    if (Number.isNaN(time)) return;
    const dates = (this.dates ??= { min: '', max: '' });
    if (time < this.period.min) [this.period.min, dates.min] = [time, copyText(text)];
    if (time > this.period.max) [this.period.max, dates.max] = [time, copyText(text)];
  }

  get stats(): Stats {
    const { count, numbers, dates } = this;
    const sum = this.sum + this.lost;
    return {
      count,
      numbers: numbers ? { count: numbers, sum, mean: sum / numbers, ...this.range } : undefined,
      dates,
    };
  }
}

export function* statsOf(table: Table, areas: (RowRange & { columns: number[] })[]): Work<Stats> {
  const known = kindsOf(table);
  const kinds: ColumnKind[] = [];
  for (const { columns } of areas) {
    checkIndexes(table, 'column', columns);
    for (const column of columns) kinds[column] ??= yield* known.of(column);
  }
  const totals = new Totals();
  yield* sweepRanges(
    table,
    areas,
    (row, _index, area) => area?.columns.forEach((column) => totals.add(row.cell(column), kinds[column])),
    true,
  );
  return totals.stats;
}
