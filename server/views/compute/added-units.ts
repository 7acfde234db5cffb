import { type Expr, nodesOf } from '../../core/expression/tree';
import type { ColumnType } from '../../core/types/column-type';

const ADDING = ['+', '-', 'sum', 'mean'];

/** The columns that are added as they are. One that is multiplied first may have been converted. */
function termsOf(expr: Expr): number[] {
  if (expr.kind === 'column') return [expr.column];
  return expr.kind === 'call' && ADDING.includes(expr.name) ? expr.parts.flatMap(termsOf) : [];
}

/** The units of the first sum in a bound tree whose columns have different ones. */
export function unitsAddedIn(tree: Expr, types: ReadonlyMap<number, ColumnType>): Set<string> | undefined {
  return nodesOf(tree)
    .map((node) => new Set(termsOf(node).flatMap((column) => types.get(column)?.facts.unit ?? [])))
    .find(({ size }) => size > 1);
}
