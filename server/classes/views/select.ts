import { z } from 'zod';
import { finish } from '../../base/work';
import { ColumnKinds } from '../../core/column-kind';
import { columnIndex } from '../../core/columns';
import { create } from '../../core/create';
import { columnOption, tieOption } from '../../core/option-types';
import { RowArray, type RowForm } from '../../core/shapes/row-array';
import { type Cell, copyText, type Table } from '../../core/table';
import type { About } from '../../core/tied';
import { checkConditions, compileConditions, Conditions, SortOption } from './criteria';
import { SelectTable } from './select-table';

const Options = z.strictObject({
  from: tieOption('The tie whose rows are selected.'),
  ...Conditions.shape,
  sort: SortOption.optional(),
  columns: z
    .array(columnOption('A column to show.'))
    .min(1)
    .optional()
    .describe('Only these columns, in this order.'),
});
export type SelectOptions = z.output<typeof Options>;

export class Select<T = Record<string, Cell>> extends RowArray<T> {
  static readonly about = {
    name: 'Select',
    summary: 'The rows of any tie that meet some criteria, sorted. Stores write through.',
    perl: ['Tie::FieldVals::Select'],
    options: Options,
    positional: ['from'],
    usual: ['from', 'query'],
  } as const satisfies About;

  readonly form: RowForm<T>;
  private readonly view: SelectTable;
  /** The slice, if there is one. */
  private run?: { row: number; count: number };

  constructor(
    private readonly options: SelectOptions,
    steady = false,
  ) {
    super();
    const { from, ...criteria } = options;
    const { sort = [], columns } = criteria;
    checkConditions(criteria, from.table);
    for (const column of [...sort.map(({ by }) => by), ...(columns ?? [])]) columnIndex(from.table, column);
    const keeps = (kinds: ColumnKinds): ReturnType<typeof compileConditions> =>
      compileConditions(criteria, kinds);
    this.view = new SelectTable(from.table, { keeps, sort, columns, steady, options: criteria });
    this.onClose(this.view.close);
    this.form = this.formFor(this.view) as RowForm<T>;
  }

  get table(): SelectTable {
    return this.view;
  }

  override get autoSave(): boolean {
    return this.options.from.autoSave;
  }

  override formFor(view: Table): RowForm<unknown> {
    const { from } = this.options;
    return from instanceof RowArray ? from.formFor(view) : super.formFor(view);
  }

  /** A selection from this one. */
  select(criteria: Omit<z.input<typeof Options>, 'from'>): T[] & Disposable {
    const inner = create(Select as typeof Select<T>, { ...criteria, from: this });
    this.onClose(() => inner.close());
    return inner.face;
  }

  /** Narrows the array to the next unbroken run of rows that meet the conditions, and gives its size. */
  slice({ startAtZero, ...given }: z.input<typeof Conditions> & { startAtZero?: boolean }): number {
    const { view, run } = this;
    const fits = finish(compileConditions(Conditions.parse(given), new ColumnKinds(view)));
    const found = { row: super.size(), count: 0 };
    finish(
      view.sweep(
        (row, index) => {
          if (!fits(row)) return found.count === 0;
          if (found.count++ === 0) found.row = index;
          return true;
        },
        { from: run && !startAtZero ? run.row + run.count : 0 },
      ),
    );
    return (this.run = found).count;
  }

  clearSlice(): void {
    this.run = undefined;
  }

  /** A column's values; with `unique`, the first occurrence of each. Each of several values counts alone. */
  column(name: string | number, { unique = false } = {}): Cell[] {
    const column = columnIndex(this.view, name);
    const values: Cell[] = [];
    const from = this.offset;
    finish(
      this.view.sweep(
        (row) => {
          for (const value of [row.cell(column) ?? []].flat())
            values.push(typeof value === 'string' ? copyText(value) : value);
        },
        { from, to: from + this.size() },
      ),
    );
    return unique ? [...new Set(values)] : values;
  }

  private get offset(): number {
    return this.run?.row ?? 0;
  }

  override size(): number {
    return Math.max(0, Math.min(this.run?.count ?? Infinity, super.size() - this.offset));
  }

  override exists(index: number): boolean {
    return this.run ? index < this.size() : super.exists(index);
  }

  override snapshot(index: number): T | undefined {
    return this.exists(index) ? this.form.plain(this.view.row(this.offset + index).cells()) : undefined;
  }

  protected override live(index: number): T {
    return super.live(this.offset + index);
  }

  override *[Symbol.iterator](): Generator<T, void> {
    if (!this.run) return yield* super[Symbol.iterator]();
    for (let index = 0; this.exists(index); index++) yield this.live(index);
  }

  override store(index: number, row: T): void {
    if (this.exists(index)) this.storeRow(this.offset + index, row);
  }

  override push(): number {
    return this.size();
  }

  override delete(index: number): void {
    if (this.exists(index)) this.hide(index, 1);
  }

  override resize(size: number): void {
    if (size < this.size()) this.hide(size, this.size() - size);
  }

  override splice(start: number, remove: number, ...rows: T[]): T[] {
    if (rows.length > remove) throw this.lacks('inserting rows; add them to its source');
    const removed = Array.from({ length: remove }, (_, offset) => this.snapshot(start + offset) as T);
    rows.forEach((row, offset) => this.store(start + offset, row));
    this.hide(start + rows.length, remove - rows.length);
    return removed;
  }

  private hide(index: number, count: number): void {
    this.view.hide({ row: this.offset + index, count });
    if (this.run) this.run.count -= count;
  }
}
