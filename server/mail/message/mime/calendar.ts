/** Invitations and their answers (RFC 5545 and 5546), as text that a person can read. */
import type ICAL from 'ical.js';
import { ical } from '../../../base/packages';
import { quietly } from '../../../storage/disk';
import { describeRecurrence } from './recurrence';

type Component = InstanceType<typeof ICAL.Component>;
type Property = InstanceType<typeof ICAL.Property>;
type Time = InstanceType<typeof ICAL.Time>;

/** A calendar with more events is no invitation, and the rest are only counted. */
const MAX_EVENTS = 10;
const DAY_MS = 86_400_000;

const HEADINGS = new Map([
  ['REQUEST', 'Invitation'],
  ['CANCEL', 'Cancelled'],
  ['REPLY', 'Answer'],
  ['COUNTER', 'New time proposed'],
]);

const ANSWERS = ['accepted', 'declined', 'tentative'];

const DAY: Intl.DateTimeFormatOptions = { weekday: 'short', day: 'numeric', month: 'short', year: 'numeric' };
const CLOCK: Intl.DateTimeFormatOptions = { ...DAY, hour: '2-digit', minute: '2-digit' };

function spell(from: number, to: number, options: Intl.DateTimeFormatOptions): string {
  const format = new Intl.DateTimeFormat('en-GB', options);
  // Intl puts thin spaces around the dash, which nobody would type into a search.
  return (to > from ? format.formatRange(from, to) : format.format(from)).replace(/\s/g, ' ');
}

function wallClock({ year, month, day, hour, minute }: Time): number {
  return Date.UTC(year, month - 1, day, hour, minute);
}

/** In the reader's time zone where the calendar defines its own, and else as it is written. */
function timeOf(event: Component): string | undefined {
  const start = event.getFirstProperty('dtstart');
  if (!start) return undefined;
  const { startDate, endDate } = new (ical().Event)(event);
  // A span of whole days ends before the day that it names.
  if (startDate.isDate)
    return spell(wallClock(startDate), wallClock(endDate) - DAY_MS, { ...DAY, timeZone: 'UTC' });
  if (startDate.zone !== ical().Timezone.localTimezone)
    return spell(startDate.toUnixTime() * 1000, endDate.toUnixTime() * 1000, {
      ...CLOCK,
      timeZoneName: 'short',
    });
  const written = spell(wallClock(startDate), wallClock(endDate), { ...CLOCK, timeZone: 'UTC' });
  const zone = start.getFirstParameter('tzid');
  return zone ? `${written} (${zone})` : written;
}

/** A last moment that is given in UTC falls on a day of the reader's zone, as the event's time does. */
function lastDayOf(until: Time): string {
  const isWritten = until.isDate || until.zone === ical().Timezone.localTimezone;
  const time = isWritten ? wallClock(until) : until.toUnixTime() * 1000;
  return spell(time, time, isWritten ? { ...DAY, timeZone: 'UTC' } : DAY);
}

function repetitionOf(event: Component): string | undefined {
  const rule = event.getFirstPropertyValue('rrule');
  if (!(rule instanceof ical().Recur)) return undefined;
  return describeRecurrence(rule.toString(), rule.until ? lastDayOf(rule.until) : undefined);
}

function personOf(property: Property): string {
  const address = String(property.getFirstValue()).replace(/^mailto:/i, '');
  const name = property.getFirstParameter('cn');
  const answer = ANSWERS.find((one) => one === String(property.getFirstParameter('partstat')).toLowerCase());
  const person = name && name !== address ? `${name} <${address}>` : address;
  return answer ? `${person} (${answer})` : person;
}

function describeEvent(event: Component, method: string): string {
  const text = (name: string): string => event.getFirstPropertyValue(name)?.toString().trim() ?? '';
  const people = (name: string): string => event.getAllProperties(name).map(personOf).join(', ');
  const heading = HEADINGS.get(text('status') === 'CANCELLED' ? 'CANCEL' : method) ?? 'Event';
  const lines = [
    [heading, text('summary') || '(no title)'],
    ['When', quietly(() => timeOf(event))],
    ['Repeats', quietly(() => repetitionOf(event))],
    ['Where', text('location')],
    ['Organizer', people('organizer')],
    ['Attendees', people('attendee')],
  ];
  return lines.flatMap(([label, value]) => (value ? `${label}: ${value}\n` : [])).join('');
}

/** Empty if the text has no events, or is not a calendar. A description is given `withDescription` only. */
export function describeCalendar(text: string, withDescription: boolean): string {
  const described = quietly(() => {
    const calendar = ical().Component.fromString(text.trim());
    const method = String(calendar.getFirstPropertyValue('method')).toUpperCase();
    const events = calendar.getAllSubcomponents('vevent');
    const texts = events.slice(0, MAX_EVENTS).map((event) => {
      const description = withDescription
        ? event.getFirstPropertyValue('description')?.toString().trim()
        : '';
      return describeEvent(event, method) + (description ? `\n${description}\n` : '');
    });
    if (events.length > MAX_EVENTS)
      texts.push(`The calendar has ${events.length - MAX_EVENTS} more events.\n`);
    return texts.join('\n');
  });
  return described ?? '';
}
