import { inspect, type InspectOptions } from 'node:util';
import type { ArrayBacking } from './array-backing';
import { arrayMember, FINITE_ONLY_METHODS } from './array-methods';
import { FixedTraps } from './fixed-traps';

/** How many elements `console.log` shows, unless it is told otherwise. */
const SHOWN = 100;
const MAX_LENGTH = 2 ** 32 - 1;

export function indexIn(key: string | symbol): number | undefined {
  if (typeof key !== 'string' || key.charCodeAt(0) > 57) return undefined;
  return /^(0|-?[1-9]\d*)$/.test(key) ? Number(key) : undefined;
}

/** The traps of a value that acts as an array. Negative indexes count from the end. */
export abstract class ArrayTraps<T> extends FixedTraps<T[]> {
  protected abstract get array(): ArrayBacking<T>;

  get(_target: T[], key: string | symbol, face: T[]): unknown {
    const { array } = this;
    const index = indexIn(key);
    if (index !== undefined) return this.resolve(index) < 0 ? undefined : array.fetch(this.resolve(index));
    if (key === 'length') return array.length ? array.length() : array.size();
    if (FINITE_ONLY_METHODS.has(key) && array.size() === Infinity) {
      throw new RangeError(`The array is endless, so ${String(key)} would never end. Take a slice first.`);
    }
    // JSON.stringify and concat ask for these, and then read as many elements as there are at that moment.
    if (key === 'toJSON' || key === Symbol.isConcatSpreadable) array.beginLoop?.().end?.();
    return arrayMember(array, face, key);
  }

  set(_target: T[], key: string | symbol, value: unknown): boolean {
    const index = indexIn(key);
    if (index !== undefined) {
      if (this.resolve(index) < 0) throw new RangeError(`Index ${index} is before the start of the array.`);
      this.array.assign(this.resolve(index), value as T);
      return true;
    }
    if (key !== 'length') throw new TypeError(`A tied array has no property ${String(key)}.`);
    const size = Number(value);
    if (!Number.isSafeInteger(size) || size < 0) throw new RangeError('Invalid array length');
    this.array.resize(size);
    return true;
  }

  has(_target: T[], key: string | symbol): boolean {
    const index = indexIn(key);
    return index === undefined ? key in Array.prototype : index >= 0 && this.array.exists(index);
  }

  deleteProperty(_target: T[], key: string | symbol): boolean {
    const index = indexIn(key);
    if (index !== undefined && this.resolve(index) >= 0) this.array.delete(this.resolve(index));
    return key !== 'length';
  }

  ownKeys(): string[] {
    const { array } = this;
    const indexes = Array.from({ length: array.size() }, (_, index) => index);
    return [...indexes.filter((index) => array.exists(index)).map(String), 'length'];
  }

  getOwnPropertyDescriptor(_target: T[], key: string | symbol): PropertyDescriptor | undefined {
    const { array } = this;
    if (key === 'length')
      return { value: array.size(), writable: true, enumerable: false, configurable: false };
    const index = indexIn(key);
    if (index === undefined || index < 0 || !array.exists(index)) return undefined;
    return { value: array.peek(index), writable: true, enumerable: true, configurable: true };
  }

  private resolve(index: number): number {
    return index < 0 ? index + this.array.size() : index;
  }
}

class TiedArrayTraps<T> extends ArrayTraps<T> {
  /** Methods are made once, as a loop may ask for one at every turn. */
  private readonly members: Map<string | symbol, unknown>;

  constructor(
    protected readonly array: ArrayBacking<T>,
    extras: object,
  ) {
    super();
    this.members = new Map(Reflect.ownKeys(extras).map((key) => [key, Reflect.get(extras, key) as unknown]));
  }

  override get(target: T[], key: string | symbol, face: T[]): unknown {
    const known = this.members.get(key);
    if (known) return known;
    const member = super.get(target, key, face);
    if (typeof member === 'function' && indexIn(key) === undefined) this.members.set(key, member);
    return member;
  }
}

/** The first elements, in an array that is long enough for `console.log` to count the others. */
function preview<T>(array: ArrayBacking<T>, endless: boolean, { maxArrayLength }: InspectOptions): unknown[] {
  const size = endless ? SHOWN - 1 : array.size();
  const length = Math.min(size, maxArrayLength === null ? Infinity : (maxArrayLength ?? SHOWN));
  const shown: unknown[] = Array.from({ length }, (_, index) => array.peek(index));
  if (endless) return [...shown, { [inspect.custom]: () => '... and so on' }];
  shown.length = Math.min(size, MAX_LENGTH);
  return shown;
}

/** A real array to all appearances, whose every read and write goes to `array`. */
export function arrayFace<T>(array: ArrayBacking<T>, extras: object, isEndless: () => boolean): T[] {
  const target = Object.defineProperty([] as T[], inspect.custom, {
    configurable: true,
    value: (_depth: number, options: InspectOptions) => preview(array, isEndless(), options),
  });
  return new Proxy(target, new TiedArrayTraps(array, extras));
}
