import { TieError } from '../base/errors';
import type { Work } from '../base/work';
import { create } from '../core/create';
import { type Row, rowOf } from '../core/row';
import { Table } from '../core/table';
import { Diff } from '../views/diff/diff';
import { freeName } from '../views/tables/wording';
import type { Command, ParsedArguments } from './command';
import { openInput, READING, TRUST } from './inputs';
import { formatNamed, printTable, TO } from './print-table';
import { namesIn, warnOfProblems } from './select';
import { warn } from './terminal';

/** A finished comparison with one more column, in which a changed row has its old values as JSON. */
class WithOldValues extends Table {
  readonly name: string;
  readonly columns: string[];

  constructor(private readonly diff: Diff<unknown>) {
    super();
    const { name, columns } = diff.table;
    this.name = name;
    this.columns = [...columns, freeName('before', columns)];
  }

  get size(): number {
    return this.diff.table.size;
  }

  row(index: number): Row {
    const { table } = this.diff;
    const row = table.row(index);
    const before = row.change?.().kind === 'changed' ? JSON.stringify(this.diff.before(index)) : null;
    return rowOf([...table.columns.map((_, column) => row.cell(column)), before]);
  }
}

function* diff(given: ParsedArguments): Work<number> {
  const { words, flags } = given;
  const format = formatNamed(flags.to?.[0]);
  if (words.every((word) => word === '-')) throw new TieError('Only one of the files can be standard input.');
  const [from, now] = [yield* openInput(words[0], given), yield* openInput(words[1], given)];
  for (const { table } of [from, now]) {
    yield* table.load(1);
    table.holdGrowth();
  }
  const changes = create(Diff, { from, with: now, on: namesIn(flags.on, now.table) });
  const { table } = changes;
  yield* table.load();
  if (table.size > 0) yield* printTable(new WithOldValues(changes), format);
  const columnChanges = table.columnChanges ?? [];
  for (const { column, change } of columnChanges)
    warn(`The column "${table.columns[column]}" was ${change}.`);
  for (const one of [from.table, now.table, table]) warnOfProblems(one);
  return table.size + columnChanges.length > 0 ? 1 : 0;
}

export const DIFF: Command = {
  name: 'diff',
  usage: 'diff OLD NEW [flags]',
  summary: 'Prints the rows that were added, removed or changed, and exits with 1 if the tables differ.',
  words: [2, 2],
  flags: {
    on: {
      value: 'COLUMN',
      multiple: true,
      description: 'Tells rows apart by this column, and not by their order.',
    },
    name: { value: 'TIE', description: 'The tie to compare, if both files hold definitions.' },
    to: TO,
    ...READING,
    trust: TRUST,
  },
  examples: ['ties diff yesterday.csv today.csv --on id', 'git show HEAD:stock.csv | ties diff - stock.csv'],
  run: diff,
};
