import type { Stats } from '../../../shared/grid-requests';
import type { ColumnKind } from '../column-kind';
import { type Cell, copyText } from '../row';
import { DecimalSum } from '../values/decimal';
import { decimalOf, quickNumber, SAFE_DIGITS, spellingOf } from '../values/numbers';
import { bareText } from '../values/text';

/** More different currencies than this need not be named to show that a sum mixes them. */
const MAX_UNITS = 8;

type AmountsState = Pick<NumberTotals, 'count' | 'min' | 'max' | 'units'> & { sum: string };

/** All that `Totals` know, in a form that can be sent to another thread. */
export interface TotalsState {
  amounts: AmountsState;
  period: { min: number; max: number };
  dates?: Stats['dates'];
  count: number;
  leftOut: number;
  expected: boolean;
}

/** The exact sum and the extremes of the numbers that it is given. */
export class NumberTotals {
  count = 0;
  min = Infinity;
  max = -Infinity;
  readonly sum = new DecimalSum();
  /** The currencies that were met. */
  units?: Set<string>;

  /** Adds one value, and says whether it was a number. */
  add(value: string | number, { numberStyle }: ColumnKind): boolean {
    let number = typeof value === 'number' ? value : quickNumber(value, numberStyle);
    let long: string | undefined;
    if (Number.isNaN(number) && typeof value === 'string') {
      const spelling = spellingOf(value);
      const decimal = decimalOf(spelling, numberStyle);
      number = Number(decimal);
      if (decimal && decimal.length > SAFE_DIGITS) long = decimal;
      if (decimal && spelling?.unit) this.meet(spelling.unit);
    }
    if (!Number.isFinite(number)) return false;
    this.addNumber(number, long);
    return true;
  }

  /** `digits` has all of a number that a double cannot hold. */
  addNumber(number: number, digits?: string): void {
    if (digits) this.sum.addDecimal(digits);
    else this.sum.add(number);
    this.count++;
    if (number < this.min) this.min = number;
    if (number > this.max) this.max = number;
  }

  get state(): AmountsState {
    const { count, min, max, units } = this;
    return { count, min, max, units, sum: this.sum.text };
  }

  /** Takes in the numbers of other totals, so many times over. */
  merge({ count, min, max, units, sum }: AmountsState, times: number): void {
    if (count === 0) return;
    this.sum.addDecimal(sum, times);
    this.count += count * times;
    this.min = Math.min(this.min, min);
    this.max = Math.max(this.max, max);
    for (const unit of units ?? []) this.meet(unit);
  }

  private meet(unit: string): void {
    this.units ??= new Set();
    if (this.units.size < MAX_UNITS) this.units.add(unit);
  }
}

export type Figures = Omit<Stats, 'totalRow' | 'totalRows' | 'notes'>;

/** Each of several values counts alone. Those that are blank do not count. */
export function filledValues(cell: Cell): (string | number)[] {
  if (typeof cell === 'number') return [cell];
  const values = Array.isArray(cell) ? cell : [String(cell ?? '')];
  return values.filter((value) => bareText(value) !== '');
}

/** The count, sum and extremes of the cells that it is given, and how many of them it could not read. */
export class Totals {
  readonly amounts = new NumberTotals();
  readonly period = { min: Infinity, max: -Infinity };
  private count = 0;
  private leftOut = 0;
  /** Cells are left out of something only if there is, or should be, a figure. */
  private expected = false;
  private dates?: Figures['dates'];

  add(cell: Cell, kind: ColumnKind): void {
    if (typeof cell === 'string') {
      if (bareText(cell) === '') return;
      if (!this.addValue(cell, kind)) this.leftOut++;
    } else {
      const values = filledValues(cell);
      if (values.length === 0) return;
      if (values.filter((value) => !this.addValue(value, kind)).length) this.leftOut++;
    }
    this.count++;
    this.expected ||= kind.kind !== 'text';
  }

  /** Adds a cell of a column of numbers that has been read already. */
  addNumber(value: number): void {
    this.amounts.addNumber(value);
    this.count++;
    this.expected = true;
  }

  get state(): TotalsState {
    const { period, dates, count, leftOut, expected } = this;
    return { amounts: this.amounts.state, period, dates, count, leftOut, expected };
  }

  /** Takes in the cells of other totals, so many times over. */
  merge(other: TotalsState, times = 1): void {
    this.amounts.merge(other.amounts, times);
    this.count += other.count * times;
    this.leftOut += other.leftOut * times;
    this.expected ||= other.expected;
    if (!other.dates) return;
    const { period } = this;
    this.dates ??= { min: '', max: '' };
    if (other.period.min < period.min) [period.min, this.dates.min] = [other.period.min, other.dates.min];
    if (other.period.max > period.max) [period.max, this.dates.max] = [other.period.max, other.dates.max];
  }

  private addValue(value: string | number, kind: ColumnKind): boolean {
    if (kind.kind !== 'date' && kind.kind !== 'time') return !kind.onlyText && this.amounts.add(value, kind);
    const time = kind[kind.kind](value);
    if (Number.isNaN(time)) return false;
    const { period } = this;
    this.dates ??= { min: '', max: '' };
    if (time < period.min) [period.min, this.dates.min] = [time, copyText(String(value))];
    if (time > period.max) [period.max, this.dates.max] = [time, copyText(String(value))];
    return true;
  }

  private get numbers(): Figures['numbers'] {
    const { count, min, max } = this.amounts;
    if (count === 0) return undefined;
    const { value: sum, text } = this.amounts.sum;
    const exactSum = text.replace(/^[-0.]+|\./g, '').length > SAFE_DIGITS ? text : undefined;
    return { count, sum, mean: sum / count, min, max, exactSum };
  }

  get figures(): Figures {
    const { count, numbers, dates } = this;
    const units = [...(this.amounts.units ?? [])];
    const leftOut = this.leftOut > 0 && (this.expected || numbers) ? this.leftOut : undefined;
    return { count, numbers, dates, leftOut, units: units.length > 1 ? units : undefined };
  }
}

/** Whether figures over a column leave this cell out, or one of its values. */
export function isLeftOut(cell: Cell, kind: ColumnKind): boolean {
  const read = kind.measure ?? kind.number;
  return filledValues(cell).some((value) => kind.onlyText || !Number.isFinite(read(value)));
}
