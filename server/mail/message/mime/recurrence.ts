/** How often an event repeats (RFC 5545, section 3.3.10), in words. */

const UNITS = new Map([
  ['DAILY', 'day'],
  ['WEEKLY', 'week'],
  ['MONTHLY', 'month'],
  ['YEARLY', 'year'],
]);

const WEEKDAYS = new Map([
  ['MO', 'Monday'],
  ['TU', 'Tuesday'],
  ['WE', 'Wednesday'],
  ['TH', 'Thursday'],
  ['FR', 'Friday'],
  ['SA', 'Saturday'],
  ['SU', 'Sunday'],
]);

const PLACES = new Map([
  ['', ''],
  ['1', 'the first '],
  ['2', 'the second '],
  ['3', 'the third '],
  ['4', 'the fourth '],
  ['-1', 'the last '],
]);

const WORDED_PARTS = ['FREQ', 'INTERVAL', 'BYDAY', 'BYMONTHDAY', 'COUNT', 'UNTIL', 'WKST'];

/** Such as "the last Friday" for `-1FR`. */
function weekdayOf(code: string): string | undefined {
  const place = PLACES.get(code.slice(0, -2));
  const day = WEEKDAYS.get(code.slice(-2));
  return place === undefined || day === undefined ? undefined : place + day;
}

/** A rule with a part that has no words here is given as it is written. `lastDay` spells its UNTIL. */
export function describeRecurrence(rule: string, lastDay?: string): string {
  const parts = new Map(Array.from(rule.matchAll(/(\w+)=([^;]*)/g), ([, name, value]) => [name, value]));
  const unit = UNITS.get(parts.get('FREQ') ?? '');
  const weekdays = parts.get('BYDAY')?.split(',').map(weekdayOf) ?? [];
  const monthDay = parts.get('BYMONTHDAY');
  const hasOtherParts = [...parts.keys()].some((name) => !WORDED_PARTS.includes(name));
  const hasOtherDays = weekdays.includes(undefined) || (monthDay !== undefined && !/^\d+$/.test(monthDay));
  if (!unit || hasOtherParts || hasOtherDays) return rule;
  const interval = Number(parts.get('INTERVAL') ?? 1);
  const count = parts.get('COUNT');
  const phrases = [
    interval > 1 ? `every ${interval} ${unit}s` : `every ${unit}`,
    weekdays.length > 0 && `on ${new Intl.ListFormat('en-GB').format(weekdays.map(String))}`,
    monthDay && `on day ${monthDay} of the month`,
    count && (count === '1' ? 'once' : `${count} times`),
    lastDay && `until ${lastDay}`,
  ];
  return phrases.filter(Boolean).join(', ');
}
