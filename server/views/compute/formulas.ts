import { messageOf, TieError } from '../../base/errors';
import { suggestion } from '../../base/suggest';
import { done, type Work } from '../../base/work';
import { findColumn } from '../../core/columns';
import { checkBareNames } from '../../core/expression/bare-names';
import { CellValue } from '../../core/expression/cell-value';
import { expressionOf, membersOf, reporting } from '../../core/expression/compile';
import { bind, compileValue } from '../../core/expression/on-rows';
import { type ResultType, resultType } from '../../core/expression/result-type';
import { type Expr, nodesOf } from '../../core/expression/tree';
import { rounded } from '../../core/folds/fold';
import type { Cell, CellSource, Problem, Row } from '../../core/row';
import { cellOf } from '../../core/shapes/value-table';
import { ColumnType, plainType } from '../../core/types/column-type';
import type { ColumnTypes, TypedColumns } from '../../core/types/column-types';
import { only } from '../../core/types/united-type';
import { ExtendedRow } from '../tables/extended-table';
import { unitsAddedIn } from './added-units';

export type Formula = (value: never) => unknown;

/** Throws if an expression names a column that is not among `columns`. */
export function checkFormula(formula: Formula, columns: readonly string[]): void {
  checkBareNames(formula, columns);
  const name = membersOf(formula).find((one) => typeof one === 'string' && findColumn(columns, one) < 0);
  if (typeof name !== 'string') return;
  throw new TieError(`There is no column "${name}".${suggestion(name, columns)}`, {
    code: 'column',
    position: Math.max(0, expressionOf(formula)?.source.indexOf(name) ?? 0),
  });
}

/** A formula that is bound to the columns before its own. */
export interface BoundFormula extends ResultType {
  /** It throws if the cell cannot be worked out. */
  compute(row: Row): Cell;
  /** The columns that it reads. */
  reads: number[];
  /** The currencies of the columns that it adds up, if those differ. */
  addedUnits?: Set<string>;
  /** The column that it only repeats. */
  copies?: number;
  /** Its tree and the types of what it `reads`, if it needs no more of a row than those cells. */
  plain?: { tree: Expr; types: ReadonlyMap<number, ColumnType> };
}

function resultCell(result: unknown, type: ColumnType): Cell {
  if (result instanceof CellValue) return type.spell(result.text, result.type);
  if (typeof result !== 'number' || Number.isInteger(result)) return cellOf(result);
  if (!Number.isFinite(result)) throw new TieError('The result is no number, as after a division by zero.');
  return rounded(result);
}

function* bindFormula(formula: Formula, types: TypedColumns): Work<BoundFormula> {
  const { columns } = types.table;
  const expression = expressionOf(formula);
  if (!expression) {
    const type = plainType('text');
    const record = (row: Row): unknown =>
      Object.fromEntries(columns.map((name, column) => [name, row.cell(column)]).reverse());
    return {
      type,
      isOpen: true,
      reads: [],
      compute: (row) => resultCell(formula(record(row) as never), type),
    };
  }
  const tree = yield* bind(expression.tree, types);
  const result = yield* resultType(tree, types);
  if (tree.kind === 'column')
    return { ...result, reads: [], copies: tree.column, compute: (row) => row.cell(tree.column) };
  const evaluate = reporting(expression.source, yield* compileValue(tree, types, { decimal: true }));
  const compute = (row: Row): Cell => {
    if (tree.kind === 'variable')
      throw new TieError('The result is the whole row. Name a column, as in value.price.');
    return resultCell(evaluate(row), result.type);
  };
  const reads = nodesOf(tree).flatMap((node) => ('column' in node ? (node.column ?? []) : []));
  const readTypes = new Map<number, ColumnType>();
  for (const column of reads) readTypes.set(column, yield* types.of(column));
  const read = Array.from(readTypes.values(), ({ facts }) => facts);
  const isPlain =
    nodesOf(tree).every(({ kind }) => kind !== 'variable') &&
    [...readTypes.values()].every(({ readsAsStored }) => readsAsStored);
  const guessed = read.find((facts) => facts.guessed)?.guessed;
  const unit = only(read.map((facts) => facts.unit));
  const type = new ColumnType({ ...result.type.facts, guessed, unit });
  const addedUnits = unitsAddedIn(tree, readTypes);
  return {
    ...result,
    type,
    compute,
    reads,
    addedUnits,
    plain: isPlain ? { tree, types: readTypes } : undefined,
  };
}

/** Binds formulas to the columns that the source has now. Each may use those before it. */
export function* bindFormulas(formulas: Record<string, Formula>, source: ColumnTypes): Work<BoundFormula[]> {
  const { name, columns } = source.table;
  const bound: BoundFormula[] = [];
  const of = (column: number): Work<ColumnType> =>
    column < columns.length ? source.of(column) : done(bound[column - columns.length].type);
  for (const formula of Object.values(formulas)) {
    const known = [...columns, ...Object.keys(formulas).slice(0, bound.length)];
    checkFormula(formula, known);
    const before = bound.length + columns.length;
    const types = { table: { name, columns: known }, of, goByToday: () => source.goByToday() };
    const isLater = membersOf(formula).some((one) => typeof one === 'number' && one >= before);
    if (isLater)
      throw new TieError(`A formula can use only the ${before} columns before its own, counted from 0.`);
    bound.push(yield* bindFormula(formula, types));
  }
  return bound;
}

/** A cell that cannot be worked out is empty, and is one of the row's problems. */
export class ComputedRow extends ExtendedRow {
  private readonly results: Cell[] = [];
  private failures?: Problem[];

  constructor(
    inner: Row,
    width: number,
    private readonly formulas: readonly BoundFormula[],
  ) {
    super(inner, width, formulas.length);
  }

  protected addedCell(index: number): Cell {
    if (this.results[index] !== undefined) return this.results[index];
    try {
      this.results[index] = this.formulas[index].compute(this);
    } catch (error) {
      this.results[index] = null;
      this.failures ??= [];
      this.failures.push({ code: 'leftOut', message: messageOf(error), column: this.width + index });
    }
    return this.results[index];
  }

  protected addedSource(index: number): CellSource | undefined {
    const column = this.formulas.at(index)?.copies;
    return column === undefined ? undefined : this.sourceOf(column);
  }

  get failed(): Problem[] {
    for (let index = 0; index < this.formulas.length; index++) this.addedCell(index);
    return this.failures ?? [];
  }

  override problems(): Problem[] {
    return [...super.problems(), ...this.failed];
  }
}
