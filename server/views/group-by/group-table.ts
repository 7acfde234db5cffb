import { isDeepStrictEqual } from 'node:util';
import { periodText } from '../../../shared/period-text';
import type { Ability, CellFormats, Headings, RowsBehind } from '../../../shared/table';
import { rowsFrom } from '../../base/change';
import { TieError } from '../../base/errors';
import { NumberList } from '../../base/number-list';
import { finish, scaleProgress, type Work } from '../../base/work';
import { ColumnValues } from '../../core/analysis/column-values';
import { type Totalled, totalRowProblems, type TotalRows, totalRowsIn } from '../../core/analysis/total-row';
import { columnIndex } from '../../core/columns';
import { abilitiesOf, applyByDefault, applyEdit, checkValue, type Editable } from '../../core/editing';
import { type Edit, valueAt } from '../../core/edits';
import { Amounts } from '../../core/folds/amounts';
import type { Fold } from '../../core/folds/fold';
import { Count, Distinct, foldedType, type FoldName, FOLDS, mixedUnitsNotes } from '../../core/folds/folds';
import type { History } from '../../core/history';
import { sweepColumns, type TakeBatch } from '../../core/packed/packed-sweep';
import { nameInQuery } from '../../core/query/narrow';
import { type Cell, type Problem, type Row, textOf } from '../../core/row';
import type { Grouped } from '../../core/rows-behind';
import { compileSearch } from '../../core/search';
import type { Column, Table } from '../../core/table';
import { type ColumnType, plainType } from '../../core/types/column-type';
import { typeOf } from '../../core/types/column-types';
import { EXACT_KEYS } from '../../core/types/keys';
import { counted, freeName } from '../../core/wording';
import { Buckets } from '../cavity/buckets';
import { ResultTable } from '../tables/result-table';
import { groupKey, type GroupKey, type KeyOption } from './group-keys';
import { Groups } from './groups';
import { type AggregateColumn, Margins } from './margins';
import { holdsCents } from './money';

export interface ValueOption {
  aggregate: FoldName;
  value?: string | number;
  percent?: number;
}

export interface GroupOptions {
  by: KeyOption[];
  values: Record<string, ValueOption>;
  across?: KeyOption;
  exact: boolean;
  totals: boolean;
}

const TOTAL = 'Total';

/** A row for each group of another table's rows: its keys, then its values. */
export class GroupTable extends ResultTable implements Grouped, Editable, Totalled {
  private groups?: Groups;
  /** The group of each row, where the keys have an order. */
  private order?: Uint32Array;
  private headings: Headings = {};
  /** The keys of `across`, in the order of their columns. */
  private acrossIds: number[] = [];
  private names: string[];
  private cellFormats: CellFormats = {};

  constructor(
    source: Table,
    private readonly how: GroupOptions,
  ) {
    for (const { column, step } of [...how.by, ...(how.across ? [how.across] : [])]) {
      columnIndex(source, column);
      if (step !== undefined) new Buckets(step);
    }
    for (const { value } of Object.values(how.values)) if (value !== undefined) columnIndex(source, value);
    super(source);
    this.names = this.nameColumns(how.across ? [] : Object.keys(how.values));
  }

  get columns(): string[] {
    return this.names;
  }

  get size(): number {
    return (this.groups?.size ?? 0) + Number(this.totalRow !== undefined);
  }

  get totalRow(): number | undefined {
    const { how, groups } = this;
    return how.totals && how.by.length > 0 && groups?.size ? groups.size : undefined;
  }

  /** Undefined for the row of totals. */
  private groupAt(row: number): number | undefined {
    return row === this.totalRow ? undefined : (this.order?.[row] ?? row);
  }

  /** A store to a date may move its group. */
  protected override get identity(): unknown {
    return [this.size, this.order];
  }

  protected override hasSameRows(before: unknown): boolean {
    return isDeepStrictEqual(before, this.identity);
  }

  override get options(): Record<string, unknown> {
    return { cellFormats: this.cellFormats, headings: this.headings };
  }

  override *loadColumns(): Work {
    if (this.how.across) yield* this.load();
  }

  schema(column: number): Column {
    const { source, how } = this;
    const key = how.by.at(column);
    if (!key) {
      const place = this.placeOf(column);
      const { aggregate, value } = Object.values(how.values)[place.value];
      const isTotal = how.totals && how.across !== undefined && place.acrossId === undefined;
      const isCopied = value !== undefined && (aggregate === 'first' || aggregate === 'last');
      return isCopied
        ? { shows: [{ table: source, column: columnIndex(source, value) }], isTotal }
        : { type: () => foldedType(aggregate, source, value), isTotal };
    }
    const shown = { table: source, column: columnIndex(source, key.column) };
    if (key.step === undefined) return { shows: [shown], isKey: true };
    function* stepType(step: number | string): Work<ColumnType> {
      const { kind } = yield* typeOf(source, shown.column);
      return plainType(kind === 'date' || typeof step === 'string' ? 'date' : 'number');
    }
    const { step } = key;
    return { type: () => stepType(step), isKey: true };
  }

  /** Which value a column after the keys shows, and for which key of `across`. A column of totals has no such key. */
  private placeOf(column: number): { value: number; acrossId?: number } {
    const count = Object.keys(this.how.values).length;
    const place = column - this.how.by.length;
    return { value: place % count, acrossId: this.acrossIds.at(Math.floor(place / count)) };
  }

  row(index: number): Row {
    const { groups, names } = this;
    const group = this.groupAt(index);
    const known: Cell[] = [];
    const cell = (column: number): Cell => {
      if (!groups || column >= names.length) return null;
      const key = groups.by.at(column);
      const { value, acrossId } = this.placeOf(column);
      if (!key) known[column] ??= groups.valueOf(group, value, acrossId);
      else if (group === undefined) return column === 0 ? TOTAL : null;
      else known[column] ??= key.label(groups.keysOf(group)[column]);
      return known[column];
    };
    return { cell, cells: () => names.map((_, column) => cell(column)) };
  }

  queryBehind(row: number, column = 0): string | undefined {
    const { groups } = this;
    if (!groups) return undefined;
    const group = this.groupAt(row);
    const ids = group === undefined ? [] : groups.keysOf(group);
    const conditions = ids.map((id, at) => groups.by[at].query(id));
    const acrossId = column < groups.by.length ? undefined : this.placeOf(column).acrossId;
    if (groups.across && acrossId !== undefined) conditions.push(groups.across.query(acrossId));
    return conditions.join(' ');
  }

  protected clear(): void {
    this.groups = undefined;
  }

  protected *derive(): Work {
    const { source, how } = this;
    yield* scaleProgress(source.loadColumns(), 0, 0);
    const by: GroupKey[] = [];
    for (const key of how.by) by.push(yield* groupKey(this.types, key, how.exact));
    const across = how.across && (yield* groupKey(this.types, how.across, how.exact));
    const values: AggregateColumn[] = [];
    for (const option of Object.values(how.values)) values.push(yield* this.valueFor(option));
    const totalRows = yield* scaleProgress(totalRowsIn(source), 0, 0.2);
    this.totalRows = totalRows;
    const groups = new Groups(by, across, values, how.totals ? new Margins(values) : undefined);
    const visit = (row: Row, index: number): void =>
      totalRows.skipped.has(index) ? groups.skip() : groups.add(row, index);
    if (!source.endless) groups.expect(source.base.size);
    const take: TakeBatch = (batch) => groups.addBatch(batch, totalRows.skipped);
    const { wanted, types } = groups;
    yield* scaleProgress(sweepColumns(source, { wanted, types, visit, take }), 0.2, 1);
    yield* groups.finish();
    this.order = yield* groups.ordered();
    this.notes = this.problemsOf(groups, totalRows);
    this.acrossIds = across?.ordered() ?? [];
    const names = this.nameColumns(across ? this.acrossNames(across) : Object.keys(how.values));
    if (JSON.stringify(names) !== JSON.stringify(this.names)) this.names = names;
    this.cellFormats = this.formatsOf(groups);
    this.headings = across?.period ? this.headingsOf(across) : {};
    this.groups = groups;
  }

  private formatsOf({ by, values }: Groups): CellFormats {
    const formatOf = (column: number): CellFormats[string] => {
      if (column < by.length) return by[column].period;
      return values[this.placeOf(column).value].isMoney ? 'cents' : undefined;
    };
    const formats = this.names.map((name, column) => [name, formatOf(column)] as const);
    return Object.fromEntries(formats.filter(([, format]) => format));
  }

  /** The name of a period's column starts with its first day. */
  private headingsOf({ period }: GroupKey): Headings {
    const heading = (name: string): string => name.replace(/^\S+/, (day) => periodText(day, period));
    return Object.fromEntries(this.names.slice(this.how.by.length).map((name) => [name, heading(name)]));
  }

  private *valueFor({ aggregate, value, percent }: ValueOption): Work<AggregateColumn> {
    const { source } = this;
    if (value === undefined) return { column: -1, fold: new Count(), newFold: () => new Count() };
    const column = columnIndex(source, value);
    const type = yield* this.types.of(column);
    const cellAt = (row: number): Cell => type.read(source.row(row), column);
    const newFold = (): Fold => FOLDS[aggregate]({ type, cellAt, percent });
    const fold = newFold();
    if (aggregate === 'first' || aggregate === 'last') return { column: -1, fold, newFold };
    const decimal = aggregate !== 'distinct' && type.kind === 'number' ? type.numberStyle.decimal : undefined;
    const isMoney = decimal && fold instanceof Amounts && (yield* holdsCents(source, column, type));
    return { column, type, fold, newFold, decimal, isMoney };
  }

  private acrossNames(across: GroupKey): string[] {
    const values = Object.keys(this.how.values);
    const labels = this.acrossIds.map((id) => textOf(across.label(id)) || '(empty)');
    if (this.how.totals) labels.push(TOTAL);
    return labels.flatMap((label) =>
      values.length === 1 ? label : values.map((name) => `${label} ${name}`),
    );
  }

  private nameColumns(values: string[]): string[] {
    const { source, how } = this;
    const names = new Set<string>();
    const keys = how.by.map(({ column }) => source.columns[columnIndex(source, column)]);
    for (const name of [...keys, ...values]) names.add(freeName(name, names));
    return [...names];
  }

  private problemsOf(groups: Groups, totalRows: TotalRows): Problem[] {
    const { source } = this;
    const leftOutOf = (columns: number[]): RowsBehind => ({
      query: columns.map((column) => `leftout:${nameInQuery(source, column)}`).join(' OR '),
      steps: 1,
    });
    const keys = [...this.how.by, this.how.across ?? []].flat();
    const stepped = keys.flatMap(({ column, step }) =>
      step === undefined ? [] : columnIndex(source, column),
    );
    const problems = totalRowProblems(totalRows);
    if (groups.leftOut) {
      const message = `Left out: ${counted(groups.leftOut, 'row')} whose key is not a date or a number.`;
      problems.push({ code: 'leftOut', message, rows: leftOutOf(stepped) });
    }
    if (groups.shared) {
      const message = `Counted more than once: ${counted(groups.shared, 'row')} with several values in a key.`;
      problems.push({ code: 'caveat', message });
    }
    for (const variants of [...groups.by, groups.across].flatMap((key) => key?.variants ?? [])) {
      const message = `Spellings such as ${variants} count as one key. Type over a key to write them alike, or set "exact" to keep them apart.`;
      problems.push({ code: 'caveat', message, offer: EXACT_KEYS });
    }
    for (const { column, fold } of groups.values) {
      const name = source.columns[column];
      if (fold instanceof Distinct && fold.variants)
        problems.push({
          code: 'caveat',
          message: `Spellings such as ${fold.variants} count as one value of "${name}".`,
        });
      if (!(fold instanceof Amounts)) continue;
      const message = `Left out: ${counted(fold.leftOut, 'cell')} of "${name}" with no ${fold.time ? 'date' : 'number'}.`;
      if (fold.leftOut) problems.push({ code: 'leftOut', message, rows: leftOutOf([column]) });
      problems.push(...mixedUnitsNotes(name, fold.units));
    }
    return problems;
  }

  get abilities(): Ability[] {
    const hasPlainKey = this.how.by.some(({ step }) => step === undefined);
    return hasPlainKey && abilitiesOf(this.source).includes('cells') ? ['cells'] : [];
  }

  override get history(): History | undefined {
    return this.source.history;
  }

  checkValue(column: number, value: Cell): void {
    checkValue(this.source, this.storedColumn(column), value);
  }

  /** The source's column that a store goes to. It throws for one that takes none. */
  private storedColumn(column: number): number {
    const key = this.how.by.at(column);
    if (key && key.step === undefined) return columnIndex(this.source, key.column);
    throw new TieError(
      `"${this.names[column]}" is worked out from the rows of each group, so it cannot be changed. Open the group to change them.`,
    );
  }

  apply(edit: Edit): void {
    if (edit.op === 'store') return this.rename(edit.column, new Map([[edit.row, edit.value]]));
    if (edit.op === 'storeEach')
      return this.rename(edit.column, new Map(Array.from(edit.rows, (row, at) => [row, valueAt(edit, at)])));
    if (edit.op !== 'fill' && edit.op !== 'replace') return applyByDefault(this, edit);
    this.checkEditable(edit.row, edit.count);
    const rows = Array.from(edit.only ?? Array.from({ length: edit.count }, (_, at) => edit.row + at));
    if (edit.op === 'fill')
      return edit.columns.forEach((column, at) =>
        this.rename(column, new Map(rows.map((row) => [row, edit.values[at]]))),
      );
    const finder = compileSearch(edit.search);
    for (const column of edit.columns ?? this.names.keys()) {
      const texts = rows.map((row) => [row, textOf(this.row(row).cell(column))] as const);
      const found = texts.filter(([, text]) => finder.test(text));
      this.rename(column, new Map(found.map(([row, text]) => [row, finder.replace(text, edit.replacement)])));
    }
  }

  /** Gives every row of some groups the group's new key. Of several values in a cell, only that key changes. */
  private rename(column: number, labelsOfRows: Map<number, Cell>): void {
    if (labelsOfRows.size === 0) return;
    const { source } = this;
    const stored = this.storedColumn(column);
    const labels = new Map<number, Cell>();
    for (const [row, label] of labelsOfRows) {
      this.checkEditable(row, 1);
      checkValue(source, stored, label);
      const group = this.groupAt(row);
      if (group === undefined)
        throw new TieError('The row of totals is no group, so it has no key to change.');
      labels.set(group, label);
    }
    const { groups } = this;
    if (!groups) return;
    const type = finish(this.types.of(stored));
    if (labels.size === 1 && !groups.hasLists && !type.parts) {
      const rows = new NumberList();
      groups.eachRow(new Set(labels.keys()), (row) => rows.push(row));
      return applyEdit(source, {
        op: 'fill',
        ...rowsFrom(rows.all),
        columns: [stored],
        values: [...labels.values()],
      });
    }
    const changed = new Map<number, Cell>();
    const values = new ColumnValues(stored);
    groups.eachRow(new Set(labels.keys()), (row, group) => {
      const typed = labels.get(group) ?? null;
      const label = type.parts ? type.spellFor(source.row(row), stored, typed) : typed;
      const cell = groups.hasLists ? source.row(row).cell(stored) : null;
      if (!Array.isArray(cell) || cell.length === 0) return values.add(row, label);
      const id = groups.keysOf(group)[column];
      const before = (changed.get(row) ?? cell) as string[];
      changed.set(
        row,
        before.map((text, at) => (groups.by[column].idOf(cell[at], row) === id ? textOf(label) : text)),
      );
    });
    for (const [row, cell] of changed) values.add(row, [...new Set(cell as string[])].filter(Boolean));
    for (const edit of values.edits) applyEdit(source, edit);
  }
}
