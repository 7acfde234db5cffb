export const DAY_MS = 86_400_000;

const SECONDS = { second: 1, minute: 60, hour: 3600, day: 86_400, week: 604_800 };
const MONTHS = { month: 1, quarter: 3, year: 12 };

/** A length of time: so many months, or so many seconds. */
export type Duration = { months: number; seconds?: never } | { seconds: number; months?: never };

export const UNITS = [...Object.keys(SECONDS), ...Object.keys(MONTHS)].map((unit) => `${unit}s`);

/** Undefined for an unknown unit. */
export function durationOf(count: number, unit: string): Duration | undefined {
  const name = unit.toLowerCase().replace(/s$/, '');
  if (Object.hasOwn(MONTHS, name)) return { months: count * MONTHS[name as keyof typeof MONTHS] };
  return Object.hasOwn(SECONDS, name)
    ? { seconds: count * SECONDS[name as keyof typeof SECONDS] }
    : undefined;
}

/** In milliseconds and UTC. A day that the month lacks becomes its last. */
export function addMonths(time: number, months: number): number {
  const date = new Date(time);
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + months + 1, 0);
  return date.setUTCDate(Math.min(day, date.getUTCDate())) + (time % 1);
}

/** The whole months that have passed between two moments. It is negative if `to` comes first. */
export function monthsBetween(from: number, to: number): number {
  if (to < from) return 0 - monthsBetween(to, from);
  const [start, end] = [new Date(from), new Date(to)];
  const months =
    (end.getUTCFullYear() - start.getUTCFullYear()) * 12 + end.getUTCMonth() - start.getUTCMonth();
  return addMonths(from, months) > to ? months - 1 : months;
}

/** Monday is 1, and Sunday is 7. */
export function weekdayOf(time: number): number {
  return new Date(time).getUTCDay() || 7;
}

/** ISO 8601. With `short`, midnight is left out. */
export function isoDate(time: number, short: boolean): string {
  const rest = Math.round((time - Math.floor(time)) * 1000);
  const microseconds = String(rest % 1000)
    .padStart(3, '0')
    .replace('000', '');
  const whole = new Date(Math.floor(time) + Math.floor(rest / 1000));
  const text = whole.toISOString().replace('Z', `${microseconds}Z`).replace('.000Z', 'Z');
  return short ? text.replace('T00:00:00Z', '') : text;
}

/** How far a clock is ahead of UTC, as ISO 8601 writes it. */
export function isoOffset(milliseconds: number): string {
  if (milliseconds === 0) return 'Z';
  return (milliseconds < 0 ? '-' : '+') + new Date(Math.abs(milliseconds)).toISOString().slice(11, 16);
}
