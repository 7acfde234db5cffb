import { TieError } from '../../base/errors';
import { parseNumber } from '../values/numbers';
import { CellValue } from './cell-value';

/** Integers stay exact: one that a double cannot hold is a bigint, and no other is. */
export type Exact = number | bigint;

/** About 300,000 digits, past which one multiplication would keep other requests waiting. */
const MAX_BITS = 2 ** 20;
const LIMIT = 1n << BigInt(MAX_BITS);

function tooLarge(): TieError {
  return new TieError(`The result has more than ${MAX_BITS} bits.`);
}

function exact(value: bigint): Exact {
  if (value >= LIMIT || -value >= LIMIT) throw tooLarge();
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

/** A value as a number, if it is one or reads as one. */
export function numberIn(value: unknown): Exact | undefined {
  if (typeof value === 'number' || typeof value === 'bigint') return value;
  if (value instanceof CellValue) return value.number;
  if (typeof value !== 'string') return undefined;
  if (/^-?\d{16,}$/.test(value)) return exact(BigInt(value));
  const number = parseNumber(value);
  return Number.isNaN(number) ? undefined : number;
}

function isWhole(value: Exact): boolean {
  return typeof value === 'bigint' || Number.isSafeInteger(value);
}

function operation(
  float: (a: number, b: number) => number,
  whole: (a: bigint, b: bigint) => bigint | undefined,
) {
  return (a: Exact, b: Exact): Exact => {
    const result = float(Number(a), Number(b));
    const small =
      typeof a === 'number' && typeof b === 'number' && Math.abs(result) <= Number.MAX_SAFE_INTEGER;
    const big = small || !isWhole(a) || !isWhole(b) ? undefined : whole(BigInt(a), BigInt(b));
    return big === undefined ? result : exact(big);
  };
}

export const add = operation(
  (a, b) => a + b,
  (a, b) => a + b,
);
export const subtract = operation(
  (a, b) => a - b,
  (a, b) => a - b,
);
export const multiply = operation(
  (a, b) => a * b,
  (a, b) => a * b,
);
/** The decimal places of a number as it is written; Infinity for one with an exponent. */
function placesOf(value: Exact): number {
  if (typeof value === 'bigint' || Number.isInteger(value)) return 0;
  const text = String(value);
  return text.includes('e') ? Infinity : text.length - text.indexOf('.') - 1;
}

/** Makes an operation give the decimal that it would on paper: 100.1 − 100 is 0.1. */
export function withDecimalRounding(
  operate: (a: Exact, b: Exact) => Exact,
  places: (a: number, b: number) => number,
): (a: Exact, b: Exact) => Exact {
  return (a, b) => {
    const result = operate(a, b);
    if (typeof result === 'bigint') return result;
    const scale = 10 ** places(placesOf(a), placesOf(b));
    return Math.abs(result * scale) < 1e15 && scale <= 1e22 ? Math.round(result * scale) / scale : result;
  };
}

export const addDecimals = withDecimalRounding(add, Math.max);

export const divide = operation(
  (a, b) => a / b,
  (a, b) => (b !== 0n && a % b === 0n ? a / b : undefined),
);
export const remainder = operation(
  (a, b) => a % b,
  (a, b) => (b === 0n ? undefined : a % b),
);

/** The remainder as it would be on paper: that of 0.3 and 0.1 is 0. */
export function decimalRemainder(a: Exact, b: Exact): Exact {
  const scale = 10 ** Math.max(placesOf(a), placesOf(b));
  const [x, y] = [a, b].map((value) => Math.round(Number(value) * scale));
  return Math.abs(x) < 1e15 && Math.abs(y) < 1e15 ? (x % y) / scale : remainder(a, b);
}

export const power = operation(
  (a, b) => a ** b,
  (a, b) => {
    if ((a.toString(2).replace('-', '').length - 1) * Number(b) > MAX_BITS) throw tooLarge();
    return b < 0n ? undefined : a ** b;
  },
);
