import { TieError } from '../../base/errors';
import { textOf } from '../row';
import { compileSearch } from '../search';
import { cellOf } from '../shapes/value-table';
import { addMonths, isoDate, durationOf, UNITS } from '../values/calendar';
import { parseDate, parseLocalDate } from '../values/dates';
import { addDecimals, divide, type Exact, numberIn, subtract } from './arithmetic';
import { CellValue } from './cell-value';

export const text = (value: unknown): string =>
  value instanceof CellValue ? value.text : textOf(cellOf(value));

export function number(value: unknown): Exact {
  const found = typeof value === 'boolean' ? Number(value) : numberIn(value);
  if (found !== undefined) return found;
  throw new TieError(
    text(value) === '' ? 'An empty value is not a number.' : `"${text(value).slice(0, 40)}" is not a number.`,
  );
}

const float = (value: unknown): number => Number(number(value));

/** Milliseconds. A number counts seconds since 1970, as in Perl. */
function time(value: unknown, parse = parseDate): number {
  if (value instanceof CellValue && value.date)
    return parse === parseDate ? value.date.instant : value.date.local;
  let found: number;
  if (value instanceof Date) found = value.getTime();
  else found = typeof value === 'number' ? value * 1000 : parse(text(value));
  if (Number.isNaN(found)) throw new TieError(`"${text(value).slice(0, 40)}" is not a date.`);
  return found;
}

/** The result has the form of `date`: a Date, seconds, or ISO 8601 text. */
function dateAdd(unit: unknown, count: unknown, date: unknown): unknown {
  const span = durationOf(float(count), text(unit));
  if (!span) throw new TieError(`dateAdd has no unit "${text(unit)}". It knows ${UNITS.join(', ')}.`);
  if (span.months !== undefined && !Number.isInteger(span.months))
    throw new TieError('dateAdd adds whole months only.');
  const sum =
    span.months === undefined ? time(date) + span.seconds * 1000 : addMonths(time(date), span.months);
  if (Number.isNaN(new Date(sum).getTime()))
    throw new TieError('The result of dateAdd is past the end of the calendar.');
  if (date instanceof Date) return new Date(sum);
  return typeof date === 'number' ? sum / 1000 : isoDate(sum, !text(date).includes(':'));
}

function rounding(round: (value: number) => number) {
  return (value: unknown, digits: unknown = 0): Exact => {
    const given = number(value);
    const scale = 10 ** float(digits);
    // 1.005 * 100 is a hair below 100.5.
    return typeof given === 'bigint' || (scale >= 1 && Number.isInteger(given))
      ? given
      : round(Number((given * scale).toPrecision(15))) / scale;
  };
}

/** The values that are not empty, as numbers. */
function filled(values: unknown[]): Exact[] {
  const numbers = values.filter((value) => text(value) !== '').map(number);
  if (numbers.length === 0) throw new TieError('All of the values are empty.');
  return numbers;
}

function mean(numbers: Exact[]): Exact {
  return divide(numbers.reduce(addDecimals), numbers.length);
}

/** All that an expression can call. A function's `length` is the number of arguments that it needs. */
export const FUNCTIONS: Record<string, (...given: unknown[]) => unknown> = {
  abs: (value) => (number(value) < 0 ? subtract(0, number(value)) : number(value)),
  round: rounding((value) => Math.sign(value) * Math.round(Math.abs(value)) + 0),
  floor: rounding(Math.floor),
  ceil: rounding(Math.ceil),
  sqrt: (value) => Math.sqrt(float(value)),
  log: (value) => Math.log(float(value)),
  min: (first, ...rest) => [first, ...rest].map(number).reduce((a, b) => (b < a ? b : a)),
  max: (first, ...rest) => [first, ...rest].map(number).reduce((a, b) => (b > a ? b : a)),
  sum: (first, ...rest) => filled([first, ...rest]).reduce(addDecimals),
  mean: (first, ...rest) => mean(filled([first, ...rest])),
  number,
  text,
  concat: (...parts) => parts.map(text).join(''),
  length: (value) => (Array.isArray(value) ? value.length : [...text(value)].length),
  upper: (value) => text(value).toUpperCase(),
  lower: (value) => text(value).toLowerCase(),
  trim: (value) => text(value).trim(),
  substring: (value, start, end = null) =>
    [...text(value)].slice(float(start), end === null ? undefined : float(end)).join(''),
  replace: (value, old, replacement) => text(value).split(text(old)).join(text(replacement)),
  contains: (value, part) => text(value).includes(text(part)),
  startsWith: (value, part) => text(value).startsWith(text(part)),
  endsWith: (value, part) => text(value).endsWith(text(part)),
  matches: (value, pattern) =>
    compileSearch({ text: text(pattern), regex: true, matchCase: true }).test(text(value)),
  dateAdd,
  year: (date) => new Date(time(date, parseLocalDate)).getUTCFullYear(),
  month: (date) => new Date(time(date, parseLocalDate)).getUTCMonth() + 1,
  day: (date) => new Date(time(date, parseLocalDate)).getUTCDate(),
};
