/** What is made of the rows of each group. An aggregate keeps a few numbers for a group, and never a row. */
import { NumberList } from '../../base/number-list';
import type { Work } from '../../base/work';
import { KeyIndex, NONE, PairIndex } from '../../core/analysis/key-index';
import type { ColumnKind } from '../../core/column-kind';
import type { Cell } from '../../core/row';
import { wholePart } from '../../core/values/decimal';
import { SAFE_DIGITS } from '../../core/values/numbers';
import { ColumnKeys, keyReader, textsIn } from '../tables/keys';
import { Amounts } from './amounts';
import { Doubles, exactCell, Sums } from './sums';

export interface Aggregate {
  /** Set where it reads numbers or dates. */
  readonly amounts?: Amounts;
  add(group: number, cell: Cell, row: number): void;
  /** As `add` for many rows, whose cells are `numbers`. It gives the first row that it leaves to `add`, or `to`. */
  addPlain?(groups: Uint32Array, numbers: Float64Array | undefined, from: number, to: number): number;
  /** Called once, after the last row. */
  finish?(groups: number): Work;
  /** `group` is NONE for one that has no rows. */
  of(group: number): Cell;
}

/** The column that is aggregated. */
export interface ValueColumn {
  kind: ColumnKind;
  cellAt(row: number): Cell;
}

/** The last digits of a quotient are noise. */
function rounded(number: number): number {
  return Number(number.toPrecision(SAFE_DIGITS));
}

function ofAmounts(amounts: Amounts, of: Aggregate['of']): Aggregate {
  return { amounts, add: (group, cell, row) => amounts.read(group, cell, row), of };
}

export function countRows(): Aggregate {
  const counts = new Doubles();
  return {
    add(group) {
      counts.reach(group)[group]++;
    },
    addPlain: (groups, _numbers, from, to) => counts.countEach(groups, from, to),
    of: (group) => counts.at(group),
  };
}

function summing({ kind }: ValueColumn, result: (sum: Cell, count: number) => Cell): Aggregate {
  const sums = new Sums();
  const counts = new Doubles();
  const amounts = new Amounts(kind, (group, amount, _row, long) => {
    counts.reach(group)[group]++;
    if (long) sums.addDecimal(group, long);
    else sums.add(group, amount);
  });
  return {
    ...ofAmounts(amounts, (group) => (counts.at(group) ? result(sums.of(group), counts.at(group)) : null)),
    addPlain: (groups, numbers, from, to) =>
      numbers ? counts.countEach(groups, from, sums.addPlain(groups, numbers, from, to)) : from,
  };
}

/** The least value with a `sign` of -1, and the greatest with 1. A date or a time is given as it is written. */
function extreme({ kind, cellAt }: ValueColumn, sign: number): Aggregate {
  const time = kind.kind === 'number' ? undefined : kind.measure;
  const best = new Doubles();
  /** The row of the best value so far, plus one. */
  const rows = new Doubles();
  const longs = new Map<number, string>();
  const isBetter = (group: number, amount: number, long?: string): boolean => {
    if (rows.at(group) === 0) return true;
    if (amount !== best.at(group) || !long) return (amount - best.at(group)) * sign > 0;
    return Number(wholePart(long) - wholePart(longs.get(group) ?? String(amount))) * sign > 0;
  };
  const take = (group: number, amount: number, row: number, long?: string): void => {
    if (!isBetter(group, amount, long)) return;
    best.reach(group)[group] = amount;
    rows.reach(group)[group] = row + 1;
    if (long) longs.set(group, long);
    else longs.delete(group);
  };
  return ofAmounts(new Amounts(kind, take, time), (group) => {
    if (rows.at(group) === 0) return null;
    if (time)
      return textsIn(cellAt(rows.at(group) - 1)).find((text) => time(text) === best.at(group)) ?? null;
    return exactCell(longs.get(group) ?? String(best.at(group)));
  });
}

function oneRow({ cellAt }: ValueColumn, which: 'first' | 'last'): Aggregate {
  /** Each group's row, plus one. */
  const rows = new Doubles();
  return {
    add(group, _cell, row) {
      if (which === 'last' || rows.at(group) === 0) rows.reach(group)[group] = row + 1;
    },
    of: (group) => (rows.at(group) ? cellAt(rows.at(group) - 1) : null),
  };
}

function distinct({ kind }: ValueColumn): Aggregate {
  const keys = new ColumnKeys(keyReader(kind), new KeyIndex(), { adds: true, skipsEmpty: true });
  const seen = new PairIndex();
  const counts = new Doubles();
  return {
    add(group, cell) {
      for (const text of textsIn(cell)) {
        const key = keys.idOf(text);
        const { size } = seen;
        if (key !== NONE && seen.idOf(group, key, true) === size) counts.reach(group)[group]++;
      }
    },
    of: (group) => counts.at(group),
  };
}

function median({ kind }: ValueColumn): Aggregate {
  let owners = new NumberList();
  let values = new Doubles();
  const counts = new Doubles();
  const medians = new Doubles();
  const amounts = new Amounts(kind, (group, amount) => {
    values.reach(owners.size)[owners.size] = amount;
    owners.push(group);
    counts.reach(group)[group]++;
  });
  function* finish(groups: number): Work {
    const ends = new Uint32Array(groups);
    for (let group = 1; group < groups; group++) ends[group] = ends[group - 1] + counts.at(group - 1);
    const gathered = new Float64Array(owners.size);
    for (let at = 0; at < owners.size; at++) gathered[ends[owners.items[at]]++] = values.items[at];
    owners = new NumberList();
    values = new Doubles();
    for (let group = 0; group < groups; group++) {
      const count = counts.at(group);
      const own = gathered.subarray(ends[group] - count, ends[group]).sort();
      const [low, high] = [own[(count - 1) >> 1], own[count >> 1]];
      medians.reach(group)[group] = low === high ? low : rounded((low + high) / 2);
      yield;
    }
  }
  return { ...ofAmounts(amounts, (group) => (counts.at(group) ? medians.at(group) : null)), finish };
}

/** All but `count`, which reads no column. */
export const AGGREGATES = {
  sum: (column) => summing(column, (sum) => sum),
  mean: (column) => summing(column, (sum, count) => rounded(Number(sum) / count)),
  min: (column) => extreme(column, -1),
  max: (column) => extreme(column, 1),
  median,
  distinct,
  first: (column) => oneRow(column, 'first'),
  last: (column) => oneRow(column, 'last'),
} satisfies Record<string, (column: ValueColumn) => Aggregate>;

export type AggregateName = 'count' | keyof typeof AGGREGATES;

export const AGGREGATE_NAMES = ['count', ...Object.keys(AGGREGATES)] as AggregateName[];
