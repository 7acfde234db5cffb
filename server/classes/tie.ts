import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { inspect } from 'node:util';
import type { z } from 'zod';
import { codeOf, messageOf, TieError } from '../base/errors';
import { saveEachTick } from '../core/auto-save';
import { parseOptions } from '../core/create';
import { aboutOwn, adopt, adopted, classIn, isModulePath, type OwnClass } from '../core/own-class';
import { presetOf } from '../core/registry';
import type { TiedArray } from '../core/shapes/array';
import type { Handle } from '../core/shapes/handle';
import type { TiedHash } from '../core/shapes/hash';
import type { Scalar, TiedScalar } from '../core/shapes/scalar';
import { type About, type TieClass, type Tied, tiedBehind } from '../core/tied';
import { registry } from '.';

declare const BEHIND: unique symbol;

/** A tied value. The mark exists only in the types, where it lets `tied` know the object behind it. */
export type Face<T> = (T extends Tied
  ? T['face']
  : T extends { read(): infer R }
    ? Handle<NonNullable<R>>
    : T extends { fetch(...given: never[]): infer V }
      ? (T extends { keys(): unknown } ? Record<string, V> : T extends { size(): number } ? V[] : Scalar<V>) &
          Disposable
      : never) & { readonly [BEHIND]?: T };

type Given<A extends About> = z.input<A['options']>;
type ByPosition<O, Names> = Names extends readonly [infer First extends keyof O, ...infer Rest]
  ? [O[First]] | [O[First], Partial<O>] | [O[First], ...ByPosition<O, Rest>]
  : never;
type Arguments<A extends About> = [] | [Given<A>] | ByPosition<Given<A>, A['positional']>;

function isOptions(value: unknown): value is Record<string, unknown> {
  return (
    typeof value === 'object' &&
    value !== null &&
    Object.getPrototypeOf(value) === Object.prototype &&
    !tiedBehind(value)
  );
}

function optionsOf({ name, positional = [] }: About, given: unknown[]): Record<string, unknown> {
  const last = given.at(-1);
  const [values, named] = isOptions(last) ? [given.slice(0, -1), last] : [given, {}];
  if (values.length > positional.length) {
    throw new TieError(
      `${name} takes ${[...positional.map((one) => `"${one}"`), 'an object of options'].join(', then ')}.`,
    );
  }
  return { ...Object.fromEntries(values.map((value, at) => [positional[at], value])), ...named };
}

function classNamed(name: string): OwnClass {
  return isModulePath(name)
    ? classIn(createRequire(resolve('index.js'))(resolve(name)), name)
    : registry.named(name);
}

function make(named: string | OwnClass, given: unknown[]): Tied {
  try {
    const Class = typeof named === 'string' ? classNamed(named) : named;
    const about = aboutOwn(Class);
    const preset = typeof named === 'string' ? presetOf(about, named) : undefined;
    const own = Class.about?.options
      ? new Class(parseOptions(about, { ...preset, ...optionsOf(about, given) }) as never)
      : new Class(...(given as never[]));
    const made = adopt(own, about.name);
    saveEachTick(made);
    return made;
  } catch (error) {
    const shown = given.map(
      (one) =>
        tiedBehind(one)?.className ?? inspect(one, { depth: 1, breakLength: Infinity, customInspect: false }),
    );
    const name = typeof named === 'string' ? named : aboutOwn(named).name;
    throw new TieError(`Cannot tie ${name}(${shown.join(', ')}): ${messageOf(error)}`, {
      code: codeOf(error),
      cause: error,
    });
  }
}

/** Makes a value that reads and writes through a class: one of ours, one of your own, or either by name. */
export function tie<C extends TieClass>(Class: C, ...given: Arguments<C['about']>): Face<InstanceType<C>>;
export function tie<A extends unknown[], T extends object>(
  Class: (new (...given: A) => T) & { about?: never },
  ...given: A
): Face<T>;
export function tie<Value = unknown>(name: string, ...given: unknown[]): Value & Disposable;
export function tie(Class: string | OwnClass, ...given: unknown[]): object {
  return make(Class, given).face;
}

/** The object behind a tied value; undefined for a value that is not tied. */
export function tied<T>(value: { readonly [BEHIND]?: T } & Disposable): T;
export function tied(value: unknown): Tied | undefined;
export function tied(value: unknown): unknown {
  const behind = tiedBehind(value);
  return behind && (adopted.get(behind) ?? behind);
}

/** Saves and closes. If the save fails, the tie stays open with its edits. */
export function untie(value: object): void {
  const behind = tiedBehind(value);
  if (!behind) throw new TieError('Cannot untie a value that is not tied.');
  behind[Symbol.dispose]();
}

export type TieErrorHandler = (error: TieError) => void;

const raise: TieErrorHandler = (error) => {
  throw error;
};
let handler = raise;

function assign(made: Tied, value: unknown): void {
  if (value === made.face) return;
  if (made.shape === 'scalar') return (made as TiedScalar).assign(value);
  if (made.shape === 'handle')
    throw new TieError(`${made.className} is a handle, and cannot be assigned to.`);
  if (made.shape === 'array') {
    const array = made as TiedArray;
    return void array.splice(0, array.size(), ...(value as unknown[]));
  }
  const entries = Object.entries(value as object);
  (made as TiedHash).clear();
  for (const [key, item] of entries) (made as TiedHash).store(key, item);
}

/** Ties an `accessor` field. A scalar's field is its value. If the tie fails and that is let pass, the field is plain. */
export function Tie(Class: string | OwnClass, ...given: unknown[]) {
  return <This extends object, Value>(
    plain: ClassAccessorDecoratorTarget<This, Value>,
  ): ClassAccessorDecoratorResult<This, Value> => {
    const ties = new WeakMap<This, Tied>();
    return {
      init(initial) {
        try {
          ties.set(this, make(Class, given));
        } catch (error) {
          handler(error as TieError);
        }
        return initial;
      },
      get() {
        const made = ties.get(this);
        if (!made) return plain.get.call(this);
        return (made.shape === 'scalar' ? (made as TiedScalar).fetch() : made.face) as Value;
      },
      set(value) {
        const made = ties.get(this);
        if (made) assign(made, value);
        else plain.set.call(this, value);
      },
    };
  };
}

/** What happens when a `@Tie` fails: a function hears of it, `false` ignores it, and nothing restores the throw. */
Tie.setErrorHandler = (next?: TieErrorHandler | false): void => {
  handler = next === false ? (): void => {} : (next ?? raise);
};
