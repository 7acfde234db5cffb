/** Writes dates and numbers in one form. What could not be written without loss is left as it is. */
import type { DATE_FORMS, NUMBER_FORMS } from '../../../shared/view-requests';
import type { ColumnType } from '../types/column-type';
import { DAY_MS, isoOffset } from '../values/calendar';
import { momentOf, parsePeriod } from '../values/dates';
import { parseIsoDate } from '../values/iso-date';
import { isCode } from '../values/numbers';
import { bareText } from '../values/text';

export type DateForm = (typeof DATE_FORMS)[number];
export type NumberForm = (typeof NUMBER_FORMS)[number];

/** `iso` starts with a day as ISO 8601 writes it. */
function isoDayInForm(iso: string, form: DateForm): string {
  const [year, month, day] = [iso.slice(0, 4), iso.slice(5, 7), iso.slice(8, 10)];
  if (form === '2024-12-31') return `${year}-${month}-${day}`;
  const mark = form[2];
  return form.startsWith('31') ? day + mark + month + mark + year : month + mark + day + mark + year;
}

/** `time` counts milliseconds by the date's own clock. */
export function dayInForm(time: number, form: DateForm): string {
  return isoDayInForm(new Date(time).toISOString(), form);
}

function joined(day: string, clock: string, zone: string, form: DateForm): string {
  return `${day}${form === '2024-12-31' && zone ? 'T' : ' '}${clock}${zone}`;
}

/** For a text that `parseIsoDate` reads, whose parts only have to change places. */
function isoInForm(text: string, form: DateForm): string {
  const day = isoDayInForm(text, form);
  if (text.length === 10) return day;
  const hasFraction = text[19] === '.' && !text.startsWith('000', 20);
  return joined(day, text.slice(11, hasFraction ? 23 : 19), text.endsWith('Z') ? 'Z' : '', form);
}

/** A time of day and a zone are kept. Undefined for text that is no single day. */
export function dateInForm(text: string, type: ColumnType, form: DateForm): string | undefined {
  if (!Number.isNaN(parseIsoDate(text))) return isoInForm(text, form);
  const local = type.localDate(text);
  const period = parsePeriod(bareText(text), type.dateStyle);
  const isLonger = period !== undefined && period.end - period.start > DAY_MS;
  const isFiner = /:\d\d[.,]\d{4}/.test(text);
  if (Number.isNaN(local) || isLonger || isFiner) return undefined;
  if (/[a-z]/i.test(text) && momentOf(bareText(text))?.unknownZone) return undefined;
  const day = dayInForm(local, form);
  if (local % DAY_MS === 0 && !text.includes(':')) return day;
  const clock = new Date(local).toISOString().slice(11, 23).replace('.000', '');
  const hasSeconds = /:\d\d:\d\d/.test(text) || !clock.endsWith(':00');
  const zone = period?.zoned ? isoOffset(Math.round(local - type.date(text))) : '';
  return joined(day, hasSeconds ? clock : clock.slice(0, 5), zone, form);
}

/** `decimal` is a number as JavaScript writes one. */
export function decimalInForm(decimal: string, form: NumberForm): string {
  const [, sign, whole, fraction, exponent] = /^(-?)(\d*)\.?(\d*)(.*)$/.exec(decimal) ?? [];
  const grouped = form.length > 7 ? whole.replace(/\B(?=(\d{3})+$)/g, form[1]) : whole;
  return `${sign}${grouped || '0'}${fraction && form.at(-3) + fraction}${exponent}`;
}

/** Every digit is kept, and a currency or a percent sign is not. Undefined for a code, and for text that is no number. */
export function numberInForm(text: string, type: ColumnType, form: NumberForm): string | undefined {
  const decimal = type.onlyText || isCode(bareText(text)) ? undefined : type.decimal(text);
  return decimal === undefined ? undefined : decimalInForm(decimal, form);
}
