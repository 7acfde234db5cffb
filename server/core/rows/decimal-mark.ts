import { finish } from '../../base/work';
import type { Cell } from '../row';
import type { Table } from '../table';
import { typeOf } from '../types/column-types';

/**
 * A program's number as it is stored at this place. It gets a comma in a column that is known to have those, where
 * 1.125 would be read as 1125.
 */
export function withDecimalMark(table: Table, row: number, column: number, cell: Cell): Cell {
  if (typeof cell !== 'number' || Number.isInteger(cell)) return cell;
  if (table.size === 0 || column >= table.columns.length) return cell;
  const type = finish(typeOf(table, column));
  const own = type.parts ? type.at(table.row(Math.min(row, table.size - 1)), column) : type;
  const hasCommas = own.reading.decimal === ',' && !own.guessed && !own.facts.hasTrueNumbers;
  return hasCommas ? own.spell(cell, own) : cell;
}
