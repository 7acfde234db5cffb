/** Dates, sizes and durations, as the reader's locale writes them. */

const format = (options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
  new Intl.DateTimeFormat(undefined, options);
const TIME = format({ timeStyle: 'short' });
const DAY = format({ month: 'short', day: 'numeric' });
const DATE = format({ dateStyle: 'medium' });
const FULL = format({ dateStyle: 'full', timeStyle: 'short' });

/** As short as tells it from now. */
export function shortDate(iso: string): string {
  const [date, now] = [new Date(iso), new Date()];
  if (date.toDateString() === now.toDateString()) return TIME.format(date);
  return (date.getFullYear() === now.getFullYear() ? DAY : DATE).format(date);
}

export function fullDate(iso: string): string {
  return FULL.format(new Date(iso));
}

function inUnits(amount: number, units: [name: string, size: number][]): string {
  const [name, size] = units.findLast(([, one]) => Math.abs(amount) >= one) ?? units[0];
  const maximumFractionDigits = Math.abs(amount / size) < 10 ? 1 : 0;
  return `${(amount / size).toLocaleString(undefined, { maximumFractionDigits })} ${name}`;
}

export function byteSize(bytes: number): string {
  return inUnits(
    bytes,
    ['B', 'KB', 'MB', 'GB'].map((name, power) => [name, 1024 ** power]),
  );
}

export function duration(seconds: number): string {
  return inUnits(seconds, [
    ['s', 1],
    ['min', 60],
    ['h', 3600],
    ['d', 86_400],
  ]);
}
