import type { Term } from '../../core/expression/tree';
import { queryError } from '../../core/query/parse';
import { DAY_MS } from '../../core/values/calendar';
import { parsePeriod } from '../../core/values/dates';
import { isRelativePeriod, relativePeriod } from '../../core/values/today';
import { offsetAtMoment, zoneOffset } from '../../core/values/zones';
import type { MailRow } from '../table/row';

type Test = (row: MailRow) => boolean;

/** A term of a list that shows its dates in `timeZone`. */
export interface ZonedTerm extends Term {
  timeZone?: string;
}

interface Period {
  start: number;
  end: number;
}

const HOUR = 3_600_000;
/** Gmail takes seconds since 1970 for a date. */
const SECONDS = /^\d{9,10}$/;

export function machineZone(): string {
  return Intl.DateTimeFormat().resolvedOptions().timeZone || 'UTC';
}

export function todayIn(timeZone: string): number {
  const now = Date.now();
  return Math.floor((now + offsetAtMoment(timeZone, now)) / DAY_MS) * DAY_MS;
}

function periodIn(timeZone: string, { value, position }: Term): Period | undefined {
  const period = isRelativePeriod(value) ? relativePeriod(value, todayIn(timeZone)) : parsePeriod(value);
  if (!period || period.zoned) return period;
  const [start, end] = [period.start, period.end].map((local) => local - zoneOffset(timeZone, local));
  if (Number.isNaN(start))
    throw queryError(
      `The time zone ${timeZone} is not known here`,
      position,
      ' Give the date a time and an offset.',
    );
  return { start, end };
}

function startOf(term: ZonedTerm): number {
  if (SECONDS.test(term.value)) return Number(term.value) * 1000;
  const period = periodIn(term.timeZone ?? machineZone(), term);
  if (!period) throw queryError(`"${term.value}" is not a date such as 2024/03/31`, term.position);
  return period.start;
}

/** The moment that lies so many hours, days, weeks, months or years back. */
function ago({ value, position }: Term): number {
  const [, digits, unit] = /^(\d{1,5})([hdwmy])$/.exec(value.toLowerCase()) ?? [];
  if (!digits) throw queryError(`"${value}" is not an age such as 7d, 6m or 1y`, position);
  const hours = { h: 1, d: 24, w: 7 * 24 }[unit];
  if (hours) return Date.now() - Number(digits) * hours * HOUR;
  const moment = new Date();
  const day = moment.getDate();
  moment.setMonth(moment.getMonth() - Number(digits) * (unit === 'y' ? 12 : 1));
  // A month before 31 March is the end of February.
  if (moment.getDate() !== day) moment.setDate(0);
  return moment.getTime();
}

function between(from: number, to: number): Test {
  return ({ summary: { date } }) => date >= from && date < to;
}

const before = (term: Term): Test => between(-Infinity, startOf(term));
const after = (term: Term): Test => between(startOf(term), Infinity);

export const DATE_TERMS: Record<string, (term: Term) => Test> = {
  before,
  older: before,
  after,
  newer: after,
  older_than: (term) => between(-Infinity, ago(term)),
  newer_than: (term) => between(ago(term), Infinity),
};

/** A term on the `date` column, which a grid shows in UTC. Undefined for what is left to that column's text. */
export function dated(term: ZonedTerm): Test | undefined {
  const { operator, value, regex, timeZone = 'UTC' } = term;
  const period = !regex && (/\d{4}/.test(value) || isRelativePeriod(value)) && periodIn(timeZone, term);
  if (!period) return undefined;
  const { start, end } = period;
  const within = between(start, end);
  const tests: Record<Term['operator'], Test> = {
    ':': within,
    '=': within,
    '!=': (row) => !within(row),
    '<': between(-Infinity, start),
    '<=': between(-Infinity, end),
    '>': between(end, Infinity),
    '>=': between(start, Infinity),
  };
  return tests[operator];
}
