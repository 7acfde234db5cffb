import type { z } from 'zod';
import { RowArray, type RowForm } from '../../core/shapes/row-array';
import { listForm } from '../../core/shapes/row-forms';
import type { Table } from '../../core/table';
import type { About } from '../../core/tied';
import { CsvOptions, openCsv } from './options';
import type { CsvTable } from './table';

/** `Row` may add the columns' names to the type of a row. */
export class Csv<Row extends string[] = string[]> extends RowArray<Row> {
  static readonly about = {
    name: 'Csv',
    summary: 'A CSV file as an array of rows, each a live array of its cells.',
    perl: ['Tie::Array::CSV'],
    options: CsvOptions,
    positional: ['file'],
    editorDefaults: { header: 'auto' },
    opens: (path: string) => /\.(csv|tsv|tab|psv)$/i.test(path),
  } as const satisfies About;

  readonly form: RowForm<Row>;
  private readonly rows: CsvTable;

  constructor(options: z.output<typeof CsvOptions>) {
    super();
    const { table, close } = openCsv(options, true);
    this.rows = table;
    this.form = this.formFor(table) as RowForm<Row>;
    this.onClose(close);
  }

  override formFor(view: Table): RowForm<unknown> {
    return listForm(view, () => this.rows.hasNames);
  }

  get table(): CsvTable {
    return this.rows;
  }
}
