import { z } from 'zod';
import type { Shape } from '../../shared/table';
import { messageOf, TieError } from '../base/errors';
import { TiedArray } from './shapes/array';
import { TiedHandle } from './shapes/handle';
import { TiedHash } from './shapes/hash';
import { TiedScalar } from './shapes/scalar';
import { type About, Tied } from './tied';

/** A user's class. It need not extend ours, so its module needs nothing installed. */
export type OwnClass = (new (...given: never[]) => object) & { about?: Partial<About> };

/** The first shape whose mark a class has is its shape. */
const SHAPES = {
  handle: { Base: TiedHandle, mark: 'read', needs: ['read', 'eof'], may: ['print'] },
  hash: {
    Base: TiedHash,
    mark: 'keys',
    needs: ['fetch', 'keys'],
    may: ['store', 'delete', 'exists', 'clear', 'refresh'],
  },
  array: {
    Base: TiedArray,
    mark: 'size',
    needs: ['fetch', 'size'],
    may: ['store', 'resize', 'exists', 'delete', 'clear', 'push', 'pop', 'shift', 'unshift', 'splice'],
  },
  scalar: { Base: TiedScalar, mark: 'fetch', needs: ['fetch'], may: ['store', 'refresh'] },
} as const;

/** The user's object behind each tie that `adopt` made. */
export const adopted = new WeakMap<Tied, object>();

export function aboutOwn(Class: OwnClass): About {
  return { name: Class.name || 'The class', summary: '', options: z.looseObject({}), ...Class.about };
}

/** Every method that a user's class may have. */
export const OWN_METHODS = [
  ...new Set(Object.values(SHAPES).flatMap(({ needs, may }) => [...needs, ...may])),
  'close',
];

export function refusePromise(name: string, method: string, result: unknown): void {
  if (!(result instanceof Promise)) return;
  result.catch(() => undefined);
  throw new TieError(`${name}.${method}() must not be async. Fetch in the background, then call changed().`);
}

function checkResult(name: string, method: string, result: unknown): unknown {
  refusePromise(name, method, result);
  if (method === 'size' && !(Number.isSafeInteger(result) && Number(result) >= 0)) {
    throw new TieError(`${name}.size() must give a whole number, and gave ${String(result)}.`);
  }
  return result;
}

/** Makes a tie of an object that has the methods of one of the shapes. It gains `changed()` if it has none. */
export function adopt(own: object, name: string): Tied {
  if (own instanceof Tied) return own;
  const has = (method: string): boolean => typeof Reflect.get(own, method) === 'function';
  const declared = Reflect.get(own, 'shape') as Shape;
  const shape = Object.hasOwn(SHAPES, declared)
    ? SHAPES[declared]
    : Object.values(SHAPES).find(({ mark }) => has(mark));
  const missing = shape ? shape.needs.find((method) => !has(method)) : 'fetch';
  if (!shape || missing) throw new TieError(`${name} is not a tie class: it has no ${missing}() method.`);

  const call = (method: string, given: unknown[]): unknown => {
    try {
      return checkResult(name, method, Reflect.apply(Reflect.get(own, method) as () => unknown, own, given));
    } catch (error) {
      throw error instanceof TieError
        ? error
        : new TieError(`${name}.${method}() failed: ${messageOf(error)}`, { cause: error });
    }
  };
  const tie = Reflect.construct(shape.Base, []) as Tied & { changed?(): void };
  // A class that extends another copy of this library inherits a `store` that only refuses.
  const inherited = (method: string): boolean => method === 'store' && Reflect.get(own, 'writable') === false;
  for (const method of [...shape.needs, ...shape.may].filter((one) => has(one) && !inherited(one))) {
    Reflect.set(tie, method, (...given: unknown[]) => call(method, given));
  }
  Object.defineProperty(tie, 'className', { value: name });
  adopted.set(tie, own);
  Reflect.set(own, 'changed', () => tie.changed?.());
  if (has('close')) tie.onClose(() => call('close', []));
  return tie;
}

export function isModulePath(name: string): boolean {
  return /^[.~]{0,2}[\\/]|\.[cm]?js$/.test(name);
}

/** The class that a module exports: by default, or as its only one. */
export function classIn(module: unknown, name: string): OwnClass {
  const exported = Object(module) as Record<string, unknown>;
  const nested = (Object(exported.default) as Record<string, unknown>).default;
  const named = Object.values(exported).filter((value) => typeof value === 'function');
  const found = [module, exported.default, nested, named.length === 1 && named[0]].find(
    (value) => typeof value === 'function',
  );
  if (!found) throw new TieError(`${name} must export a class as its default.`);
  return found as OwnClass;
}
