import { type Cell, type Row, rowOf } from '../../core/row';
import { type ColumnOf, Table } from '../../core/table';
import { freeName } from '../tables/wording';

/** The old values of the cells in which a row of a comparison has changed, by their columns' names. */
export function oldValuesOf(row: Row, columns: readonly string[]): Record<string, Cell> {
  const cells = row.change?.().before ?? [];
  return Object.fromEntries(cells.map(({ column, value }) => [columns[column] ?? `(${column})`, value]));
}

/** A finished comparison, or a view of one, with one more column: a changed row's old values as JSON. */
export class WithOldValues extends Table {
  readonly name: string;
  readonly columns: string[];

  constructor(private readonly changes: Table) {
    super();
    const { name, columns } = changes;
    this.name = name;
    this.columns = [...columns, freeName('before', columns)];
  }

  get size(): number {
    return this.changes.size;
  }

  override columnSources(column: number): ColumnOf[] {
    return column < this.changes.columns.length ? [{ table: this.changes, column }] : [];
  }

  row(index: number): Row {
    const { columns } = this.changes;
    const row = this.changes.row(index);
    const before = row.change?.().kind === 'changed' ? JSON.stringify(oldValuesOf(row, columns)) : null;
    return rowOf([...columns.map((_, column) => row.cell(column)), before]);
  }
}
