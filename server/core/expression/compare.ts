/** How an expression compares two values. */
import { isoDate } from '../values/calendar';
import { type Exact, numberIn } from './arithmetic';
import { type CellDate, CellValue } from './cell-value';
import { text } from './functions';

type Pair = [Exact, Exact] | [string, string];

function dateIn(value: unknown): CellDate | undefined {
  return value instanceof CellValue ? value.date : undefined;
}

/** A date beside a text. Where the text is no whole date, such as "2024", the date is spelled as ISO 8601 has it. */
function besideText(date: CellDate, other: string): Pair {
  const local = date.readLocal(other);
  return Number.isNaN(local) ? [isoDate(date.local, true), other] : [date.local, local];
}

/** Cells are text, so two values are taken as numbers or as dates wherever they read as such. */
function comparable(a: unknown, b: unknown): Pair {
  const [x, y] = [numberIn(a), numberIn(b)];
  if (x !== undefined && y !== undefined) return [x, y];
  const [first, second] = [dateIn(a), dateIn(b)];
  if (first && second) return [first.instant, second.instant];
  if (first) return besideText(first, text(b));
  if (second) return besideText(second, text(a)).reverse() as Pair;
  return [text(a), text(b)];
}

export function isEqual(a: unknown, b: unknown): boolean {
  const [x, y] = comparable(a, b);
  return typeof x === 'string' && typeof y === 'string' ? x.normalize() === y.normalize() : x <= y && x >= y;
}

/** Text that is no number is neither above nor below one. */
function isNumberBesideText(a: unknown, b: unknown): boolean {
  return typeof a === 'number' && numberIn(b) === undefined;
}

export function ordering(holds: <T>(a: T, b: T) => boolean): (a: unknown, b: unknown) => boolean {
  return (a, b) => {
    if (isNumberBesideText(a, b) || isNumberBesideText(b, a)) return false;
    const [x, y] = comparable(a, b);
    return holds(x, y);
  };
}
