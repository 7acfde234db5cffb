import { inspect } from 'node:util';

/** What stands behind a value that acts as an array. */
export interface ArrayBehind<T> extends Iterable<T> {
  size(): number;
  fetch(index: number): T | undefined;
  /** What the element is now, unaffected by later changes. */
  snapshot(index: number): T | undefined;
  assign(index: number, value: T): void;
  resize(size: number): void;
  exists(index: number): boolean;
  delete(index: number): void;
  push(...values: T[]): number;
  pop(): T | undefined;
  shift(): T | undefined;
  unshift(...values: T[]): number;
  splice(start: number, remove: number, ...values: T[]): T[];
  /** Makes element `i` what was element `order[i]`, if it has a better way than storing each. */
  reorder?(order: number[]): boolean;
}

/** Properties beside the elements, such as a row's column names. */
export interface Named {
  has(name: string): boolean;
  get(name: string): unknown;
  set(name: string, value: unknown): void;
}

/** How many elements `console.log` shows. */
const SHOWN = 100;

/** The built-in members that would try to hold all of an endless array. */
const WHOLE = new Set<string | symbol>([
  'map',
  'filter',
  'reduce',
  'concat',
  'flat',
  'join',
  'toString',
  'toJSON',
]);

/** The order of a sort that is given none. */
function asText(a: unknown, b: unknown): number {
  return Number(String(a) > String(b)) - Number(String(a) < String(b));
}

function indexOf(key: string | symbol): number | undefined {
  return typeof key === 'string' && /^(0|-?[1-9]\d*)$/.test(key) ? Number(key) : undefined;
}

/** An index as `splice` takes it: from the end if negative, and never outside the array. */
function clamp(index: number, size: number): number {
  const whole = Math.trunc(index) || 0;
  return whole < 0 ? Math.max(0, size + whole) : Math.min(whole, size);
}

function methodsOf<T>(array: ArrayBehind<T>, face: () => T[]): Record<string | symbol, unknown> {
  const all = (): T[] => Array.from({ length: array.size() }, (_, index) => array.snapshot(index) as T);
  // The built-in forms shuffle elements one by one, which live rows would follow.
  const rearranged = (arrange: (order: number[], values: T[]) => number[]): T[] => {
    const values = all();
    const order = arrange([...values.keys()], values);
    if (new Set(order).size < order.length || !array.reorder?.(order))
      order.forEach((from, index) => from === index || array.assign(index, values[from]));
    return face();
  };
  // The built-in form asks for the length first, which an endless array may not have.
  const findIndex = (test: (value: T, index: number, all: T[]) => unknown, self?: unknown): number => {
    let index = 0;
    for (const value of array) if (test.call(self, value, index++, face())) return index - 1;
    return -1;
  };
  return {
    [Symbol.iterator]: () => array[Symbol.iterator](),
    values: () => array[Symbol.iterator](),
    at: (index: number) =>
      index < 0 && index + array.size() < 0
        ? undefined
        : array.fetch(index < 0 ? Math.trunc(index) + array.size() : Math.trunc(index)),
    slice(start = 0, end?: number) {
      // With both ends given, an endless array need not be asked for its size.
      const size = start >= 0 && end !== undefined && end > 0 && array.exists(end - 1) ? end : array.size();
      const [from, to] = [clamp(start, size), clamp(end ?? size, size)];
      return Array.from({ length: Math.max(0, to - from) }, (_, offset) => array.fetch(from + offset));
    },
    push: (...values: T[]) => array.push(...values),
    pop: () => array.pop(),
    shift: () => array.shift(),
    unshift: (...values: T[]) => array.unshift(...values),
    splice(...given: [number?, number?, ...T[]]) {
      const [first = 0, count = 0, ...values] = given;
      const size = array.size();
      const start = clamp(first, size);
      const remove = given.length === 1 ? size : Math.max(0, Math.trunc(count) || 0);
      return array.splice(start, Math.min(remove, size - start), ...values);
    },
    findIndex,
    find(...given: Parameters<typeof findIndex>) {
      const index = findIndex(...given);
      return index < 0 ? undefined : array.fetch(index);
    },
    sort: (compare = asText) =>
      rearranged((order, values) =>
        order.sort((a, b) => {
          const gaps = [values[a], values[b]].map((value) => Number(value === undefined));
          return gaps[0] || gaps[1] ? gaps[0] - gaps[1] : compare(values[a], values[b]);
        }),
      ),
    reverse: () => rearranged((order) => order.reverse()),
    copyWithin: (target: number, start: number, end?: number) =>
      rearranged((order) => order.copyWithin(target, start, end)),
  };
}

/** A real array to all appearances, whose every read and write goes to `array`. Negative indexes count from the end. */
export function arrayFace<T>(
  array: ArrayBehind<T>,
  extras: Record<symbol, unknown> = {},
  named?: Named,
): T[] {
  let methods: Record<string | symbol, unknown> | undefined;
  const resolve = (index: number): number => (index < 0 ? index + array.size() : index);
  const isName = (key: string | symbol): key is string => typeof key === 'string' && !!named?.has(key);
  const target = Object.defineProperty([] as T[], inspect.custom, {
    configurable: true,
    value: () => face.slice(0, SHOWN),
  });
  const face: T[] = new Proxy(target, {
    get(_, key, receiver) {
      const index = indexOf(key);
      if (index !== undefined) return resolve(index) < 0 ? undefined : array.fetch(resolve(index));
      if (key === 'length') return array.size();
      if (isName(key)) return named?.get(key);
      if (typeof key === 'symbol' && key in extras) return extras[key];
      if (WHOLE.has(key) && array.size() === Infinity)
        throw new RangeError(`The array is endless, so ${String(key)} would never end. Take a slice first.`);
      methods ??= methodsOf(array, () => face);
      return Object.hasOwn(methods, key) ? methods[key] : (Reflect.get(target, key, receiver) as unknown);
    },
    set(_, key, value: T) {
      const index = indexOf(key);
      if (index !== undefined && resolve(index) >= 0) array.assign(resolve(index), value);
      else if (index !== undefined) throw new RangeError(`Index ${index} is before the start of the array.`);
      else if (key !== 'length' && named && typeof key === 'string') named.set(key, value);
      else if (key !== 'length') throw new TypeError(`A tied array has no property ${String(key)}.`);
      else if (Number.isSafeInteger(value) && Number(value) >= 0) array.resize(Number(value));
      else throw new RangeError('Invalid array length');
      return true;
    },
    has(_, key) {
      const index = indexOf(key);
      return index === undefined ? isName(key) || key in target : index >= 0 && array.exists(index);
    },
    deleteProperty(_, key) {
      const index = indexOf(key);
      if (index !== undefined && resolve(index) >= 0) array.delete(resolve(index));
      return key !== 'length';
    },
    ownKeys() {
      const indexes = Array.from({ length: array.size() }, (_, index) => index);
      return [...indexes.filter((index) => array.exists(index)).map(String), 'length'];
    },
    getOwnPropertyDescriptor(_, key) {
      if (key === 'length')
        return { value: array.size(), writable: true, enumerable: false, configurable: false };
      const index = indexOf(key);
      if (index === undefined || index < 0 || !array.exists(index)) return undefined;
      return { value: array.fetch(index), writable: true, enumerable: true, configurable: true };
    },
  });
  return face;
}
