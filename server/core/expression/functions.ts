import { TieError } from '../../base/errors';
import { textOf } from '../row';
import { compileExtraction, compileSearch } from '../search';
import { cellOf } from '../shapes/value-table';
import {
  addMonths,
  durationOf,
  isoDate,
  isoOffset,
  monthsBetween,
  UNITS,
  weekdayOf,
} from '../values/calendar';
import { parseTime } from '../values/clock';
import { parseDate, parseLocalDate } from '../values/dates';
import { formatDate } from '../values/format-date';
import { today } from '../values/today';
import { addDecimals, divide, type Exact, numberIn, subtract } from './arithmetic';
import { CellValue, dateValue, isMissingValue } from './cell-value';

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

/** Milliseconds, by the date's own clock if `isLocal`. A number counts seconds since 1970, as in Perl. */
export function time(value: unknown, isLocal = false): number {
  let found = NaN;
  if (value instanceof Date) found = value.getTime();
  else if (value instanceof CellValue) found = value.type[isLocal ? 'localDate' : 'date'](value.text);
  else if (typeof value !== 'number') found = (isLocal ? parseLocalDate : parseDate)(text(value));
  const isSeconds =
    typeof value === 'number' || (value instanceof CellValue && /^\d{9,10}$/.test(value.text));
  if (isSeconds) found = float(value) * 1000;
  if (Number.isNaN(found)) throw new TieError(`"${text(value).slice(0, 40)}" is not a date.`);
  return found;
}

/** The zone of a date whose own clock shows `local`, as ISO 8601 writes it. It is empty for a cell that has none. */
function zoneOf(date: unknown, local: number): string {
  const lacksZone = date instanceof CellValue && date.isDate && !date.type.hasZone(date.text);
  return lacksZone ? '' : isoOffset(Math.round(local - time(date)));
}

/** It goes by the date's own clock. The result has the form of `date`: a Date, seconds, or ISO 8601 text. */
export function dateAdd(unit: unknown, count: unknown, date: unknown): unknown {
  const span = durationOf(float(count), text(unit));
  if (!span) throw new TieError(`dateAdd has no unit "${text(unit)}". It knows ${UNITS.join(', ')}.`);
  if (span.months !== undefined && !Number.isInteger(span.months))
    throw new TieError('dateAdd adds whole months only.');
  const local = time(date, true);
  const sum = span.months === undefined ? local + span.seconds * 1000 : addMonths(local, span.months);
  if (Number.isNaN(new Date(sum).getTime()))
    throw new TieError('The result of dateAdd is past the end of the calendar.');
  if (date instanceof Date) return new Date(sum);
  if (typeof date === 'number') return sum / 1000;
  const written = isoDate(sum, !text(date).includes(':')).replace('Z', () => zoneOf(date, local));
  return date instanceof CellValue ? dateValue(written) : written;
}

/** The whole units that have passed. It is negative if `to` comes first. */
function dateDiff(unit: unknown, from: unknown, to: unknown): number {
  const span = durationOf(1, text(unit));
  if (!span) throw new TieError(`dateDiff has no unit "${text(unit)}". It knows ${UNITS.join(', ')}.`);
  // Days and longer units go by each date's own clock, so a change to summer time loses none.
  const isLocal = span.months !== undefined || span.seconds >= 86_400;
  const [start, end] = [time(from, isLocal), time(to, isLocal)];
  const units =
    span.months === undefined ? (end - start) / 1000 / span.seconds : monthsBetween(start, end) / span.months;
  return Math.trunc(units) + 0;
}

/** The minutes that the clock of a date shows, or those of a time that has no date. */
function clockMinutes(value: unknown): number {
  const alone = parseTime(text(value));
  if (alone) return Math.trunc(alone.time / 60_000);
  const date = new Date(time(value, true));
  return date.getUTCHours() * 60 + date.getUTCMinutes();
}

/** An expression has few patterns, and uses each for every row. */
const MAX_PATTERNS = 64;

function compiledOnce<T>(compile: (source: string) => T): (pattern: unknown) => T {
  const known = new Map<string, T>();
  return (pattern) => {
    const source = text(pattern);
    const compiled = known.get(source) ?? compile(source);
    if (known.size === MAX_PATTERNS) known.clear();
    known.set(source, compiled);
    return compiled;
  };
}

const finderOf = compiledOnce((source) => compileSearch({ text: source, regex: true, matchCase: true }));
const extractionOf = compiledOnce(compileExtraction);

/** Parts count from 0, or from the end if `place` is negative. */
function split(value: unknown, separator: unknown, place: unknown): string | null {
  if (text(separator) === '') throw new TieError('split needs a separator that is not empty.');
  if (!Number.isInteger(float(place))) throw new TieError('split counts its parts in whole numbers, from 0.');
  return text(value).split(text(separator)).at(float(place)) ?? null;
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

/** The values that are not missing, as numbers. */
function filled(values: unknown[]): Exact[] {
  const numbers = values.filter((value) => !isMissingValue(value)).map(number);
  if (numbers.length === 0) throw new TieError('All of the values are empty.');
  return numbers;
}

function mean(numbers: Exact[]): Exact {
  return divide(numbers.reduce(addDecimals), numbers.length);
}

export interface ExpressionFunction {
  /** Its `length` is the number of arguments that it needs. */
  run(...given: unknown[]): unknown;
  /** What it gives. A `part` is text from its first argument, which is still spelled as that is. */
  gives: 'number' | 'text' | 'date' | 'part';
}

function giving(
  gives: ExpressionFunction['gives'],
  runs: Record<string, ExpressionFunction['run']>,
): Record<string, ExpressionFunction> {
  return Object.fromEntries(Object.entries(runs).map(([name, run]) => [name, { run, gives }]));
}

/** Whoever replaces a dot or a comma changes the spelling of a number. */
export function changesSpelling(name: string, further: unknown[]): boolean {
  return name.startsWith('replace') && further.some((part) => /[.,/]/.test(text(part)));
}

/** All that an expression can call. */
export const FUNCTIONS: Record<string, ExpressionFunction> = {
  ...giving('number', {
    abs: (value) => (number(value) < 0 ? subtract(0, number(value)) : number(value)),
    round: rounding((value) => Math.sign(value) * Math.round(Math.abs(value)) + 0),
    floor: rounding(Math.floor),
    ceil: rounding(Math.ceil),
    sqrt: (value) => Math.sqrt(float(value)),
    log: (value) => Math.log(float(value)),
    min: (one, other, ...rest) => [one, other, ...rest].map(number).reduce((a, b) => (b < a ? b : a)),
    max: (one, other, ...rest) => [one, other, ...rest].map(number).reduce((a, b) => (b > a ? b : a)),
    sum: (one, other, ...rest) => filled([one, other, ...rest]).reduce(addDecimals),
    mean: (one, other, ...rest) => mean(filled([one, other, ...rest])),
    number,
    length: (value) => (Array.isArray(value) ? value.length : [...text(value)].length),
    year: (date) => new Date(time(date, true)).getUTCFullYear(),
    month: (date) => new Date(time(date, true)).getUTCMonth() + 1,
    day: (date) => new Date(time(date, true)).getUTCDate(),
    weekday: (date) => weekdayOf(time(date, true)),
    hour: (date) => Math.trunc(clockMinutes(date) / 60),
    minute: (date) => clockMinutes(date) % 60,
    dateDiff,
  }),
  ...giving('part', {
    text,
    upper: (value) => text(value).toUpperCase(),
    lower: (value) => text(value).toLowerCase(),
    trim: (value) => text(value).trim(),
    substring: (value, start, end = null) =>
      [...text(value)].slice(float(start), end === null ? undefined : float(end)).join(''),
    replace: (value, old, replacement) => text(value).split(text(old)).join(text(replacement)),
    replaceMatches: (value, pattern, replacement) =>
      finderOf(pattern).replace(text(value), text(replacement)),
    extract: (value, pattern) => extractionOf(pattern)(text(value)),
    split,
  }),
  ...giving('text', {
    concat: (...parts) => parts.map(text).join(''),
    contains: (value, part) => text(value).includes(text(part)),
    startsWith: (value, part) => text(value).startsWith(text(part)),
    endsWith: (value, part) => text(value).endsWith(text(part)),
    matches: (value, pattern) => finderOf(pattern).test(text(value)),
    formatDate: (date, pattern) => formatDate(time(date, true), text(pattern)),
  }),
  ...giving('date', { dateAdd, today: () => dateValue(isoDate(today(), true)) }),
};
