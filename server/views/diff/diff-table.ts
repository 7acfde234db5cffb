import { isDeepStrictEqual } from 'node:util';
import { TieError } from '../../base/errors';
import { NumberList } from '../../base/number-list';
import { scaleProgress, type Work } from '../../base/work';
import { NONE } from '../../core/analysis/key-index';
import type { Combining } from '../../core/analysis/total-row';
import { columnIndex, findColumn } from '../../core/columns';
import type { Term } from '../../core/expression/tree';
import type { Problem, Row, RowTest } from '../../core/row';
import type { Column, Table } from '../../core/table';
import { plainType } from '../../core/types/column-type';
import { counted, freeName } from '../../core/wording';
import { ResultTable } from '../tables/result-table';
import { pairColumns, renamedColumns, RowComparer } from './columns';
import { DiffRow, type Side } from './diff-row';
import { type Compared, matchByKey, matchByOrder, type Matches, rowAt } from './matching';
import { differInUnshownData } from './unshown-data';
import { valueKeysOf } from './value-keys';

interface DiffColumns {
  oldNames: readonly string[];
  newNames: readonly string[];
  names: string[];
  comparer: RowComparer;
}

/** The rows in which a table differs from an older one. */
export class DiffTable extends ResultTable implements Combining {
  /** For each of our rows, its number in the old table and in the new one, or NONE. */
  private olds = new NumberList();
  private news = new NumberList();
  private known?: DiffColumns;
  private renamed = new Set<number>();

  constructor(
    old: Table,
    private readonly now: Table,
    private readonly on: (string | number)[],
  ) {
    for (const column of on) for (const table of [old, now]) columnIndex(table, column);
    super(old, now);
  }

  override get name(): string {
    return `The comparison of ${this.now.name}`;
  }

  private get layout(): DiffColumns {
    const [oldNames, newNames] = [this.source.columns, this.now.columns];
    if (this.known?.oldNames !== oldNames || this.known.newNames !== newNames) {
      const pairs = pairColumns(oldNames, newNames, (column) => this.renamed.has(column));
      const own = pairs.map(({ name }) => name);
      const names = ['change', ...own.map((name) => (name === 'change' ? freeName(name, own) : name))];
      this.known = {
        oldNames,
        newNames,
        names,
        comparer: new RowComparer(pairs, oldNames.length, newNames.length),
      };
    }
    return this.known;
  }

  get columns(): string[] {
    return this.layout.names;
  }

  override *loadColumns(): Work {
    for (const table of this.inputs) yield* table.loadColumns();
    const renamed = yield* renamedColumns(this.source, this.now);
    if (!isDeepStrictEqual(renamed, this.renamed)) [this.renamed, this.known] = [renamed, undefined];
  }

  get size(): number {
    return this.olds.size;
  }

  get readOnly(): string {
    return 'A comparison cannot be changed. Change the tables that it compares.';
  }

  schema(column: number): Column {
    const pair = column > 0 ? this.layout.comparer.pairs.at(column - 1) : undefined;
    if (!pair) return { type: plainType('text') };
    const both = [
      { table: this.now, column: pair.now },
      { table: this.source, column: pair.old },
    ];
    return { shows: both.filter((one) => one.column >= 0), change: pair.change };
  }

  rowsShowing(input: number, row: number): number[] {
    const index = [this.olds, this.news][input].all.indexOf(row);
    return index < 0 ? [] : [index];
  }

  /** `changed:price` finds the rows in which that cell has changed. */
  override matcher({ name, operator, value }: Term): RowTest | undefined {
    if (name?.toLowerCase() !== 'changed' || operator !== ':' || findColumn(this.columns, name) >= 0)
      return undefined;
    const wanted = columnIndex(this, value);
    return (row) => row.change?.().before?.some(({ column }) => column === wanted) ?? false;
  }

  /** A row's numbers in the two tables. */
  placesOf(index: number): { old?: number; now?: number } {
    const [old, now] = [this.olds.items[index], this.news.items[index]];
    return { old: old === NONE ? undefined : old, now: now === NONE ? undefined : now };
  }

  row(index: number): Row {
    const side = (table: Table, row?: number): Side | undefined =>
      row === undefined ? undefined : { table, row: table.row(row) };
    const { old, now } = this.placesOf(index);
    return new DiffRow(this.layout.comparer, side(this.source, old), side(this.now, now));
  }

  protected clear(): void {
    this.olds = new NumberList();
    this.news = new NumberList();
  }

  protected *derive(): Work {
    const { source: old, now, on } = this;
    yield* scaleProgress(this.loadColumns(), 0, 0);
    const { layout } = this;
    const { pairs, common, oldWidth, newWidth } = layout.comparer;
    const valueKeys = yield* scaleProgress(valueKeysOf(this.types, this.otherTypes, common), 0, 0);
    layout.comparer = new RowComparer(pairs, oldWidth, newWidth, valueKeys);
    const compared = { old, now, comparer: layout.comparer };
    const keys = on.map((name) => ({
      name: String(name),
      old: columnIndex(old, name),
      now: columnIndex(now, name),
    }));
    if (compared.comparer.common.length === 0 && old.columns.length > 0 && now.columns.length > 0)
      throw new TieError(
        `${old.name} and ${now.name} have no column in common, so their rows cannot be compared.`,
      );
    const matches = yield* scaleProgress(
      keys.length ? matchByKey(compared, keys) : matchByOrder(compared),
      0,
      0.9,
    );
    const changed = yield* scaleProgress(changedRows(compared, matches), 0.9, 1);
    this.otherWasRead();
    this.list(matches, changed);
    this.notes = this.problemsOf(matches);
  }

  /** In the new table's order. A removed row follows the row that it followed in the old one. */
  private list({ oldOfNew, oldSize }: Matches, changed: Uint8Array): void {
    const kept = new Uint8Array(oldSize);
    for (const old of oldOfNew) if (old !== NONE) kept[old] = 1;
    const add = (old: number, now: number): void => {
      this.olds.push(old);
      this.news.push(now);
    };
    const addRemoved = (from: number): void => {
      for (let old = from; old < oldSize && !kept[old]; old++) add(old, NONE);
    };
    addRemoved(0);
    oldOfNew.forEach((old, now) => {
      if (old === NONE || changed[now]) add(old, now);
      if (old !== NONE) addRemoved(old + 1);
    });
  }

  private problemsOf({ repeated }: Matches): Problem[] {
    const { comparer, oldNames } = this.layout;
    const problems = comparer.pairs.flatMap(({ name, old, change }): Problem[] => {
      const sentences = {
        added: `The column "${name}" was added, so its cells are not compared.`,
        removed: `The column "${name}" was removed, so its cells are not compared.`,
        moved: `The column "${name}" was moved.`,
        renamed: `The column "${oldNames[old]}" is now called "${name}".`,
      };
      return change ? [{ code: 'caveat', message: sentences[change] }] : [];
    });
    if (differInUnshownData(this.source, this.now))
      problems.push({
        code: 'caveat',
        message: 'The files differ in units or rows around their headers, which are not shown.',
      });
    const message = `The key repeats in ${counted(repeated, 'row')}. Case and trailing zeros do not tell keys apart, and rows with one key are paired in their order.`;
    return repeated ? [...problems, { code: 'caveat', message }] : problems;
  }
}

/** Marks the new rows whose cells do differ, and not only in how they are written. */
function* changedRows({ old, now, comparer }: Compared, { oldOfNew, doubtful }: Matches): Work<Uint8Array> {
  const changed = new Uint8Array(oldOfNew.length);
  for (const [at, row] of doubtful.all.entries()) {
    const differences = comparer.differences(yield* rowAt(old, oldOfNew[row]), yield* rowAt(now, row));
    if (differences.length) changed[row] = 1;
    yield at / doubtful.size;
  }
  return changed;
}
