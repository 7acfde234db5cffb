import { FixedTraps } from './fixed-traps';

/** The methods of an array that change it. Each counts as one change, whatever it does inside. */
const CHANGING = new Set<string | symbol>(
  'copyWithin fill pop push reverse shift sort splice unshift'.split(' '),
);

/** The plain value behind each live one. */
const plainValues = new WeakMap<object, object>();

export function plainOf<T>(value: T): T {
  return (plainValues.get(value as object) as T | undefined) ?? value;
}

function restore(target: object, before: object): void {
  for (const key of Object.keys(target)) Reflect.deleteProperty(target, key);
  Object.defineProperties(target, Object.getOwnPropertyDescriptors(before));
}

class LiveTraps extends FixedTraps<object> {
  private readonly made = new WeakMap<object, object>();

  constructor(private readonly changed: () => void) {
    super();
  }

  wrap<T>(given: T): T {
    const value = plainOf(given);
    const isData =
      Array.isArray(value) || (value instanceof Object && Object.getPrototypeOf(value) === Object.prototype);
    if (!isData) return value;
    let live = this.made.get(value);
    if (!live) {
      live = new Proxy(value, this);
      this.made.set(value, live);
      plainValues.set(live, value);
    }
    return live as T;
  }

  get(target: object, key: string | symbol): unknown {
    const value: unknown = Reflect.get(target, key);
    if (!Array.isArray(target) || !CHANGING.has(key)) {
      return Object.getOwnPropertyDescriptor(target, key)?.writable ? this.wrap(value) : value;
    }
    return (...given: unknown[]): unknown => {
      const call = (): unknown => Reflect.apply(value as () => unknown, target, given.map(plainOf));
      return this.wrap(this.change(target, call));
    };
  }

  set(target: object, key: string | symbol, value: unknown): boolean {
    return this.change(target, () => Reflect.set(target, key, plainOf(value)));
  }

  deleteProperty(target: object, key: string | symbol): boolean {
    return this.change(target, () => Reflect.deleteProperty(target, key));
  }

  getOwnPropertyDescriptor(target: object, key: string | symbol): PropertyDescriptor | undefined {
    const found = Reflect.getOwnPropertyDescriptor(target, key);
    return found?.writable ? { ...found, value: this.wrap<unknown>(found.value) } : found;
  }

  private change<T>(target: object, action: () => T): T {
    const before = Array.isArray(target) ? target.slice() : { ...target };
    try {
      const result = action();
      this.changed();
      return result;
    } catch (error) {
      restore(target, before);
      throw error;
    }
  }
}

/** An object or array that calls `changed` after each change to it, at any depth. If that throws, the change is undone. */
export function liveValue<T>(value: T, changed: () => void): T {
  return new LiveTraps(changed).wrap(value);
}
