import type { Stats } from '../../../shared/grid-requests';

/** A double's last digits are noise: 0.1 + 0.2 is shown as 0.3. */
export function figure(number: number, digits = 15): string {
  return number.toLocaleString(undefined, { maximumSignificantDigits: digits });
}

/** The sum, mean and extremes, each with its name. */
export function figuresOf({ numbers, dates }: Stats): [string, string][] {
  if (!numbers)
    return dates
      ? [
          ['Earliest', dates.min],
          ['Latest', dates.max],
        ]
      : [];
  const { sum, mean, min, max } = numbers;
  return [
    ['Sum', figure(sum)],
    ['Mean', figure(mean, Math.min(15, Math.max(6, Math.abs(mean).toFixed(2).length - 1)))],
    ['Min', figure(min)],
    ['Max', figure(max)],
  ];
}
