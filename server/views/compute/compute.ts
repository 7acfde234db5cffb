import { z } from 'zod';
import { TieError } from '../../base/errors';
import { findColumn } from '../../core/columns';
import { compileExpression } from '../../core/expression/compile';
import type { Guide } from '../../core/guide/dialogue';
import { expressionOption, tieOption } from '../../core/option-types';
import type { Cell } from '../../core/row';
import type { Table } from '../../core/table';
import type { About } from '../../core/tied';
import { TableView } from '../tables/table-view';
import { freeName } from '../tables/wording';
import { ComputeTable } from './compute-table';
import { checkFormula } from './formulas';

const Options = z.strictObject({
  from: tieOption('The tie whose rows get further columns.'),
  columns: z
    .record(
      z.string(),
      expressionOption<[value: Record<string, Cell>]>('The cell, worked out from the row.', ['value'], [], {
        decimal: true,
      }),
    )
    .describe('An expression for each new column, such as `"total": "value.quantity * value.price"`.'),
});

function memberOfValue(name: string): string {
  return /^[\p{L}_][\p{L}\w]*$/u.test(name) ? `value.${name}` : `value[${JSON.stringify(name)}]`;
}

const askFormula: Guide = function* (dialogue) {
  const { table, id } = dialogue.from;
  const { columns } = table;
  const start = dialogue.columns.map((column) => memberOfValue(columns[column] ?? '')).join(' * ');
  const expression = dialogue.text(
    'The expression for each row, such as value.quantity * value.price',
    start,
    (text) => checkFormula(compileExpression(text, ['value']), columns),
  );
  const name = dialogue.text('The name of the new column', freeName('result', columns), (text) => {
    if (!text.trim()) throw new TieError('A column needs a name.');
    if (findColumn(columns, text) >= 0) throw new TieError('There is a column of this name already.');
  });
  return { title: `with ${name}`, options: { columns: { [name]: expression } }, sources: { from: id } };
};

export class Compute<T = Record<string, Cell>> extends TableView<T> {
  static readonly about = {
    name: 'Compute',
    summary:
      'The rows of any tie, with further columns that are computed from them. Other cells write through.',
    options: Options,
    positional: ['from'],
    usual: ['from', 'columns'],
    guide: { compute: askFormula },
  } as const satisfies About;

  private readonly rows: ComputeTable;

  constructor({ from, columns }: z.output<typeof Options>) {
    const rows = new ComputeTable(from.table, columns);
    super([from]);
    this.rows = rows;
    this.onClose(rows.close);
  }

  get table(): Table {
    return this.rows;
  }
}
