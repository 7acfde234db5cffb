import { parseIsoDate } from './iso-date';

export type DateOrder = 'day' | 'month';

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
const ZONES: Record<string, number> = {
  Z: 0,
  UT: 0,
  UTC: 0,
  GMT: 0,
  EST: -5,
  EDT: -4,
  CST: -6,
  CDT: -5,
  MST: -7,
  MDT: -6,
  PST: -8,
  PDT: -7,
  CET: 1,
  CEST: 2,
};
const LONGEST = 64;

const CLOCK =
  /(?:,?\s+|T)(\d\d?):(\d\d)(?::(\d\d)([.,]\d+)?)?\s*([ap]m)?\s*(?:([A-Z]{1,4})?([-+])(\d\d):?(\d\d)?|([A-Z]{1,4}))?$/i;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+/i;
const YEAR_FIRST = /^(\d{4})(?:-(\d\d)|([-/.])(\d\d?)\3(\d\d?))$/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)$/;
const DAY_NAME_YEAR = /^(?:(\d\d?)(?:st|nd|rd|th|\.)?[-\s/]?)?([a-z]{3,9})\.?,?[-\s/]?(\d{4}|\d\d)$/i;
const NAME_DAY_YEAR = /^([a-z]{3,9})\.?\s(\d\d?)(?:st|nd|rd|th)?,?\s(\d{4})$/i;

function monthNamed(name: string): number {
  const start = name.toLowerCase();
  return MONTHS.findIndex((month) => month.startsWith(start)) + 1;
}

/** Two digits stand for 1950 to 2049. */
function yearOf(digits: string): number {
  const year = Number(digits);
  return digits.length > 2 ? year : year + (year < 50 ? 2000 : 1900);
}

function day(year: number, month: number, date: number): number {
  if (month < 1 || month > 12 || date < 1 || year < 100) return NaN;
  const time = Date.UTC(year, month - 1, date);
  return date > 28 && time >= Date.UTC(year, month, 1) ? NaN : time;
}

function clock(hours: number, minutes: number, seconds: number): number {
  return hours > 24 || minutes > 59 || seconds >= 61
    ? NaN
    : Math.round(((hours * 60 + minutes) * 60 + seconds) * 1000);
}

function calendarDay(text: string, order: DateOrder): number {
  let parts;
  if ((parts = YEAR_FIRST.exec(text))) return day(+parts[1], +(parts[2] ?? parts[4]), +(parts[5] ?? 1));
  if ((parts = YEAR_LAST.exec(text))) {
    const [month, date] = order === 'month' ? [+parts[1], +parts[3]] : [+parts[3], +parts[1]];
    return day(yearOf(parts[4]), month, date);
  }
  if ((parts = NAME_DAY_YEAR.exec(text))) return day(+parts[3], monthNamed(parts[1]), +parts[2]);
  if ((parts = DAY_NAME_YEAR.exec(text)))
    return day(yearOf(parts[3]), monthNamed(parts[2]), +(parts[1] ?? 1));
  return NaN;
}

function parseIn(text: string, order: DateOrder): number {
  const trimmed = text.trim().replace(WEEKDAY, '');
  const time = CLOCK.exec(trimmed);
  if (!time) return calendarDay(trimmed, order);
  const [
    ,
    hours,
    minutes,
    seconds = '0',
    fraction = '',
    half,
    ,
    sign,
    zoneHours,
    zoneMinutes = '0',
    zone = 'Z',
  ] = time;
  const hour = half ? (+hours % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : +hours;
  const offset = sign
    ? (sign === '-' ? -1 : 1) * (+zoneHours + +zoneMinutes / 60)
    : (ZONES[zone.toUpperCase()] ?? NaN);
  return (
    calendarDay(trimmed.slice(0, time.index), order) +
    clock(hour, +minutes, +(seconds + fraction.replace(',', '.'))) -
    offset * 3_600_000
  );
}

/**
 * Milliseconds since 1970, or NaN. A date with no zone is taken as UTC, so that it means the same on
 * every machine. `preferred` settles a date such as 01/02/2024, which can be read both ways.
 */
export function parseDate(text: string, preferred: DateOrder = 'month'): number {
  if (text.length > LONGEST || text.length < 6) return NaN;
  const iso = parseIsoDate(text);
  if (!Number.isNaN(iso)) return iso;
  const time = parseIn(text, preferred);
  return Number.isNaN(time) ? parseIn(text, preferred === 'day' ? 'month' : 'day') : time;
}

/** The orders in which the text is a date. Both are given only where they make two different dates. */
export function dateOrders(text: string): DateOrder[] {
  if (text.length > LONGEST) return [];
  const [dayFirst, monthFirst] = [parseIn(text, 'day'), parseIn(text, 'month')];
  if (dayFirst === monthFirst) return [];
  return [
    ...(Number.isNaN(dayFirst) ? [] : ['day' as const]),
    ...(Number.isNaN(monthFirst) ? [] : ['month' as const]),
  ];
}

/** The stretch of time that a query's `2020`, `2020-03` or `2020-03-05` stands for: from `start` to before `end`. */
export function parsePeriod(text: string, order?: DateOrder): { start: number; end: number } | undefined {
  const parts = /^(\d{4})(?:[-/](\d\d?))?$/.exec(text);
  const start = parts ? day(+parts[1], +(parts[2] ?? 1), 1) : parseDate(text, order);
  if (Number.isNaN(start)) return undefined;
  if (parts) return { start, end: Date.UTC(+parts[1], +(parts[2] ?? 12), 1) };
  const time = CLOCK.exec(text);
  return { start, end: start + (!time ? 86_400_000 : time[4] ? 1 : time[3] ? 1000 : 60_000) };
}
