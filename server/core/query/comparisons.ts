import type { NumberTest } from '../chunks/screens';
import type { ColumnKind } from '../column-kind';
import { parseTime } from '../values/clock';
import { parsePeriod } from '../values/dates';
import { wholePart } from '../values/decimal';
import { plainNumber, spellingOf } from '../values/numbers';
import { bareText, equalityKey, foldCase, isBare, naturalForm } from '../values/text';
import { type Operator, queryError, type Term } from './parse';

/** `onNumbers` gives the same answers for cells that are plain numbers, without their text. */
export type TextTest = ((text: string) => boolean) & { onNumbers?: NumberTest };

export type OrderOperator = Exclude<Operator, ':' | '=' | '!='>;

export const COMPARISONS: Record<OrderOperator, <T>(a: T, b: T) => boolean> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

export function isOrder(operator: Operator): operator is OrderOperator {
  return operator in COMPARISONS;
}

/** Digits that are a code rather than an amount: with a leading zero, or more of them than a double holds. */
export function isCode(text: string): boolean {
  return /^0\d+(?![\d.,])|(?<![.,\d])\d{16}/.test(text);
}

/** Gives a number with the sign of a cell's value less the typed one, or NaN. Long integers compare exactly. */
export function differenceFrom(typed: string, kind: ColumnKind): (text: string) => number {
  const decimal = kind.typedDecimal(typed) ?? 'NaN';
  const wanted = Number(decimal);
  const rounded = Math.abs(wanted) > Number.MAX_SAFE_INTEGER && Number.isFinite(wanted);
  if (!rounded) return (text) => kind.number(text) - wanted;
  const whole = wholePart(decimal);
  return (text) => {
    const difference = kind.number(text) - wanted;
    return difference === 0 ? Number(wholePart(kind.decimal(text) ?? decimal) - whole) : difference;
  };
}

/** A stretch of dates or times, and the way to read a cell for it. */
export interface TimeRange {
  start: number;
  end: number;
  read: (text: string) => number;
}

/** What a typed date or time stands for. Without a zone, it is compared with each cell's own clock. */
export function timeRangeOf(value: string, kind: ColumnKind): TimeRange | undefined {
  if (kind.onlyText) return undefined;
  if (kind.kind === 'time') {
    const clock = parseTime(/^\d\d?$/.test(value) ? `${value}:00` : value);
    return clock && { start: clock.time, end: clock.time + clock.length, read: kind.time };
  }
  if (kind.kind !== 'date' && (kind.onlyNumbers || kind.typedDecimal(value) !== undefined)) return undefined;
  const period = parsePeriod(value, { ...kind.dateStyle, bySource: undefined });
  return period && { ...period, read: period.zoned ? kind.date : kind.localDate };
}

/** Equality of text. Blanks around a cell count only if the value was written with some. */
export function sameText(value: string): TextTest {
  if (value.trim() !== '' && value !== value.trim()) {
    const padded = foldCase(value);
    return (text) => foldCase(text) === padded;
  }
  const key = equalityKey(value);
  // Most cells differ in their first letter, and need not be folded to show it.
  const initial = key.normalize('NFD').charCodeAt(0) | 32;
  return (text) => {
    if (isBare(text) && (text.charCodeAt(0) | 32) !== initial) return false;
    return text === value || equalityKey(text) === key;
  };
}

export function equals(value: string, kind?: ColumnKind): TextTest {
  const same = sameText(value);
  const stretch = kind?.measure && timeRangeOf(value, kind);
  if (stretch) {
    const { start, end, read } = stretch;
    return (text) => {
      const time = read(text);
      return (time >= start && time < end) || same(text);
    };
  }
  if (kind?.kind !== 'number' || isCode(value)) return same;
  const difference = differenceFrom(value, kind);
  const unit = spellingOf(value)?.unit;
  const inUnit = (text: string): boolean => !unit || [unit, ''].includes(spellingOf(text)?.unit ?? '');
  const test: TextTest = (text) =>
    same(text) || (difference(text) === 0 && !isCode(bareText(text)) && inUnit(text));
  const { decimal } = kind.numberStyle;
  const [meant, spelled] = [Number(kind.typedDecimal(value)), plainNumber(equalityKey(value), decimal)];
  test.onNumbers = {
    decimal,
    test: (number) => (number === meant || number === spelled ? undefined : false),
  };
  return test;
}

export function compares({ value, position }: Term, operator: OrderOperator, kind: ColumnKind): TextTest {
  const compare = COMPARISONS[operator];
  const stretch = timeRangeOf(value, kind);
  if (stretch) {
    // "After March" starts when March ends, and "up to March" includes it.
    const edge = operator === '<' || operator === '>=' ? stretch.start : stretch.end - 1;
    return (text) => compare(stretch.read(text), edge);
  }
  const isNumber = !kind.onlyText && kind.typedDecimal(value) !== undefined;
  if (kind.measure && !(kind.kind === 'number' && isNumber))
    throw queryError(`"${value}" is not a ${kind.kind}, which is what the column holds`, position);
  if (isNumber) {
    const difference = differenceFrom(value, kind);
    const test: TextTest = (text) => compare(difference(text), 0);
    const wanted = Number(kind.typedDecimal(value));
    test.onNumbers = { decimal: kind.numberStyle.decimal, test: (number) => compare(number, wanted) };
    return test;
  }
  const wanted = naturalForm(equalityKey(value));
  return (text) => {
    const key = equalityKey(text);
    return key !== '' && compare(naturalForm(key), wanted);
  };
}

/** `*` stands for any text. Unless `whole`, the pattern may lie anywhere in a cell. */
export function fitsWildcard(pattern: string, whole: boolean): TextTest {
  const [first, ...rest] = foldCase(whole ? pattern : `*${pattern}*`).split('*');
  const last = rest.pop() ?? '';
  return (text) => {
    const key = equalityKey(text);
    if (!key.startsWith(first) || key === '') return false;
    let at = first.length;
    for (const part of rest) {
      at = key.indexOf(part, at);
      if (at < 0) return false;
      at += part.length;
    }
    return key.length - last.length >= at && key.endsWith(last);
  };
}
