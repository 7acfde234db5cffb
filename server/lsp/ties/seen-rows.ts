import { createHash } from 'node:crypto';
import type { Cell, RowRange } from '../../../shared/table';
import type { Work } from '../../base/work';
import type { Table } from '../../core/table';

/** As many pages as an editor keeps. */
const MAX_PAGES = 40;
/** A larger page is read by a program, not by a person. */
const MAX_PAGE_ROWS = 500;
/** Rows are sought this far above and below their old place. */
const SEARCH_ROWS = 5000;
/** Rows with equal content are told apart by so many neighbours on each side. */
const NEIGHBOURS = 3;

/** The hashes of rows, by their numbers. */
export type RowHashes = ReadonlyMap<number, string>;

function hashOf(cells: Cell[]): string {
  return createHash('sha1').update(JSON.stringify(cells)).digest('base64');
}

/** The content of the pages that a client fetched last. */
export class SeenRows {
  private readonly pages: { revision: number; start: number; hashes: string[] }[] = [];

  add(revision: number, start: number, rows: Cell[][]): void {
    if (rows.length > MAX_PAGE_ROWS) return;
    this.pages.push({ revision, start, hashes: rows.map(hashOf) });
    if (this.pages.length > MAX_PAGES) this.pages.shift();
  }

  /** The rows as they were last fetched, from revision `from` up to but not including `to`. */
  between(from: number, to: number): RowHashes {
    const rows = new Map<number, string>();
    for (const { revision, start, hashes } of this.pages) {
      if (revision < from || revision >= to) continue;
      hashes.forEach((hash, offset) => rows.set(start + offset, hash));
    }
    return rows;
  }
}

/** Whether `now` has what was seen of the range, `shift` rows further down. */
function holds(now: RowHashes, seen: RowHashes, { row, count }: RowRange, shift: number): boolean {
  for (let at = row; at < row + count; at++) {
    if (seen.has(at) && seen.get(at) !== now.get(at + shift)) return false;
  }
  return true;
}

function shiftsWithin(now: RowHashes, seen: RowHashes, range: RowRange): number[] {
  return [...now.keys()].map((row) => row - range.row).filter((shift) => holds(now, seen, range, shift));
}

/** How far down the table now has the rows that were seen. Undefined unless there is just one answer. */
export function* findSeen(table: Table, seen: RowHashes, range: RowRange): Work<number | undefined> {
  const { row, count } = range;
  for (let at = row; at < row + count; at++) {
    if (!seen.has(at)) return undefined;
  }
  const now = new Map<number, string>();
  yield* table.sweep(
    (visited, index) => {
      now.set(index, hashOf(visited.cells()));
    },
    { from: Math.max(0, row - SEARCH_ROWS), to: row + count + SEARCH_ROWS },
  );
  const shifts = shiftsWithin(now, seen, range);
  const wasUnique = shiftsWithin(seen, seen, range).length === 1;
  if (wasUnique && shifts.length === 1) return shifts[0];
  const surroundings = { row: row - NEIGHBOURS, count: count + 2 * NEIGHBOURS };
  const fitting = shifts.filter((shift) => holds(now, seen, surroundings, shift));
  return fitting.length === 1 ? fitting[0] : undefined;
}
