import { splitClock } from './clock';
import { firstLanguage, isDateWord, monthIn, wordsIn } from './date-words';
import { westernDigits } from './digits';
import { parseIsoDate } from './iso-date';
import { bareText } from './text';
import { looksLikeZone, zoneOffset } from './zones';

/** What comes first in a date such as 01/02/03. */
export type DateOrder = 'day' | 'month' | 'year';

/** How a column writes its dates. */
export interface DateStyle {
  /** It settles a date such as 01/02/2024, which can be read both ways. */
  order: DateOrder;
  /** A date that can only be read in another order is then no date. */
  strict?: boolean;

  /** The language in which the name of a month is looked up first. */
  language?: string;
}

/** A date as it is written. */
export interface Moment {
  /** What the clock showed, in milliseconds since it showed 1970. */
  local: number;
  /** How far that clock is ahead of UTC; undefined if the date does not tell. */
  offset?: number;
  /** The abbreviation of a zone whose offset is not known. */
  unknownZone?: string;
  /** Where the month, day, minute or second that the date stands for ends, on the same clock. */
  end: number;
}

/** A stretch of time, from `start` to before `end`. Unless it is `zoned`, it means the same on any clock. */
export interface Period {
  start: number;
  end: number;
  zoned: boolean;
}

const MONTH_FIRST: DateStyle = { order: 'month' };
const LONGEST = 80;
const DAY = 86_400_000;
/** Further from 1970, which is after the year 2248, a double of milliseconds cannot hold microseconds. */
const MICROSECONDS_END = 2 ** 43;

const YEAR_FIRST = /^(\d{4})(?:([-/]|\.\s?)(\d\d?)\2|\s?[年년]\s?(\d\d?)\s?[月월]\s?)(\d\d?)\s?[.日일]?$/;
const YEAR_LAST = /^(\d\d?)([-/]|\.\s?)(\d\d?)(?:\2|(?<=\.\d\d?)\.\s)(\d{4}|\d\d)\.?$/;
const YEAR_MONTH = /^(\d{4})(?:[-/](\d\d)|\s?[年년]\s?(\d\d?)\s?[月월])$|^(\d\d?)\/((?:19|20)\d\d)$/;
const WEEKDAY = /^([\p{L}\p{M}]+)\.?,?\s+(?=\d)/u;
const NAMED = /^[\p{L}\p{M}\d\s.,/'’-]+$/u;

type Days = { start: number; end: number } | undefined;

/** Two digits stand for 1950 to 2049. */
function yearOf(digits: string): number {
  const year = Number(digits);
  if (digits.length > 2) return year;
  return year + (year < 50 ? 2000 : 1900);
}

/** A day, or with no `date` a whole month. */
function days(year: number, month: number, date?: number): Days {
  if (!(month >= 1 && month <= 12) || date === 0 || year < 100) return undefined;
  const start = Date.UTC(year, month - 1, date ?? 1);
  if (date === undefined) return { start, end: Date.UTC(year, month, 1) };
  return date > 28 && start >= Date.UTC(year, month, 1) ? undefined : { start, end: start + DAY };
}

function inOrder([first, second, last]: string[], order: DateOrder): Days {
  if (order === 'year')
    return last.length > 2 ? undefined : days(yearOf(first), Number(second), Number(last));
  const [month, date] = order === 'month' ? [first, second] : [second, first];
  return days(yearOf(last), Number(month), Number(date));
}

function inFigures(text: string, style: DateStyle): Days {
  const yearLast = YEAR_LAST.exec(text);
  if (yearLast) {
    const figures = [yearLast[1], yearLast[3], yearLast[4]];
    const { order } = style;
    const found = inOrder(figures, order);
    return found || style.strict ? found : inOrder(figures, order === 'day' ? 'month' : 'day');
  }
  const yearFirst = YEAR_FIRST.exec(text);
  if (yearFirst)
    return days(Number(yearFirst[1]), Number(yearFirst[3] ?? yearFirst[4]), Number(yearFirst[5]));
  const month = YEAR_MONTH.exec(text);
  return month ? days(Number(month[1] ?? month[5]), Number(month[2] ?? month[3] ?? month[4])) : undefined;
}

function withName(text: string, { language = 'en' }: DateStyle): Days {
  const figures = text.match(/\d+/g) ?? [];
  const [year, date] = figures[0]?.length === 4 ? figures : figures.toReversed();
  if (figures.length > 2 || !/^(\d\d){1,2}$/.test(year ?? '') || date?.length > 2) return undefined;
  const words = wordsIn(text);
  let month = monthIn(words, language);
  // "Set 12" and "Ago 10" are more likely to be names than months of other languages.
  const clear = date !== undefined || /^(19|20)\d\d$/.test(year) || /\p{L}\.?-\d\d$/u.test(text);
  if (Number.isNaN(month) && clear) month = monthIn(words, firstLanguage(words) ?? language);
  return days(yearOf(year), month, date === undefined ? undefined : Number(date));
}

function calendarDays(text: string, style: DateStyle): Days {
  const plain = inFigures(text, style);
  if (plain || !NAMED.test(text) || !/\p{L}/u.test(text)) return plain;
  const weekday = WEEKDAY.exec(text);
  const afterWeekday = weekday && inFigures(text.slice(weekday[0].length), style);
  if (afterWeekday) return isDateWord(wordsIn(weekday[1])[0]) ? afterWeekday : undefined;
  return withName(text, style);
}

/** Undefined for text that is no date. */
export function momentOf(text: string, style = MONTH_FIRST): Moment | undefined {
  if (text.length > LONGEST || text.length < 6) return undefined;
  // Web servers put the time in brackets.
  const bare = westernDigits(bareText(text)).replace(/^\[(.*)\]$/, '$1');
  const clock = splitClock(bare);
  const day = calendarDays(clock?.rest ?? bare, style);
  if (!day) return undefined;
  if (!clock) return { local: day.start, end: day.end };
  const isPrecise = Math.abs(day.start) < MICROSECONDS_END;
  const local = day.start + (isPrecise ? clock.time : Math.floor(clock.time));
  if (Number.isNaN(local)) return undefined;
  const end = local + (isPrecise ? clock.length : Math.ceil(clock.length));
  if (clock.zone === undefined) return { local, end };
  const offset = zoneOffset(clock.zone, local);
  if (!Number.isNaN(offset)) return { local, end, offset };
  return looksLikeZone(clock.zone) ? { local, end, unknownZone: clock.zone } : undefined;
}

/** Milliseconds since 1970, or NaN. A date with no zone is taken as UTC, so that it means the same on every machine. */
export function parseDate(text: string, style?: DateStyle): number {
  const iso = parseIsoDate(text);
  if (!Number.isNaN(iso)) return iso;
  const moment = momentOf(text, style);
  return moment ? moment.local - (moment.offset ?? 0) : NaN;
}

/** As `parseDate`, but by the date's own clock: 22:30 on 5 March is on 5 March in whatever zone. */
export function parseLocalDate(text: string, style?: DateStyle): number {
  const iso = parseIsoDate(text);
  return Number.isNaN(iso) ? (momentOf(text, style)?.local ?? NaN) : iso;
}

/** The orders in which the text is a date. Both are given only where they make two different dates. */
export function dateOrders(text: string): DateOrder[] {
  if (!/(?<!\d)\d\d?[-/.]\s?\d\d?[-/.]\s?\d\d/.test(text) || /^\d{4}/.test(text)) return [];
  const orders = ['day', 'month'] as const;
  const times = orders.map((order) => parseDate(text, { order, strict: true }));
  return times[0] === times[1] ? [] : orders.filter((_, at) => !Number.isNaN(times[at]));
}

/** The words of a date, without its time and zone. */
export function dateWords(text: string): string[] {
  return wordsIn(splitClock(text)?.rest ?? text);
}

/** The stretch of time that a query's `2020`, `2020-03` or `2020-03-05` stands for. */
export function parsePeriod(text: string, style?: DateStyle): Period | undefined {
  const parts = /^(\d{4})(?:[-/](\d\d?))?$/.exec(text);
  if (parts) {
    const [, year, month] = parts;
    const first = days(Number(year), Number(month ?? 1));
    return first && { start: first.start, end: Date.UTC(Number(year), Number(month ?? 12), 1), zoned: false };
  }
  const moment = momentOf(text, style && { ...style, strict: false });
  if (!moment) return undefined;
  const { local, end, offset } = moment;
  return { start: local - (offset ?? 0), end: end - (offset ?? 0), zoned: offset !== undefined };
}
