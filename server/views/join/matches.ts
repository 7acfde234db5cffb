import { NumberList } from '../../base/number-list';
import type { Work } from '../../base/work';
import { NONE } from '../../core/analysis/key-index';
import type { Codes, WantedColumn } from '../../core/packed/packed-column';
import { type Batch, sweepColumns } from '../../core/packed/packed-sweep';
import type { Cell, Row } from '../../core/row';
import { expectedSize, type Table } from '../../core/table';
import type { ColumnType } from '../../core/types/column-type';
import type { TypedColumn } from './join-keys';
import type { Lookup } from './lookup';

/** Which rows of the source a Join has. */
export type Keep = 'all' | 'matched' | 'unmatched';

/** So many different cells are looked up between two yields. */
const CELLS_AT_ONCE = 2000;

export function readerOf(columns: TypedColumn[]): { wanted: WantedColumn[]; types: ColumnType[] } {
  return { wanted: columns.map(({ column }) => ({ column })), types: columns.map(({ type }) => type) };
}

/** Pairs each row of a table with the rows that a lookup has for it. */
export class Matches {
  unmatched = 0;
  multiplied = 0;
  /** The first row that spells its key in another way than its match does. */
  variants?: { row: number; words: string };

  constructor(
    private readonly lookup: Lookup,
    private readonly keep: Keep,
    private readonly lefts: NumberList,
    private readonly rights: NumberList,
  ) {}

  /** With `isByEquality`, one column's cell is the key as it is. */
  find(table: Table, columns: TypedColumn[], isByEquality: boolean): Work {
    const visit = (row: Row, index: number): void => {
      const cell = this.lookup.keyCellOf(row);
      this.add(index, cell, this.keyOf(index, cell));
    };
    const take = (batch: Batch): Work => {
      if (this.lefts.items.length < this.lefts.size + batch.count)
        for (const list of [this.lefts, this.rights]) list.reserve(expectedSize(table));
      return this.addBatch(batch);
    };
    const isByCell = isByEquality && columns.length === 1;
    return sweepColumns(table, { ...readerOf(columns), visit, take: isByCell ? take : undefined });
  }

  /** The key of a cell that is one text. It compares the spelling too. */
  private keyOf(index: number, cell: Cell): number | undefined {
    const { lookup } = this;
    const key = typeof cell === 'string' ? lookup.keyOf(cell) : undefined;
    const words = this.variants || lookup.variants ? undefined : lookup.variantsOf(cell, key);
    if (words) this.variants = { row: index, words };
    return key;
  }

  private add(index: number, cell: Cell, key?: number): void {
    const { lookup, keep, lefts, rights } = this;
    const count = keep === 'unmatched' ? lookup.count(cell, key) : lookup.append(rights, cell, key);
    if (count === 0) this.unmatched++;
    if (count === 0 && keep !== 'matched') rights.push(NONE);
    if (rights.size - lefts.size > 1) this.multiplied++;
    while (lefts.size < rights.size) lefts.push(index);
  }

  /** Each different cell is looked up once. */
  private *addBatch({ from, count, columns: [{ codes, cells }] }: Batch): Work {
    const keys: (number | undefined)[] = [];
    const found = new NumberList();
    const matchOf = new Uint32Array(cells.length);
    let isSingle = true;
    for (let code = 0, at = 0; code < cells.length; code++) {
      at = codes.indexOf(code, at);
      keys.push(this.keyOf(from + at, cells[code]));
      found.size = 0;
      isSingle &&= this.lookup.append(found, cells[code], keys[code]) <= 1;
      matchOf[code] = found.size > 0 ? found.items[0] : NONE;
      if (code % CELLS_AT_ONCE === 0) yield;
    }
    if (isSingle) return this.addSingles(from, count, codes, matchOf);
    for (let at = 0; at < count; at++) {
      this.add(from + at, cells[codes[at]], keys[codes[at]]);
      if (at % CELLS_AT_ONCE === 0) yield;
    }
  }

  /** As `add` for rows that have one match at most. Each row is written, and only one that is kept is counted. */
  private addSingles(from: number, count: number, codes: Codes, matchOf: Uint32Array): void {
    const { keep, lefts, rights } = this;
    const lacks = Uint8Array.from(matchOf, (match) => Number(match === NONE));
    const isKept = lacks.map((lack) => Number(keep === 'all' || (keep === 'unmatched') === (lack === 1)));
    for (const list of [lefts, rights]) list.makeRoom(count);
    const [ownRows, otherRows] = [lefts.items, rights.items];
    let { size } = lefts;
    let unmatched = 0;
    for (let at = 0; at < count; at++) {
      const code = codes[at];
      ownRows[size] = from + at;
      otherRows[size] = matchOf[code];
      size += isKept[code];
      unmatched += lacks[code];
    }
    lefts.size = size;
    rights.size = size;
    this.unmatched += unmatched;
  }
}
