import type { ColumnKind } from '../column-kind';
import type { Cell } from '../row';
import { numberIn } from './arithmetic';
import { CellValue, MissingNumber } from './cell-value';

/** A cell as an expression sees it: text that knows what its column reads in it. */
export function valueIn(cell: Cell, kind: ColumnKind | undefined): unknown {
  if (typeof cell !== 'string' || cell === '' || !kind) return cell;
  if (kind.onlyText) return new CellValue(cell);
  if (kind.kind === 'date') {
    const date = { instant: kind.date(cell), local: kind.localDate(cell), readLocal: kind.localDate };
    return new CellValue(cell, undefined, Number.isNaN(date.instant) ? undefined : date);
  }
  if (kind.kind !== 'number') return cell;
  const number = kind.number(cell);
  if (Number.isNaN(number)) return new MissingNumber(cell);
  return new CellValue(
    cell,
    Math.abs(number) > Number.MAX_SAFE_INTEGER ? numberIn(kind.decimal(cell)) : number,
  );
}
