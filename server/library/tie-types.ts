/** The types by which `tie` infers what it gives from a class and its arguments. */
import type { z } from 'zod';
import type { Abortable } from '../base/work';
import type { Cell } from '../core/row';
import type { RowArray } from '../core/rows/row-array';
import type { Handle } from '../core/shapes/handle';
import type { Scalar } from '../core/shapes/scalar';
import type { TieClass, Tied } from '../core/tied';
import type { Csv } from '../formats/csv/csv';
import type { TiedFolder } from '../mail/library/tied-folder';
import type { Cavity } from '../views/cavity/cavity';
import type { Filter } from '../views/filter';
import type { LazyList } from '../views/lazy-list/lazy-list';
import type { Coupler } from '../views/scalars/coupler';
import type { Value } from '../views/scalars/value';
import type { Select } from '../views/select';
import type { Sorted } from '../views/sorted';

declare const BEHIND: unique symbol;

/** The mark exists only in the types, where it lets `tied` know the object behind a value. */
export interface Marked<T> {
  readonly [BEHIND]?: T;
}

type OwnFace<T> = T extends { read(): infer R }
  ? Handle<NonNullable<R>>
  : T extends { fetch(...given: never[]): infer V }
    ? (T extends { keys(): unknown } ? Record<string, V> : T extends { size(): number } ? V[] : Scalar<V>) &
        Disposable
    : never;

type WithAsync<F> = F & AsyncDisposable & (F extends readonly (infer E)[] ? AsyncIterable<E> : unknown);

/** A tied value. */
export type Face<T> = WithAsync<T extends Tied ? T['face'] : OwnFace<T>> & Marked<T>;

/** A row of a CSV file with a header: an array of text that also answers to column names. */
export type NamedRow = string[] & Record<string, string>;

/** A row of a view of a mail folder. */
export type MailRecord = Record<string, Cell> &
  Record<'id' | 'subject' | 'from' | 'to', string> & { size: number };

type NewCell = Cell | Date | bigint | undefined;

/** What can be added to a table: the cells in order, or by their columns' names. */
export type NewRow = readonly NewCell[] | Readonly<Record<string, NewCell>>;

/** The methods that add rows take more than those of an array of rows would. */
interface TakesNewRows<Row> {
  push(...rows: NewRow[]): number;
  unshift(...rows: NewRow[]): number;
  splice(start: number, remove: number, ...rows: NewRow[]): Row[];
}

type Named<Name extends string> = TieClass & { about: { name: Name } };
type Options<C extends TieClass> = z.input<C['about']['options']>;

type ByPosition<O, Names, More> = Names extends readonly [infer First extends keyof O, ...infer Rest]
  ? [O[First]] | [O[First], Partial<O> & More] | [O[First], ...ByPosition<O, Rest, More>]
  : never;

type Arguments<C extends TieClass, More> =
  [] | [Options<C> & More] | ByPosition<Options<C>, C['about']['positional'], More>;

/** A class's options, with `Typed` in the place of those of the same names. */
type With<C extends TieClass, Typed> = Omit<Options<C>, keyof Typed> & Typed;

type Element<C extends TieClass> = InstanceType<C>['face'] extends readonly (infer E)[]
  ? E
  : InstanceType<C>['face'] extends Scalar<infer V>
    ? V
    : never;

/** The type that the class was given, as in `Sorted<number>`, or else the one that was inferred. */
type Or<C extends TieClass, Inferred> = unknown extends Element<C> ? Inferred : Element<C>;

type Behind<F> = typeof BEHIND extends keyof F ? NonNullable<F[typeof BEHIND]> : unknown;
type SelectedRow<F> =
  Behind<F> extends RowArray<infer Row>
    ? Row
    : Behind<F> extends TiedFolder
      ? MailRecord
      : Record<string, Cell>;

type CsvFace<Row extends string[]> = Face<Csv<Row>> & TakesNewRows<Row>;
type CsvRow<C extends TieClass, Usual> = string[] extends Element<C> ? Usual : Element<C> & string[];
type Header = { header: true | 'auto' | string[] };

/** A function or an expression. It is written as a method, so that a caller may give its parameters narrower types. */
type Callback<A extends unknown[], R = unknown> = { call(...values: A): R }['call'] | string;

type Compare<T> = Callback<[a: T, b: T], number | bigint>;
type Converters<A, B> = { fconvert?: Callback<[value: A]>; rconvert?: Callback<[value: B]> };
type Next<T> = (n: number, earlier: readonly T[], previous: T) => T;
type Rule = NonNullable<Options<typeof LazyList>['rule']>;
type Widened<T> = T extends number ? number : T extends string ? string : T extends boolean ? boolean : T;

/** The signatures of `tie`, and with `IsAsync` those of `tieAsync`, whose options may hold a signal. */
export interface TieFunction<IsAsync extends boolean, More = IsAsync extends true ? Abortable : unknown> {
  <C extends Named<'Csv'>>(
    Class: C,
    ...given:
      | [file: string, options: Partial<Options<typeof Csv>> & Header & More]
      | [Options<typeof Csv> & Header & More]
  ): Result<IsAsync, CsvFace<CsvRow<C, NamedRow>>>;
  <C extends Named<'Csv'>>(
    Class: C,
    ...given: Arguments<typeof Csv, More>
  ): Result<IsAsync, CsvFace<CsvRow<C, string[]>>>;

  <C extends Named<'Select'>, F extends object>(
    Class: C,
    options: With<typeof Select, { from: F }> & More,
  ): Result<IsAsync, Face<Select<Or<C, SelectedRow<F>>>>>;
  <C extends Named<'Select'>, F extends object>(
    Class: C,
    from: F,
    options?: Partial<Options<typeof Select>> & More,
  ): Result<IsAsync, Face<Select<Or<C, SelectedRow<F>>>>>;

  <C extends Named<'Filter'>, T>(
    Class: C,
    from: readonly T[],
    where: Callback<[value: T]>,
    options?: Partial<Options<typeof Filter>> & More,
  ): Result<IsAsync, Face<Filter<Or<C, T>>>>;
  <C extends Named<'Filter'>, T>(
    Class: C,
    options: With<typeof Filter, { from: readonly T[]; where: Callback<[value: T]> }> & More,
  ): Result<IsAsync, Face<Filter<Or<C, T>>>>;

  <C extends Named<'Sorted'>, T>(
    Class: C,
    options: With<typeof Sorted, { values: readonly T[]; compare?: Compare<T> }> & More,
  ): Result<IsAsync, Face<Sorted<Or<C, T>>>>;
  <C extends Named<'Sorted'>, T>(
    Class: C,
    options: With<typeof Sorted, { from: readonly T[]; compare?: Compare<T> }> & More,
  ): Result<IsAsync, Face<Sorted<Or<C, T>>>>;
  <C extends Named<'Sorted'>>(
    Class: C,
    ...given:
      | [compare: 'number', options?: { lazy?: boolean } & More]
      | [{ compare: 'number'; lazy?: boolean } & More]
  ): Result<IsAsync, Face<Sorted<Or<C, number>>>>;
  <C extends Named<'Sorted'>, T>(
    Class: C,
    compare: (a: T, b: T) => number,
    options?: { lazy?: boolean; values?: readonly T[] } & More,
  ): Result<IsAsync, Face<Sorted<Or<C, T>>>>;

  <C extends Named<'LazyList'>>(
    Class: C,
    init: bigint | readonly bigint[],
    rule: Rule,
  ): Result<IsAsync, Face<LazyList<Or<C, bigint>>>>;
  <C extends Named<'LazyList'>, T>(
    Class: C,
    init: readonly T[] | T,
    next: Next<Widened<T>>,
  ): Result<IsAsync, Face<LazyList<Or<C, Widened<T>>>>>;
  <C extends Named<'LazyList'>>(
    Class: C,
    ...given:
      [init: number | readonly number[], rule: Rule] | [{ init: number | readonly number[]; rule: Rule }]
  ): Result<IsAsync, Face<LazyList<Or<C, number | bigint>>>>;

  <C extends Named<'Cavity'>>(
    Class: C,
    options: With<typeof Cavity, { from: object; aggregate?: 'count' | 'sum' | 'mean' }> & More,
  ): Result<IsAsync, Face<Cavity<Or<C, number>>>>;

  <C extends Named<'Value'>, T>(
    Class: C,
    options: { value: T },
  ): Result<IsAsync, Face<Value<Or<C, Widened<T>>>>>;
  <C extends Named<'Value'>, T extends string | number | boolean | bigint | Date | readonly unknown[]>(
    Class: C,
    value: T,
  ): Result<IsAsync, Face<Value<Or<C, Widened<T>>>>>;

  <A, B>(
    Class: typeof Coupler,
    one: Scalar<A>,
    other: Scalar<B>,
    options: Converters<A, B> & { init?: boolean },
  ): Result<IsAsync, Face<Coupler>>;

  <C extends TieClass>(Class: C, ...given: Arguments<C, More>): Result<IsAsync, Face<InstanceType<C>>>;
  <A extends unknown[], T extends object>(
    Class: (new (...given: A) => T) & { about?: never },
    ...given: A
  ): Result<IsAsync, Face<T>>;
  <Value = unknown>(name: string, ...given: unknown[]): Result<IsAsync, Value & Disposable>;
}

type Result<IsAsync extends boolean, T> = IsAsync extends true ? Promise<T> : T;
