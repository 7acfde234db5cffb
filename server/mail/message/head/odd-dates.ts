/** Dates that devices and shop software write: in their country's way, or from a clock that was never set. */
import { firstLanguage, monthIn, wordsIn } from '../../../core/values/date-words';
import { parseMailDate } from './dates';

const DAY_MS = 86_400_000;
/** Mail is seldom on its way for longer. */
const DELAY_MS = 5 * DAY_MS;
/** Clocks that were never set start in 1970 or 1980, or at this moment. */
const MILLENNIUM = Date.UTC(2000, 0);
const EARLIEST = Date.UTC(1981, 0);
/** No date is this long. */
const LONGEST = 100;

const DAY_AND_MONTH = /(?<![\d:])(\d\d?)([./-]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?![\d:])(.*)/;
const YEAR_FIRST = /(\d{4}) ?[./年년-] ?(\d\d?) ?[./月월-] ?(\d\d?)(?!\d)[.日일]?(.*)/;
const NAMED_MONTH = /(?<![\d:])(\d\d?)[.\s-]*([\p{L}\p{M}][\p{L}\p{M}. ]{1,20}?)[\s,-]*(\d{4})(?!\d)(.*)/u;

/** Whether a time that a message states can be taken without a look at its other dates. */
export function isPlausible(time: number): boolean {
  const isUnsetClock = time < EARLIEST || (time > MILLENNIUM - DAY_MS && time < MILLENNIUM + 31 * DAY_MS);
  return time < Date.now() + DELAY_MS && !isUnsetClock;
}

/** `rest` holds the time of day and the zone, if there are any. */
function timeOn(year: string, month: number | string, day: string, rest: string): number {
  const fullYear = year.length === 2 ? `${Number(year) < 70 ? 20 : 19}${year}` : year;
  const date = [fullYear, month, day].map((part) => String(part).padStart(2, '0')).join('-');
  return parseMailDate(`${date} ${/\d\d?[:.]\d\d.*/.exec(rest)?.[0] ?? ''}`);
}

/** Each time that the text may stand for, the more usual first. */
function readingsOf(text: string): number[] {
  const usual = parseMailDate(text);
  if (!Number.isNaN(usual) || text.length > LONGEST) return [usual];
  if (/^\d{10}$/.test(text)) return [Number(text) * 1000];
  const yearFirst = YEAR_FIRST.exec(text);
  if (yearFirst) return [timeOn(yearFirst[1], yearFirst[2], yearFirst[3], yearFirst[4])];
  const numeric = DAY_AND_MONTH.exec(text);
  if (numeric) {
    const [, first, separator, second, year, rest] = numeric;
    const both = [timeOn(year, second, first, rest), timeOn(year, first, second, rest)];
    // Dots are never American, and a twelve-hour clock mostly is.
    if (separator === '.') return both.slice(0, 1);
    return /\d ?[ap]m\b/i.test(rest) ? both.reverse() : both;
  }
  const named = NAMED_MONTH.exec(text);
  const words = wordsIn(named?.[2] ?? '');
  const language = named ? firstLanguage(words) : undefined;
  return named && language ? [timeOn(named[3], monthIn(words, language), named[1], named[4])] : [];
}

/**
 * When a message was written, from the body of its Date field, the time of its Received field and that of its
 * separator, which may only tell when the mailbox was exported. Each time is NaN where there is none.
 */
export function likeliestTime(stated: string, received: number, filed: number): number {
  const readings = readingsOf(stated).filter((time) => !Number.isNaN(time));
  const isNear = (time: number): boolean =>
    [received, filed].some((other) => Math.abs(time - other) < DELAY_MS);
  const plausible = readings.filter(isPlausible);
  const confirmed = readings.find((time) => time >= EARLIEST && isNear(time));
  if (confirmed !== undefined) return confirmed;
  if (plausible.length === 1 || (plausible.length > 1 && Number.isNaN(received))) return plausible[0];
  if (!Number.isNaN(received)) return received;
  // A separator is no witness against a date that is merely unusual.
  const possible = readings.find((time) => time >= Date.UTC(1971, 0) && time < Date.now());
  return possible ?? [filed, ...readings].find(isPlausible) ?? readings.at(0) ?? filed;
}
