import { COMPARISONS, type OrderOperator, textsInOrder } from '../query/comparisons';
import { DAY_MS } from '../values/calendar';
import { isCode } from '../values/numbers';
import { bareText } from '../values/text';
import {
  add,
  addDecimals,
  decimalRemainder,
  divide,
  type Exact,
  multiply,
  numberIn,
  power,
  remainder,
  subtract,
  withDecimalRounding,
} from './arithmetic';
import { CellValue, isMissingValue } from './cell-value';
import { dateAdd, number, text, time } from './functions';

export type Binary = (a: unknown, b: unknown) => unknown;

function isDate(value: unknown): value is CellValue {
  return value instanceof CellValue && value.isDate;
}

/** Above 0 if `a` comes after `b` as numbers or dates. Undefined if they have to be compared as text. */
function difference(a: unknown, b: unknown, areCodesText: boolean): number | undefined {
  const [x, y] = [numberIn(a), numberIn(b)];
  const isOneCode = (value: unknown): boolean => typeof value !== 'number' && isCode(bareText(text(value)));
  if (x !== undefined && y !== undefined)
    return areCodesText && [a, b].some(isOneCode) ? undefined : Number(x > y) - Number(x < y);
  if (isDate(a) && isDate(b)) return a.type.date(a.text) - b.type.date(b.text);
  const { type } = [a, b].find(isDate) ?? {};
  const apart = type ? type.localDate(text(a)) - type.localDate(text(b)) : NaN;
  return Number.isNaN(apart) ? undefined : apart;
}

function isEqual(a: unknown, b: unknown): boolean {
  const apart = difference(a, b, true);
  return apart === undefined ? text(a).normalize() === text(b).normalize() : apart === 0;
}

function ordering(operator: OrderOperator): Binary {
  const holds = COMPARISONS[operator];
  const isMeasured = (value: unknown): boolean =>
    typeof value === 'number' || (value instanceof CellValue && value.type.measure !== undefined);
  return (a, b) => {
    const apart = difference(a, b, false);
    if (apart !== undefined) return holds(apart, 0);
    // Text that is no number or date is neither above nor below one.
    if (isMeasured(a) || isMeasured(b)) return false;
    const areCells = a instanceof CellValue || b instanceof CellValue;
    return areCells ? textsInOrder(text(a), operator, text(b)) : holds(text(a), text(b));
  };
}

/** A date plus a number is so many days later. */
function adding(addOthers: Binary): Binary {
  return (a, b) => {
    if (isDate(a) && (numberIn(b) !== undefined || isMissingValue(b))) return dateAdd('days', b, a);
    return isDate(b) && numberIn(a) !== undefined ? dateAdd('days', a, b) : addOthers(a, b);
  };
}

/** A date less another is the days between them. */
function subtracting(operate: (a: Exact, b: Exact) => Exact): Binary {
  return (a, b) => {
    if (!isDate(a) && !isDate(b)) return operate(number(a), number(b));
    if (numberIn(b) !== undefined) return dateAdd('days', -number(b), a);
    return (time(a) - time(b)) / DAY_MS;
  };
}

function arithmetic(operate: (a: Exact, b: Exact) => Exact): Binary {
  return (a, b) => operate(number(a), number(b));
}

/** Two values that read as numbers are added, and any others are joined. */
function addOrJoin(a: unknown, b: unknown): unknown {
  const [x, y] = [numberIn(a), numberIn(b)];
  return x !== undefined && y !== undefined ? add(x, y) : text(a) + text(b);
}

/** A gap beside a number is a mistake, as it is for the other operators. Joined as text, it would pass for a zero. */
function addCells(a: unknown, b: unknown): unknown {
  const isGap = (value: unknown): boolean =>
    isMissingValue(value) || (value instanceof CellValue && value.type.kind === 'number');
  const [x, y] = [numberIn(a), numberIn(b)];
  const isSum = x === undefined ? y !== undefined && isGap(a) : y !== undefined || isGap(b);
  return isSum ? addDecimals(x ?? number(a), y ?? number(b)) : text(a) + text(b);
}

export const OPERATORS: Record<string, Binary> = {
  '+': adding(addOrJoin),
  '-': subtracting(subtract),
  '*': arithmetic(multiply),
  '/': arithmetic(divide),
  '%': arithmetic(remainder),
  '^': arithmetic(power),
  '<': ordering('<'),
  '<=': ordering('<='),
  '>': ordering('>'),
  '>=': ordering('>='),
  '==': isEqual,
  '!=': (a, b) => !isEqual(a, b),
};

/** For amounts of money, which must not gain the noise of binary fractions. */
export const DECIMAL_OPERATORS: Record<string, Binary> = {
  ...OPERATORS,
  '+': adding(addCells),
  '-': subtracting(withDecimalRounding(subtract, Math.max)),
  '*': arithmetic(withDecimalRounding(multiply, (a, b) => a + b)),
  '%': arithmetic(decimalRemainder),
};
