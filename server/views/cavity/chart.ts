import type { Chart } from '../../../shared/definition-requests';
import { MAX_BARS } from '../../core/analysis/chart';
import { numberIn } from '../../core/expression/arithmetic';
import type { Buckets } from './buckets';

interface Slots {
  readonly buckets: Buckets;
  readonly first: number;
  readonly measure: string;
  readonly occupied: number[];
  readonly leftOut?: string;
  valueAt(slot: number): unknown;
  queryFor?(from: number, to: number): string;
}

/** A bar for each slot that holds something. */
export function chartOfSlots(slots: Slots): Chart {
  const { buckets, first, measure, occupied, leftOut } = slots;
  const bars = occupied.slice(0, MAX_BARS).map((slot) => {
    const value = numberIn(slots.valueAt(slot));
    return {
      from: buckets.edge(first + slot),
      to: buckets.edge(first + slot + 1),
      label: String(buckets.label(first + slot)),
      value: value === undefined ? null : Number(value),
      query: slots.queryFor?.(slot, slot + 1),
    };
  });
  return { measure, dated: buckets.dated, bars, omitted: occupied.length - bars.length, leftOut };
}
