/** The methods of a tied array. Most are JavaScript's own, which work through the array's indexes. */
import type { ArrayBacking } from './array-backing';

type Method = (this: unknown[], ...given: never[]) => unknown;
type Behind = ArrayBacking<unknown>;

const words = (text: string): Set<string | symbol> => new Set(text.split(' '));

/** The members that would try to hold all of an endless array, or start from its end. */
export const FINITE_ONLY_METHODS = words(
  'concat copyWithin fill filter findLast findLastIndex flat flatMap join lastIndexOf map reduce reduceRight ' +
    'reverse sort toJSON toLocaleString toReversed toSorted toSpliced toString with',
);

/** The members that call a function for each element. */
const CALLING = words('every filter findLast findLastIndex flatMap map reduce reduceRight some');

/** The other members that go over many elements. */
const READING = words(
  'concat copyWithin fill flat includes indexOf join lastIndexOf reverse slice sort toReversed toSorted toSpliced with',
);

/** An index as `splice` takes it: from the end if negative, and never outside the array. */
function clamp(index: number, size: number): number {
  const whole = Math.trunc(index) || 0;
  return whole < 0 ? Math.max(0, size + whole) : Math.min(whole, size);
}

/** The order of a sort that is given none. */
function asText(a: unknown, b: unknown): number {
  const [one, other] = [String(a), String(b)];
  return Number(one > other) - Number(one < other);
}

function indexesOf(array: Behind): number[] {
  return Array.from({ length: array.size() }, (_, index) => index);
}

function reorder(array: Behind, order: number[]): void {
  if (order.some((from, to) => from !== to)) array.reorder(Uint32Array.from(order));
}

function sortedOrder(array: Behind, compare: (a: unknown, b: unknown) => number): number[] {
  if (typeof compare !== 'function') throw new TypeError('The comparison of a sort must be a function.');
  const loop = array.beginLoop?.();
  try {
    const indexes = indexesOf(array);
    const values = indexes.map((index) => array.peek(index));
    const defined = indexes.filter((index) => values[index] !== undefined);
    const others = indexes.filter((index) => values[index] === undefined);
    defined.sort((a, b) => compare(values[a], values[b]));
    others.sort((a, b) => Number(array.exists(b)) - Number(array.exists(a)));
    loop?.check();
    return [...defined, ...others];
  } finally {
    loop?.end?.();
  }
}

/** JavaScript's own form asks for the length first, which an endless array may not have. */
function search(
  array: Behind,
  face: unknown[],
  [test, self]: [(value: unknown, index: number, all: unknown[]) => unknown, unknown?],
): { index: number; value?: unknown } {
  if (typeof test !== 'function') throw new TypeError(`${String(test)} is not a function`);
  for (const [index, value] of array.entries()) {
    if (test.call(self, value, index, face)) return { index, value };
  }
  return { index: -1 };
}

/** The methods whose own forms would be slow, would not end, or would change an array one element at a time. */
function replacements(array: Behind, face: unknown[]): Record<string | symbol, Method> {
  const orSearch = (name: 'indexOf' | 'lastIndexOf') => {
    return (...given: [unknown, number?]): number => {
      const place = given.length === 1 ? array.placeOf?.(given[0]) : undefined;
      return place ?? Array.prototype[name].apply(face, given);
    };
  };
  return {
    [Symbol.iterator]: () => array[Symbol.iterator](),
    values: () => array[Symbol.iterator](),
    entries: () => array.entries(),
    forEach(...[visit, self]: Parameters<typeof search>[2]) {
      if (typeof visit !== 'function') throw new TypeError(`${String(visit)} is not a function`);
      let left = array.size();
      for (const [index, value] of array.entries()) {
        if (left-- === 0) return;
        if (value !== undefined || array.exists(index)) visit.call(self, value, index, face);
      }
    },
    at(given: number) {
      const whole = Math.trunc(given) || 0;
      const index = whole < 0 ? whole + array.size() : whole;
      return index < 0 ? undefined : array.fetch(index);
    },
    slice(start = 0, end?: number) {
      // With both ends given, an endless array need not be asked for its size.
      const isInside = start >= 0 && end !== undefined && end >= 1 && array.exists(Math.trunc(end) - 1);
      const size = isInside ? Math.trunc(end) : array.size();
      const from = clamp(start, size);
      const values = new Array<unknown>(Math.max(0, clamp(end === undefined ? size : end, size) - from));
      for (let offset = 0; offset < values.length; offset++) {
        const value = array.fetch(from + offset);
        if (value !== undefined || array.exists(from + offset)) values[offset] = value;
      }
      return values;
    },
    indexOf: orSearch('indexOf'),
    lastIndexOf: orSearch('lastIndexOf'),
    includes(...given: [unknown, number?]) {
      const place = given.length === 1 ? array.placeOf?.(given[0]) : undefined;
      return place === undefined ? Array.prototype.includes.apply(face, given) : place >= 0;
    },
    findIndex: (...given: Parameters<typeof search>[2]) => search(array, face, given).index,
    find: (...given: Parameters<typeof search>[2]) => search(array, face, given).value,
    push: (...values: unknown[]) => array.push(...values),
    pop: () => array.pop(),
    shift: () => array.shift(),
    unshift: (...values: unknown[]) => array.unshift(...values),
    splice(...given: [number?, number?, ...unknown[]]) {
      const [first = 0, count = 0, ...values] = given;
      const size = array.size();
      const start = clamp(first, size);
      const remove = given.length === 1 ? size : Math.max(0, Math.trunc(count) || 0);
      return array.splice(start, Math.min(remove, size - start), ...values);
    },
    sort(compare = asText) {
      reorder(array, sortedOrder(array, compare));
      return face;
    },
    reverse() {
      reorder(array, indexesOf(array).reverse());
      return face;
    },
    fill(value: unknown, start = 0, end = Infinity) {
      const size = array.size();
      const from = clamp(start, size);
      const count = clamp(end, size) - from;
      if (count > 0) array.overwrite(from, count, () => value);
      return face;
    },
    copyWithin(target: number, start: number, end = Infinity) {
      const size = array.size();
      const [to, from] = [clamp(target, size), clamp(start, size)];
      const count = Math.min(clamp(end, size) - from, size - to);
      if (count <= 0 || to === from) return face;
      const values = Array.from({ length: count }, (_, offset) => array.peek(from + offset));
      array.overwrite(to, count, (offset) => values[offset]);
      return face;
    },
  };
}

/** Tells the array when the method begins and ends. It throws rather than mix the elements of two files. */
function asOneLoop(array: Behind, method: Method, callsBack: boolean): Method {
  return function (...given: unknown[]) {
    const loop = array.beginLoop?.();
    const [callback] = given;
    if (callsBack && typeof callback === 'function') {
      given[0] = function (this: unknown, ...values: unknown[]): unknown {
        loop?.check();
        return Reflect.apply(callback, this, values);
      };
    }
    try {
      const result: unknown = Reflect.apply(method, this, given);
      loop?.check();
      return result;
    } finally {
      loop?.end?.();
    }
  };
}

/** The member of `Array.prototype` that is called `key`, in the form that works on `face`. */
export function arrayMember(array: Behind, face: unknown[], key: string | symbol): unknown {
  if (!(key in Array.prototype)) return undefined;
  const methods = replacements(array, face);
  const member: unknown = Object.hasOwn(methods, key)
    ? methods[key]
    : Reflect.get(Array.prototype, key, face);
  const isLoop = array.beginLoop && (CALLING.has(key) || READING.has(key));
  return isLoop ? asOneLoop(array, member as Method, CALLING.has(key)) : member;
}
