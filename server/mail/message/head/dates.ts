import { stripComments } from './tokens';

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];

/** Hours east of Greenwich. RFC 5322 has any other name count as UTC. */
const ZONES = new Map(
  Object.entries({
    ...{ EST: -5, EDT: -4, CST: -6, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7, HST: -10 },
    ...{ BST: 1, CET: 1, MET: 1, MEZ: 1, CEST: 2, MEST: 2, MESZ: 2, EET: 2, EEST: 3 },
    ...{ JST: 9, KST: 9, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13 },
  }),
);

const TIME = String.raw`(?<hour>\d\d?)[:.](?<minute>\d\d?)(?:[:.](?<second>\d\d?)(?:\.\d+)?)?(?: ?(?<half>[ap])m\b)?`;
const MONTH = '(?<month>[a-z]{3})[a-z]{0,6}\\.?';
const FORMS = [
  // RFC 5322, then the C library's as in separators, then ISO 8601 and the American way.
  String.raw`(?<![\d:])(?<day>\d\d?)[ -]${MONTH}[ -](?<year>\d{2,4})(?![\d:])(?:,? ${TIME}(?<zone>.*))?`,
  String.raw`\b${MONTH} (?<day>\d\d?) ${TIME}(?<zone>.{0,20}?) (?<year>\d{4})\b(?<late>.*)`,
  String.raw`(?<year>\d{4})[-/](?<month>\d\d)[-/](?<day>\d\d)(?:[t ]${TIME}(?<zone>.*))?`,
  String.raw`\b${MONTH} (?<day>\d\d?),? (?<year>\d{4})(?:,? (?:at )?${TIME}(?<zone>.*))?`,
].map((form) => new RegExp(form, 'i'));

/** No date is this long, comments and all. */
const LONGEST = 300;

/** In minutes. */
function offsetOf(zone: string): number {
  const digits = /([+-])(\d\d?):?(\d\d)?\b/.exec(zone);
  if (digits) return (digits[1] === '-' ? -1 : 1) * (Number(digits[2]) * 60 + Number(digits[3] ?? 0));
  const hours = ZONES.get(/[a-z]+/i.exec(zone)?.[0].toUpperCase() ?? '') ?? 0;
  return (hours + Number(/ DST\b/.test(zone))) * 60;
}

function timeOf(parts: Record<string, string | undefined>): number {
  const { month: name = '', year: digits = '', half } = parts;
  const month = name < 'A' ? Number(name) - 1 : MONTHS.indexOf(name.toLowerCase());
  const century = Number(digits) < 50 ? 2000 : 1900;
  const year = Number(digits) + (digits.length > 3 ? 0 : century);
  const [day, hour, minute, second] = [parts.day, parts.hour, parts.minute, parts.second].map((part) =>
    Number(part ?? 0),
  );
  const midnight = Date.UTC(year, month, day);
  const real = month >= 0 && month < 12 && day > 0 && midnight < Date.UTC(year, month + 1, 1) && year >= 1900;
  if (!real || hour > 24 || minute > 59 || second > 60) return NaN;
  const hours = half ? (hour % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : hour;
  return (
    midnight +
    ((hours * 60 + minute - offsetOf((parts.zone ?? '') + (parts.late ?? ''))) * 60 + second) * 1000
  );
}

/** How nearly all mail is dated. */
const USUAL =
  /^(?:[A-Z][a-z]{2}, {1,2})?(\d\d?) ([A-Z][a-z]{2}) ((?:19|20)\d\d) ([01]\d|2[0-3]):([0-5]\d):([0-5]\d) (?:([+-])(\d\d)(\d\d)|GMT|UTC)(?: \([A-Z]{1,5}\))?$/;
const MONTH_NUMBERS = new Map(MONTHS.map((name, number) => [name[0].toUpperCase() + name.slice(1), number]));

/** The fast path of `parseMailDate`; NaN where it does not apply. */
function usualDate(text: string): number {
  const found = USUAL.exec(text);
  if (!found) return NaN;
  const [day, month, year] = [+found[1], MONTH_NUMBERS.get(found[2]) ?? NaN, +found[3]];
  if (day < 1 || (day > 28 && Date.UTC(year, month, day) >= Date.UTC(year, month + 1, 1))) return NaN;
  const offset = found[7] ? (found[7] === '-' ? -1 : 1) * (+found[8] * 60 + +found[9]) : 0;
  return Date.UTC(year, month, day, +found[4], +found[5] - offset, +found[6]);
}

/** Milliseconds since 1970, or NaN. The date may follow other text and a semicolon, as in Received. */
export function parseMailDate(text: string): number {
  const usual = usualDate(text);
  if (!Number.isNaN(usual)) return usual;
  const last = text.slice(text.lastIndexOf(';') + 1).slice(-LONGEST);
  const bare = stripComments(last).replace(/\s{2,}|[\t\r\n]/g, ' ');
  for (const form of FORMS) {
    const parts = form.exec(bare)?.groups;
    const time = parts ? timeOf(parts) : NaN;
    if (!Number.isNaN(time)) return time;
  }
  return NaN;
}

/** `Wed, 28 Aug 2002 10:40:25 +0200`. `offset` is in minutes east of Greenwich, and local unless given. */
export function formatMailDate(date: Date, offset = -date.getTimezoneOffset()): string {
  const size = Math.abs(offset);
  const zone = (offset < 0 ? '-' : '+') + String(Math.floor(size / 60) * 100 + (size % 60)).padStart(4, '0');
  return new Date(date.getTime() + offset * 60_000).toUTCString().replace('GMT', zone);
}

/** `Wed Aug 28 08:40:25 2002`, in UTC, as a separator has it. */
export function formatSeparatorDate(date: Date): string {
  const [weekday, day, month, year, time] = date.toUTCString().replace(',', '').split(' ');
  return `${weekday} ${month} ${day.replace(/^0/, ' ')} ${time} ${year}`;
}
