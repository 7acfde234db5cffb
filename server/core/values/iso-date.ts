/** The number in `count` digits from `at` on; NaN if one is no digit. */
function digits(text: string, at: number, count: number): number {
  let value = 0;
  for (let index = at; index < at + count; index++) {
    const digit = text.charCodeAt(index) - 48;
    value = digit >= 0 && digit <= 9 ? value * 10 + digit : NaN;
  }
  return value;
}

/** A column's dates seldom change their month from row to row, and Date.UTC is slow. */
const last = { month: NaN, start: 0, days: 0 };

/**
 * `2024-01-31`, with or without `T12:00:00`, milliseconds and `Z`: nearly every date that a program writes.
 * NaN for the rest, which the general parser reads.
 */
export function parseIsoDate(text: string): number {
  if (text[4] !== '-' || text[7] !== '-') return NaN;
  const [year, month, day] = [digits(text, 0, 4), digits(text, 5, 2), digits(text, 8, 2)];
  if (!(year >= 100 && month >= 1 && month <= 12)) return NaN;
  if (last.month !== year * 12 + month) {
    last.month = year * 12 + month;
    last.start = Date.UTC(year, month - 1);
    last.days = (Date.UTC(year, month) - last.start) / 86_400_000;
  }
  if (!(day >= 1 && day <= last.days)) return NaN;
  const midnight = last.start + (day - 1) * 86_400_000;
  if (text.length === 10) return midnight;
  const length = text.length - Number(text[text.length - 1] === 'Z');
  let fraction = length === 19 ? 0 : NaN;
  if (length === 23 && text[19] === '.') fraction = digits(text, 20, 3);
  const [hours, minutes, seconds] = [digits(text, 11, 2), digits(text, 14, 2), digits(text, 17, 2)];
  const punctuated = (text[10] === 'T' || text[10] === ' ') && text[13] === ':' && text[16] === ':';
  if (!punctuated || hours > 23 || minutes > 59 || seconds > 59) return NaN;
  return midnight + ((hours * 60 + minutes) * 60 + seconds) * 1000 + fraction;
}
