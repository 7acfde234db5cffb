import { bareText } from './text';

const HALF = '[AaPp]\\.?\\s?[Mm]\\.?';
const ZONE =
  '(?:[A-Z]{1,4})?[-+]\\d\\d?(?::?\\d\\d)?|[A-Z][a-z]+(?:/[\\w+-]+){1,2}|[A-Z]{1,5}|utc|gmt|z|[ecmp][sd]t|ces?t';
/** Programs repeat the zone by name after its offset: `GMT+0100 (Central European Time)`. */
const ZONE_AGAIN = '\\s*(?:\\([^)]*\\)|\\[[^\\]]*\\])|(?<=\\d)\\s[A-Z]{3,5}$';
const CLOCK = new RegExp(
  '(?:^|,?\\s+|(?<=\\d)[Tt_]|(?<=\\d{4}):)(\\d\\d?):(\\d\\d)(?::(\\d\\d)([.,]\\d+)?)?' +
    `(?:\\s*(${HALF}))?(?:\\s?Uhr)?(?:\\s*(${ZONE})(?:${ZONE_AGAIN})?)?(?=\\s|$)`,
);
const TIME = new RegExp(`^(-)?(\\d{1,4})(?::(\\d\\d)(?::(\\d\\d)([.,]\\d+)?)?)?\\s*(${HALF})?$`);

/** No rounding error of a double carries a time this far, or from here to the next microsecond. */
const HALF_MICROSECOND = 0.0005;

/** A time of day or a length of time. */
export interface Clock {
  /** Milliseconds, to the microsecond, or NaN if no clock shows this. */
  time: number;
  /** The milliseconds that its last figure counts: 10:30 stands for a minute. */
  length: number;
}

function clockOf([hours, minutes, seconds, fraction, half]: (string | undefined)[]): Clock {
  const afternoon = half?.[0].toLowerCase() === 'p';
  const hour = half ? (Number(hours) % 12) + (afternoon ? 12 : 0) : Number(hours);
  const minute = Number(minutes ?? 0);
  const second = Number(seconds ?? 0);
  const digits = fraction?.slice(1) ?? '';
  const microseconds = Number(digits.slice(0, 6).padEnd(6, '0'));
  const time =
    minute > 59 || second > 60 ? NaN : ((hour * 60 + minute) * 60 + second) * 1000 + microseconds / 1000;
  if (fraction) return { time, length: digits.length > 3 ? HALF_MICROSECOND : 1 };
  return { time, length: seconds ? 1000 : 60_000 };
}

/** Finds the time of day in a date. `rest` is the text without it. */
export function splitClock(text: string): (Clock & { zone?: string; rest: string }) | undefined {
  const parts = text.includes(':') ? CLOCK.exec(text) : null;
  if (!parts) return undefined;
  const { time, length } = clockOf(parts.slice(1));
  const rest = text.slice(0, parts.index) + text.slice(parts.index + parts[0].length);
  return { time: Number(parts[1]) > 24 ? NaN : time, length, zone: parts[6], rest: rest.trim() };
}

/** Reads a time with no date: `9:05`, `1:45 PM`, `9pm`, or a length of time such as `36:15:00`. */
export function parseTime(text: string): Clock | undefined {
  const parts = text.length > 40 ? null : TIME.exec(bareText(text));
  if (!parts || (parts[3] === undefined && parts[6] === undefined)) return undefined;
  const { time, length } = clockOf(parts.slice(2));
  return Number.isNaN(time) ? undefined : { time: parts[1] ? -time : time, length };
}
