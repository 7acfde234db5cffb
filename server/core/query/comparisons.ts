import type { NumberTest } from '../chunks/screens';
import type { Operator, Term } from '../expression/tree';
import type { ColumnType } from '../types/column-type';
import { parseTime } from '../values/clock';
import { parsePeriod } from '../values/dates';
import { wholePart } from '../values/decimal';
import { isCode, plainNumber, spellingOf } from '../values/numbers';
import { bareText, equalityKey, foldCase, isBare, naturalForm } from '../values/text';
import { relativePeriod } from '../values/today';
import { queryError } from './parse';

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

/** Gives a number with the sign of a cell's value less the typed one, or NaN. Long integers compare exactly. */
function differenceFrom(typed: string, type: ColumnType): (text: string) => number {
  const decimal = type.typedDecimal(typed) ?? 'NaN';
  const wanted = Number(decimal);
  const rounded = Math.abs(wanted) > Number.MAX_SAFE_INTEGER && Number.isFinite(wanted);
  if (!rounded) return (text) => type.number(text) - wanted;
  const whole = wholePart(decimal);
  return (text) => {
    const difference = type.number(text) - wanted;
    return difference === 0 ? Number(wholePart(type.decimal(text) ?? decimal) - whole) : difference;
  };
}

/** A stretch of dates or times, and the way to read a cell for it. */
export interface TimeRange {
  start: number;
  end: number;
  read: (text: string) => number;
}

/** What a typed date or time stands for. Without a zone, it is compared with each cell's own clock. */
export function timeRangeOf(value: string, type: ColumnType): TimeRange | undefined {
  if (type.onlyText) return undefined;
  if (type.kind === 'time') {
    const clock = parseTime(/^\d\d?$/.test(value) ? `${value}:00` : value);
    return clock && { start: clock.time, end: clock.time + clock.length, read: type.time };
  }
  if (type.kind !== 'date' && (type.facts.onlyNumbers || type.typedDecimal(value) !== undefined))
    return undefined;
  const relative = type.kind === 'date' ? relativePeriod(value) : undefined;
  const period = relative ?? parsePeriod(value, type.dateStyle);
  return period && { ...period, read: period.zoned ? type.date : type.localDate };
}

/** Equality of text. Blanks around a cell count only if the value was written with some. */
function sameText(value: string, matchCase = false): TextTest {
  if (matchCase) {
    const seen = value === value.trim() ? bareText : String;
    return (text) => seen(text).normalize() === value.normalize();
  }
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

export function equals({ value, matchCase }: Term, type?: ColumnType): TextTest {
  const same = sameText(value, matchCase);
  const stretch = type?.measure && timeRangeOf(value, type);
  if (stretch) {
    const { start, end, read } = stretch;
    return (text) => {
      const time = read(text);
      return (time >= start && time < end) || same(text);
    };
  }
  if (type?.kind !== 'number' || isCode(value)) return same;
  const difference = differenceFrom(value, type);
  const unit = spellingOf(value)?.unit;
  const inUnit = (text: string): boolean => !unit || [unit, ''].includes(spellingOf(text)?.unit ?? '');
  const test: TextTest = (text) =>
    same(text) || (difference(text) === 0 && !isCode(bareText(text)) && inUnit(text));
  const { decimal } = type.numberStyle;
  const [meant, spelled] = [Number(type.typedDecimal(value)), plainNumber(equalityKey(value), decimal)];
  test.onNumbers = {
    decimal,
    test: (number) => (number === meant || number === spelled ? undefined : false),
  };
  return test;
}

/** Whether the cells of a column can come before or after this value. */
export function isOrderedBy(value: string, type: ColumnType): boolean {
  if (!type.measure || timeRangeOf(value, type)) return true;
  return type.kind === 'number' && type.typedDecimal(value) !== undefined;
}

/** Text is in its natural order, whatever its case. An empty one is neither before nor after another. */
export function textsInOrder(text: string, operator: OrderOperator, other: string): boolean {
  const key = equalityKey(text);
  return key !== '' && COMPARISONS[operator](naturalForm(key), naturalForm(equalityKey(other)));
}

/** A pattern says itself whether it compares numbers or characters, as Perl's operators do. */
export function comparesAs({ as, operator, value }: Term, type?: ColumnType): TextTest {
  const holds = <T>(a: T, b: T): boolean =>
    isOrder(operator) ? COMPARISONS[operator](a, b) : (a === b) === (operator === '=');
  if (as !== 'number' || !type) return (text) => holds(text.normalize(), value.normalize());
  const difference = differenceFrom(value, type);
  return (text) => holds(difference(text), 0);
}

export function compares({ value, position }: Term, operator: OrderOperator, type: ColumnType): TextTest {
  const compare = COMPARISONS[operator];
  const stretch = timeRangeOf(value, type);
  if (stretch) {
    // "After March" starts when March ends, and "up to March" includes it.
    const { start, end, read } = stretch;
    if (operator === '<' || operator === '>=') return (text) => compare(read(text), start);
    return operator === '>' ? (text) => read(text) >= end : (text) => read(text) < end;
  }
  const isNumber = !type.onlyText && type.typedDecimal(value) !== undefined;
  if (!isOrderedBy(value, type))
    throw queryError(`"${value}" is not a ${type.kind}, which is what the column holds`, position);
  if (isNumber) {
    const difference = differenceFrom(value, type);
    const test: TextTest = (text) => compare(difference(text), 0);
    const wanted = Number(type.typedDecimal(value));
    const bound = {
      limit: wanted,
      side: operator.startsWith('>') ? 1 : -1,
      isIncluded: operator.endsWith('='),
    };
    test.onNumbers = {
      decimal: type.numberStyle.decimal,
      test: (number) => compare(number, wanted),
      // A long whole number is compared by its digits.
      bound: Math.abs(wanted) <= Number.MAX_SAFE_INTEGER ? bound : undefined,
    };
    return test;
  }
  return (text) => textsInOrder(text, operator, value);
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
