import { z } from 'zod';
import type { Choice } from '../../../shared/view-requests';
import { scaleProgress, type Work } from '../../base/work';
import { findColumn } from '../../core/columns';
import type { Guide } from '../../core/guide/dialogue';
import { columnOption, tieOption } from '../../core/option-types';
import { type Cell, textOf } from '../../core/row';
import type { Table } from '../../core/table';
import type { About } from '../../core/tied';
import { FixedRowsView } from '../tables/table-view';
import { DiffTable } from './diff-table';
import { oldValuesOf } from './with-old-values';

const KeyColumn = columnOption('A column that both ties have.');

const Options = z.strictObject({
  from: tieOption('The old table.'),
  with: tieOption('The new table.'),
  on: z
    .union([z.array(KeyColumn), KeyColumn])
    .optional()
    .describe(
      'The columns that tell which row is which. Without them, rows are aligned as a text diff aligns lines.',
    ),
});

type Matching = Choice & { on?: string[] };

/** So many rows show whether a column looks like a key. */
const SAMPLE = 2000;
const MAX_KEYS = 50;

function* likelyKeys(table: Table): Work<string[]> {
  const seen = table.columns.slice(0, MAX_KEYS).map(() => new Set<string>());
  let rows = 0;
  const sweep = table.sweep(
    (row) => {
      rows++;
      seen.forEach((values, column) => values.add(textOf(row.cell(column))));
    },
    { to: SAMPLE },
  );
  yield* scaleProgress(sweep, 0, 0);
  return table.columns.filter((_, column) => seen.at(column)?.size === rows && !seen[column].has(''));
}

/** It is given the new table, and asks for the old one. */
const askComparison: Guide = function* (dialogue) {
  const { from: now } = dialogue;
  const old = yield* dialogue.source('Compare with the older');
  const common = [...new Set(now.table.columns)].filter(
    (name) => name && findColumn(old.table.columns, name) >= 0,
  );
  const likely = (yield* likelyKeys(now.table)).filter((name) => common.includes(name));
  const byOrder = {
    label: 'By Their Order',
    description: 'A row that has moved counts as removed and added',
    on: undefined,
  };
  const others = { label: 'By Other Columns…', on: undefined };
  const byKey = likely.map((name): Matching => ({
    label: `By ${name}`,
    description: 'Wherever a row has moved',
    on: [name],
  }));
  // A first column that tells the rows apart is nearly always meant as their key.
  const keysFirst = likely[0] === now.table.columns[0] ? 1 : 0;
  const way = dialogue.pick<Matching>('Match the rows', [
    ...byKey.toSpliced(keysFirst, 0, byOrder),
    ...(common.length ? [others] : []),
  ]);
  const names =
    way === others
      ? dialogue.pickMany(
          'Match the rows by',
          common.map((label) => ({ label })),
        )
      : [];
  const on = names.length ? names.map(({ label }) => label) : way.on;
  return { title: 'changes', options: { on }, sources: { from: old.id, with: now.id } };
};

export class Diff<
  T = Record<string, Cell> & { change: 'added' | 'removed' | 'changed' },
> extends FixedRowsView<T> {
  static readonly about = {
    name: 'Diff',
    summary: 'The rows that were added, removed or changed between two tables.',
    options: Options,
    positional: ['from', 'with'],
    usual: ['from', 'with', 'on'],
    traits: ['changes'],
    unit: 'change',
    guide: { compare: askComparison },
  } as const satisfies About;

  private readonly changes: DiffTable;

  constructor({ from, with: now, on = [] }: z.output<typeof Options>) {
    const changes = new DiffTable(from.table, now.table, [on].flat());
    super([from, now]);
    this.changes = changes;
    this.onClose(() => changes.stop());
  }

  get table(): Table {
    return this.changes;
  }

  /** The old values of the cells in which a row has changed, by their columns' names. */
  before(index: number): Record<string, Cell> {
    return this.exists(index) ? oldValuesOf(this.changes.row(index), this.changes.columns) : {};
  }

  /** @internal A row's numbers in the old table and in the new one. */
  placesOf(index: number): { old?: number; now?: number } {
    return this.changes.placesOf(index);
  }
}
