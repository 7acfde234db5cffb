/** Some columns of a chunk in a packed form, which the server goes through far quicker than through its rows. */
import type { Work } from '../../base/work';
import type { Cell, Row } from '../row';
import type { DecimalMark } from '../values/numbers';
import { chunkWork, type ChunkWork, type RowBlock } from './block';

/** With `decimal`, its plain numbers are wanted as numbers. */
export interface WantedColumn {
  column: number;
  decimal?: DecimalMark;
}

/** Row `i` holds `numbers[i]` unless that is missing or NaN, and else `cells[codes[i]]`. */
export interface PackedColumn {
  numbers?: Float64Array;
  codes: Uint32Array;
  cells: Cell[];
}

/** So many rows are gone through between two yields. */
const SLICE_ROWS = 40_000;

export function packColumns(
  blocks: Iterable<RowBlock>,
  { wanted, rows }: { wanted: WantedColumn[]; rows: number },
): PackedColumn[] {
  const packed = wanted.map(({ decimal }): PackedColumn => ({
    numbers: decimal && new Float64Array(rows),
    codes: new Uint32Array(rows),
    cells: [],
  }));
  const places = wanted.map((): number[] => []);
  for (const block of blocks) {
    wanted.forEach(({ column, decimal }, which) => {
      const { numbers, codes, cells } = packed[which];
      const { first, count } = block;
      if (numbers && decimal) {
        numbers.set(block.numbers(column, decimal).subarray(0, count), first);
        for (let at = 0; at < count; at++)
          if (Number.isNaN(numbers[first + at])) codes[first + at] = cells.push(block.cell(column, at)) - 1;
        return;
      }
      const own = block.codes(column);
      const known = places[which];
      for (let at = 0; at < count; at++) {
        const code = own.codes[at];
        if (code >= 0) known[code] ??= cells.push(own.dictionary.cell(code)) - 1;
        codes[first + at] = code >= 0 ? known[code] : cells.push(block.cell(column, at)) - 1;
      }
    });
  }
  return packed;
}

/** One row of a chunk after another. It has only the columns that were wanted. */
export class PackedRow implements Row {
  at = 0;
  readonly columns: PackedColumn[] = [];

  cell(column: number): Cell {
    const { numbers, codes, cells } = this.columns[column];
    const number = numbers ? numbers[this.at] : NaN;
    return Number.isNaN(number) ? cells[codes[this.at]] : number;
  }

  cells(): Cell[] {
    return Array.from(this.columns, (packed, column) => (packed ? this.cell(column) : null));
  }
}

/** `begin` is called for each chunk, and gives the function that visits its rows. */
export function packedWork(
  wanted: WantedColumn[],
  begin: (row: PackedRow) => (index: number) => void,
): ChunkWork {
  return chunkWork<typeof packColumns>({
    reducer: 'chunk.columns',
    params: (_from, rows) => ({ wanted, rows }),
    *take(packed, from, count): Work {
      const row = new PackedRow();
      for (const [which, { column }] of wanted.entries()) row.columns[column] = packed[which];
      const visit = begin(row);
      const visitUpTo = (end: number): void => {
        for (; row.at < end; row.at++) visit(from + row.at);
      };
      while (row.at < count) {
        visitUpTo(Math.min(count, row.at + SLICE_ROWS));
        yield;
      }
    },
  });
}
