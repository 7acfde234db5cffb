import { z } from 'zod';
import { finish } from '../base/work';
import { columnIndex } from '../core/columns';
import { create } from '../core/create';
import { editOnce } from '../core/editing';
import { columnOption, tieOption } from '../core/option-types';
import { type Cell, copyText } from '../core/row';
import { HeldRows, type RowForm } from '../core/rows/held-rows';
import { recordForm } from '../core/rows/record-form';
import { RowArray } from '../core/rows/row-array';
import { TiedArray } from '../core/shapes/array';
import type { Loop } from '../core/shapes/array-backing';
import type { About } from '../core/tied';
import { ColumnTypes } from '../core/types/column-types';
import { checkConditions, compileConditions, Conditions, SortOption } from './rows/criteria';
import { SelectTable } from './rows/select-table';
import type { ViewLoops } from './rows/view-loops';
import { TableView } from './tables/table-view';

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

export class Select<T = Record<string, Cell>> extends TableView<T> {
  static readonly about = {
    name: 'Select',
    summary: 'The rows of any tie that meet some criteria, sorted. Stores write through.',
    perl: ['Tie::FieldVals::Select'],
    options: Options,
    positional: ['from'],
    usual: ['from', 'query'],
    traits: ['selection'],
    passesRows: ({ columns }: Record<string, unknown>) => !columns,
  } as const satisfies About;

  /** @internal */
  override readonly form: RowForm;
  private readonly view: SelectTable;
  /** The slice, if there is one. `cut` more rows belong to it, which a shorter length has taken off. */
  private run?: { row: number; count: number; cut: number };

  constructor(
    private readonly options: SelectOptions,
    keepsEditedRows = false,
  ) {
    const { from, ...criteria } = options;
    const { sort = [], columns } = criteria;
    checkConditions(criteria, from.table);
    for (const column of [...sort.map(({ by }) => by), ...(columns ?? [])]) columnIndex(from.table, column);

    super([from]);
    this.view = new SelectTable(from.table, { ...criteria, keepsEditedRows, options: criteria });
    this.onClose(this.view.close);
    this.form = from instanceof RowArray ? from.form : recordForm;
  }

  get table(): SelectTable {
    return this.view;
  }

  /** @internal */
  override get ordersItself(): boolean {
    const { from } = this.options;
    return from instanceof TiedArray && from.ordersItself;
  }

  /** @internal A whole row is the source's very row. */
  override get held(): HeldRows {
    const { from, columns } = this.options;
    return from instanceof RowArray && !columns ? from.held : super.held;
  }

  protected override makeHeldRows(): HeldRows {
    return new HeldRows(this.view.bottom, this.form, () => this.view.bottomColumns);
  }

  protected override homeRow(index: number): number {
    return this.view.bottomRow(this.offset + index);
  }

  protected override get keeper(): ViewLoops {
    return this.loops;
  }

  /** Another selection from the same source. It is closed with this one. */
  select(criteria: Omit<z.input<typeof Options>, 'from'>): T[] & Disposable {
    const inner = create(Select as typeof Select<T>, { ...criteria, from: this.options.from });
    this.onClose(() => inner.close());
    return inner.face;
  }

  /** Narrows the array to the next unbroken run of rows that meet the conditions, and gives its size. */
  slice({ startAtZero, ...given }: z.input<typeof Conditions> & { startAtZero?: boolean }): number {
    const { view, run } = this;
    const fits = finish(compileConditions(Conditions.parse(given), new ColumnTypes(view)));
    const found = { row: super.size(), count: 0, cut: 0 };
    finish(
      view.sweep(
        (row, index) => {
          if (!fits(row)) return found.count === 0;
          if (found.count++ === 0) found.row = index;
          return true;
        },
        { from: run && !startAtZero ? run.row + run.count + run.cut : 0 },
      ),
    );
    this.run = found;
    return found.count;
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

  /** @internal */
  override indexOfRow(row: number): number {
    if (this.run) throw this.lacks('views of its elements while it is sliced');
    return row;
  }

  /** @internal */
  override placeOf(): undefined {
    return undefined;
  }

  /** @internal */
  override beginLoop(): Loop {
    const loop = this.loops.begin();
    return this.run ? { ...loop, next: undefined } : loop;
  }

  override store(index: number, row: T): void {
    if (this.exists(index)) this.storeRow(index, this.offset + index, row);
  }

  /** @internal Whole records change places, whichever of their columns are shown. */
  override reorder(wanted: Uint32Array): void {
    const { view, offset } = this;
    if (this.ordersItself) throw this.lacks('another order than that of its source');
    const order = Uint32Array.from({ length: view.size }, (_, row) => row);
    for (const [to, from] of wanted.entries()) order[offset + to] = offset + from;
    this.loops.keepingPlaces(() => editOnce(view, { op: 'reorder', order }));
  }

  override delete(index: number): void {
    if (this.exists(index)) this.hide(index, 1);
  }

  override resize(size: number): void {
    const { run } = this;
    const surplus = this.size() - size;
    if (surplus < 0) throw this.lacks('inserting rows; add them to its source');
    if (!run) return this.hide(size, surplus);
    run.count -= surplus;
    run.cut += surplus;
  }

  override splice(start: number, remove: number, ...rows: T[]): T[] {
    if (rows.length > remove) throw this.lacks('inserting rows; add them to its source');
    const removed = Array.from({ length: remove }, (_, offset) => this.peek(start + offset) as T);
    for (const row of rows) this.cellsFor(row).forEach((cell, column) => this.view.checkValue(column, cell));
    rows.forEach((row, offset) => this.store(start + offset, row));
    this.hide(start + rows.length, remove - rows.length);
    return removed;
  }

  private hide(index: number, count: number): void {
    this.view.hide({ row: this.offset + index, count });
    if (this.run) this.run.count -= count;
  }
}
