import type { Stats } from '../../../shared/grid-requests';

/** A double's last digits are noise: 0.1 + 0.2 is shown as 0.3. */
export function figure(number: number, digits = 15): string {
  return number.toLocaleString(undefined, { maximumSignificantDigits: digits });
}

/** A sum of measurements has more decimals than anyone reads, but every whole digit of any sum counts. */
function exactFigure(digits: string): string {
  const whole = /\d*/.exec(digits.replace('-', ''))![0];
  if (whole.length < 10) return figure(Number(digits));
  // A format takes text for a number, and then keeps all its digits.
  return new Intl.NumberFormat(undefined, { maximumFractionDigits: 8 }).format(digits as `${number}`);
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
  const { sum, exactSum, mean, min, max } = numbers;
  return [
    ['Sum', exactSum ? exactFigure(exactSum) : figure(sum)],
    ['Mean', figure(mean, Math.min(15, Math.max(6, Math.abs(mean).toFixed(2).length - 1)))],
    ['Min', figure(min)],
    ['Max', figure(max)],
  ];
}
