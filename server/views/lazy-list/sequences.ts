import { TieError } from '../../base/errors';
import { add, divide, type Exact, multiply, subtract } from '../../core/expression/arithmetic';
import { number } from '../../core/expression/functions';

export type Next<T = unknown> = (n: number, earlier: readonly T[]) => T;

export interface Sequence {
  first: unknown[];
  next: Next;
}

type Rule = (init: Exact[]) => { first: Exact[]; next: Next<Exact> };

const arithmetic: Rule = (init) => {
  const step = subtract(init[init.length - 1], init[init.length - 2]);
  return { first: init, next: (n, a) => add(a[n - 1], step) };
};

const geometric: Rule = (init) => {
  const [before, last] = init.slice(-2);
  if (Number(before) === 0) throw new TieError('A geometric progression has no ratio after a 0.');
  return { first: init, next: (n, a) => divide(multiply(a[n - 1], last), before) };
};

function summed(rule: Rule): Rule {
  return (init) => {
    const { next } = rule(init);
    let [term, sum]: Exact[] = [init[init.length - 1], 0];
    return {
      first: init.map((one) => {
        sum = add(sum, one);
        return sum;
      }),
      next: (n, a) => {
        term = next(1, [term]);
        return add(a[n - 1], term);
      },
    };
  };
}

/** Each rule, after the number of values that it needs to start from. */
const RULES = {
  APROG: [2, arithmetic],
  GPROG: [2, geometric],
  APROG_SUM: [2, summed(arithmetic)],
  GPROG_SUM: [2, summed(geometric)],
  FIBON: [2, (init) => ({ first: init, next: (n, a) => add(a[n - 1], a[n - 2]) })],
  FACT: [1, (init) => ({ first: init, next: (n, a) => multiply(a[n - 1], n) })],
  POW: [1, ([base]) => ({ first: [1], next: (n, a) => multiply(a[n - 1], base) })],
} satisfies Record<string, [number, Rule]>;

export const RULE_NAMES = Object.keys(RULES) as (keyof typeof RULES)[];

export function sequenceOf(name: keyof typeof RULES, init: unknown[]): Sequence {
  const [needs, rule]: [number, Rule] = RULES[name];
  if (init.length < needs) {
    throw new TieError(
      `"init" is too short: the rule ${name} needs ${needs === 1 ? 'a number' : 'two numbers'}.`,
    );
  }
  const { first, next } = rule(init.map(number));
  if (!init.every((value) => typeof value === 'bigint')) return { first, next } as Sequence;
  // A list that starts with bigints holds nothing else.
  const asBigint = (value: Exact): bigint => {
    if (typeof value === 'bigint' || Number.isInteger(value)) return BigInt(value);
    throw new TieError(`The rule ${name} leads to ${value}, which a list of bigints cannot hold.`);
  };
  return { first: first.map(asBigint), next: (n, earlier) => asBigint(next(n, earlier as Exact[])) };
}
