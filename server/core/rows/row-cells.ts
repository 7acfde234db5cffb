import { TieError } from '../../base/errors';
import { suggestion } from '../../base/suggest';
import type { Cell } from '../row';
import { cellOf } from '../shapes/value-table';
import { heldRowOf, isObject } from './held-rows';

interface Columns {
  name: string;
  columns: readonly string[];
}

/** Names in code are exact. */
export function columnNamed({ name: owner, columns }: Columns, name: string): number {
  const column = columns.indexOf(name);
  if (column < 0) throw new TieError(`${owner} has no column "${name}".${suggestion(name, columns)}`);
  return column;
}

/** A row's cells from a list, or from an object with column names. */
export function cellsFrom(table: Columns, row: object): Cell[] {
  if (Array.isArray(row)) return Array.from(heldRowOf(row)?.cells ?? row, cellOf);
  const isData = Object.prototype.toString.call(row) === '[object Object]';
  if (!isData) throw new TieError(`A row of ${table.name} must be an array or a plain object.`);
  const cells: Cell[] = table.columns.map(() => null);
  for (const [name, value] of Object.entries(row)) cells[columnNamed(table, name)] = cellOf(value);
  return cells;
}

/** The names that a new file takes from its first rows, if those have any. */
export function namesIn(rows: unknown[]): string[] {
  const namesOf = (row: unknown): readonly string[] => {
    if (Array.isArray(row)) return heldRowOf(row)?.home.names() ?? [];
    return isObject(row) ? Object.keys(row) : [];
  };
  return Array.isArray(rows[0]) ? [...namesOf(rows[0])] : [...new Set(rows.flatMap(namesOf))];
}

/** Storing far past the end is more likely a slip than a wish for that many empty rows. */
const MAX_GAP = 1_000_000;

export function blankRows(count: number): Cell[][] {
  if (count > MAX_GAP) throw new TieError(`That would add ${count} empty rows; the most is ${MAX_GAP}.`);
  return Array.from({ length: Math.max(0, count) }, () => []);
}
