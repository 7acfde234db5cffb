import type { Chart } from '../../../shared/definition-requests';
import { TieError } from '../../base/errors';
import { SlotTable } from '../../classes/arrays/slot-table';
import { TallyTable } from '../../classes/arrays/tally-table';
import { numberIn } from '../../core/expression/arithmetic';
import type { Table } from '../../core/table';

/** Several to a pixel already. */
const MAX_BARS = 20_000;

export function chartOf(table: Table): Chart {
  if (!(table instanceof TallyTable || table instanceof SlotTable))
    throw new TieError(`${table.name} is not a Cavity, so it has no chart.`);
  const { buckets, first, measure, occupied } = table;
  const bars = occupied.slice(0, MAX_BARS).map((slot) => {
    const value = numberIn(table.valueAt(slot));
    return {
      from: buckets.edge(first + slot),
      to: buckets.edge(first + slot + 1),
      label: String(buckets.label(first + slot)),
      value: value === undefined ? null : Number(value),
      query: table instanceof TallyTable ? table.queryFor(slot, slot + 1) : undefined,
    };
  });
  return { measure, dated: buckets.dated, bars, omitted: occupied.length - bars.length };
}
