import { isDeepStrictEqual } from 'node:util';
import type { Ability } from '../../../shared/table';
import { type Change, lowerBound } from '../../base/change';
import { TieError } from '../../base/errors';
import { finish, scaleProgress, type Work } from '../../base/work';
import type { ChunkWork } from '../../core/chunks/block';
import { readsInPlace } from '../../core/chunks/hand-down';
import { findColumn } from '../../core/columns';
import { DerivedTable } from '../../core/derived-table';
import { abilitiesOf, applyByDefault, applyEdit, checkValue, type Editable } from '../../core/editing';
import type { Edit } from '../../core/edits';
import { expressionOf, memberAsked } from '../../core/expression/compile';
import type { Term } from '../../core/expression/tree';
import { mixedUnitsNotes } from '../../core/folds/folds';
import type { History } from '../../core/history';
import type { WantedColumn } from '../../core/packed/packed-column';
import type { PackedSweep, Packing } from '../../core/packed/packed-sweep';
import type { Grammar } from '../../core/query/parse';
import { type Cell, type Problem, type Row, rowOf, type RowTest, type Visit } from '../../core/row';
import {
  type Chunked,
  type Column,
  passedColumn,
  sweepInChunks,
  type SweepRange,
  type Table,
  takesChunks,
} from '../../core/table';
import { ColumnType } from '../../core/types/column-type';
import { ColumnTypes } from '../../core/types/column-types';
import { surveyedType } from '../../core/types/surveyed-type';
import { counted, freeName } from '../../core/wording';
import { isKeyword, sourceMatcher } from '../tables/extended-table';
import { bindFormulas, type BoundFormula, checkFormula, ComputedRow, type Formula } from './formulas';
import { Inspection } from './inspection';
import { computingSweep, type ComputingSweep, type WantedResult } from './packed-formulas';

/** Up to this many changed rows are looked at one by one; for more, all are looked at again. */
const FEW = 200;
const MAX_LISTED = 20;
/** An endless source is read so many rows at a time. */
const ENDLESS_STEP = 100;

/** The rows of another table, with further columns that are worked out as they are read. */
export class ComputeTable extends DerivedTable implements Chunked, Editable, Packing {
  private formulas?: BoundFormula[];
  private inspection = new Inspection();
  private boundWidth = 0;
  private named?: { from: readonly string[]; names: string[] };

  constructor(
    source: Table,
    private readonly given: Record<string, Formula>,
  ) {
    Object.values(given).forEach((formula, at) =>
      checkFormula(formula, [...source.columns, ...Object.keys(given).slice(0, at)]),
    );
    super(source);
  }

  get columns(): string[] {
    const from = this.source.columns;
    if (this.named?.from !== from) {
      const names = [...from];
      for (const name of Object.keys(this.given))
        names.push(from.includes(name) ? freeName(`${name} (computed)`, names) : name);
      this.named = { from, names };
    }
    return this.named.names;
  }

  private get width(): number {
    return this.source.columns.length;
  }

  get size(): number {
    return this.formulas ? this.source.size : 0;
  }

  override get endless(): boolean {
    return this.source.endless;
  }

  override get base(): Table {
    return this.source.base;
  }

  override origin(index: number): number {
    return this.source.origin(index);
  }

  schema(column: number): Column {
    const { source, width, given } = this;
    if (column < width) return passedColumn(source, column);
    const formula = Object.values(given).at(column - width);
    const tree = formula && expressionOf(formula)?.tree;
    const name = tree && memberAsked(tree);
    const copied = typeof name === 'string' ? findColumn(source.columns, name) : -1;
    if (copied >= 0) return { shows: [{ table: source, column: copied }], isAdded: true };
    return formula ? { type: () => this.typeOfResults(column), isAdded: true } : {};
  }

  /** It follows from the expression and from the source's types as they are now. */
  private *typeOfResults(column: number): Work<ColumnType> {
    const types = new ColumnTypes(this.source);
    const { type, isOpen } = (yield* bindFormulas(this.given, types))[column - this.width];
    if (!isOpen) return new ColumnType({ ...type.facts, notes: [] });
    const { facts, evidence } = yield* surveyedType(
      this,
      column,
      type.guessed ? undefined : type.facts.shown,
    );
    return new ColumnType({ ...facts, hasCodes: type.facts.hasCodes }, evidence);
  }

  override get grammar(): Grammar | undefined {
    return this.source.grammar;
  }

  override matcher(term: Term, notes?: Problem[]): RowTest | undefined {
    if (isKeyword(term, 'has:problem', this.columns)) return (row) => Boolean(row.problems?.().length);
    return sourceMatcher(this.source, Object.keys(this.given), term, notes);
  }

  row(index: number): Row {
    return this.extend(this.source.row(index));
  }

  private extend(row: Row): ComputedRow {
    if (!this.formulas) finish(this.load(1));
    return new ComputedRow(row, this.boundWidth, this.formulas!);
  }

  override prefetch(index: number): Work<number> {
    return this.source.prefetch(index);
  }

  override sweep(visit: Visit, range: SweepRange = {}): Work {
    return this.sweepInChunks(visit, range);
  }

  takesChunks(work: ChunkWork): boolean {
    return readsInPlace(work, (column) => Math.min(column, this.width - 1)) && takesChunks(this.source, work);
  }

  *sweepInChunks(visit: Visit, range: SweepRange, work?: ChunkWork): Work {
    yield* scaleProgress(this.load(1), 0, 0);
    let stopped = false;
    const each: Visit = (row, index) => {
      stopped = visit(this.extend(row), index) === false;
      return !stopped;
    };
    yield* sweepInChunks(this.source, each, range, work);
    if (!stopped) yield* this.endSweep(range.to);
  }

  /** Whoever has swept to the end takes the table to be complete. */
  private *endSweep(to = Infinity): Work {
    if (to === Infinity) yield* scaleProgress(this.load(), 1, 1);
  }

  *packedSweep(wanted: readonly WantedColumn[]): Work<PackedSweep | undefined> {
    yield* scaleProgress(this.load(1), 0, 0);
    const sweep = yield* this.computing(wanted);
    const endSweep = this.endSweep.bind(this);
    if (!sweep) return undefined;
    return function* (take, from, to) {
      yield* sweep(
        (batch, results) => take({ ...batch, columns: results.map(({ packed }) => packed) }),
        from,
        to,
      );
      yield* endSweep(to);
    };
  }

  private computing(wanted: readonly WantedResult[]): Work<ComputingSweep | undefined> {
    return computingSweep(this.source, this.formulas, this.boundWidth, (index) => this.row(index), wanted);
  }

  override get problems(): Problem[] {
    const { failing } = this.inspection;
    const listed = Array.from(failing.all.subarray(0, MAX_LISTED), (row) =>
      this.extend(this.source.row(row)).failed.map((one) => ({
        ...one,
        message: `Row ${this.origin(row) + 1}: ${one.message}`,
        row,
      })),
    );
    const message = `Left empty: the cells that cannot be worked out in ${counted(failing.size, 'row')}.`;
    const summary: Problem[] = failing.size
      ? [{ code: 'leftOut', message, rows: { query: 'has:problem', steps: 0 } }]
      : [];
    const added = (this.formulas ?? []).flatMap(({ addedUnits }, at) =>
      addedUnits ? mixedUnitsNotes(this.columns[this.width + at], addedUnits) : [],
    );
    return [...summary, ...this.mixedUnits, ...added, ...super.problems, ...listed.flat()];
  }

  private get mixedUnits(): Problem[] {
    return [...this.inspection.units].flatMap(([column, units]) =>
      mixedUnitsNotes(this.source.columns[column], units),
    );
  }

  protected clear(): void {
    this.formulas = undefined;
    this.inspection = new Inspection();
  }

  private *bind(): Work {
    const formulas = yield* bindFormulas(this.given, this.types);
    this.inspection = new Inspection(formulas, this.width, this.types);
    this.boundWidth = this.width;
    this.formulas = formulas;
  }

  protected *derive(): Work {
    const { source } = this;
    yield* scaleProgress(source.loadColumns(), 0, 0);
    if (!this.formulas) yield* this.bind();
    const { inspection } = this;
    const inBatches = yield* scaleProgress(this.computing(inspection.wanted), 0, 0);
    const visit: Visit = (row, index) => inspection.add(this.extend(row), index);
    do {
      const from = inspection.cursor;
      const to = source.endless ? from + ENDLESS_STEP : Infinity;
      yield* (
        inBatches?.((batch, results) => inspection.addBatch(batch, results), from, to) ??
        source.sweep(visit, { from, to })
      );
    } while (!source.complete || inspection.cursor < source.size);
  }

  /** A new line of JSON may bring a new column. */
  protected override sourceGrew(): void {
    if (this.width === this.boundWidth) this.resume();
    else this.refresh();
  }

  protected override follow(change: Change): void {
    if (change.kind !== 'update' && change.kind !== 'splice') return this.followReset(change);
    const { row } = change;
    const [removed, inserted] =
      change.kind === 'update' ? [change.count, change.count] : [change.removed, change.inserted];
    // The change may have taken away the last amount in another currency.
    if (this.mixedUnits.length > 0) return this.inspectAnew(change);
    const { inspection } = this;
    const { failing } = inspection;
    const first = lowerBound(failing.all, row);
    if (this.isDerived && inserted <= FEW) {
      const rows = Array.from({ length: inserted }, (_, offset) => row + offset);
      const failed = rows.filter((one) => inspection.fails(this.extend(this.source.row(one))));
      failing.splice(first, lowerBound(failing.all, row + removed) - first, failed);
      for (let at = first + failed.length; at < failing.size; at++) failing.items[at] += inserted - removed;
      inspection.cursor += inserted - removed;
      this.seen = inspection.cursor;
    } else {
      failing.size = first;
      inspection.cursor = Math.min(inspection.cursor, row);
      this.resume();
    }
    this.announce(change);
  }

  /** Rows that were only put in another order keep their formulas, and those who hold them can follow. */
  private followReset(change: Change): void {
    if (change.kind !== 'reset' || !change.order) return this.restart(change);
    this.inspectAnew(change);
  }

  private inspectAnew(change: Change): void {
    this.inspection.restart();
    this.resume();
    this.announce(change);
  }

  get abilities(): Ability[] {
    return abilitiesOf(this.source).filter((ability) => ability !== 'columns');
  }

  override get history(): History | undefined {
    return this.source.history;
  }

  checkValue(column: number, value: Cell): void {
    this.checkStored([column]);
    checkValue(this.source, column, value);
  }

  private checkStored(columns: number[]): void {
    const computed = columns.find((column) => column >= this.width);
    if (computed === undefined) return;
    throw new TieError(`"${this.columns[computed] ?? computed + 1}" is computed, so it cannot be changed.`);
  }

  apply(edit: Edit): void {
    if (edit.op.endsWith('Column')) return applyByDefault(this, edit);
    if ('column' in edit) this.checkStored([edit.column]);
    if ('columns' in edit) this.checkStored(edit.columns ?? []);
    applyEdit(
      this.source,
      edit.op === 'splice' ? { ...edit, rows: edit.rows.map((cells) => this.stored(cells)) } : edit,
    );
  }

  /** The source's part of a new row. Its computed cells must be empty, or be what they would be anyway. */
  private stored(cells: Cell[]): Cell[] {
    const { width, columns } = this;
    const own = [...cells.slice(0, width), ...cells.slice(columns.length)];
    const row = this.extend(rowOf(own));
    const differs = (column: number): boolean =>
      (cells[column] ?? '') !== '' && !isDeepStrictEqual(cells[column], row.cell(column));
    this.checkStored([...columns.keys()].slice(width).filter(differs));
    return own;
  }
}
