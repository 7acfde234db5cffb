import { isDeepStrictEqual } from 'node:util';
import type { RowRange } from '../../../shared/table';
import type { Change } from '../../base/change';
import { codeOf } from '../../base/errors';
import type { Work } from '../../base/work';
import type { Table } from '../../core/table';
import { findSeen, SeenRows } from './seen-rows';

/** A client follows each move within moments, so only an open prompt lags this far behind. */
const MAX_MOVES = 10_000;
/** How often a search by content starts again because the table changed during it. */
const ATTEMPTS = 3;

interface Move {
  /** The revision that it led to. */
  revision: number;
  change: Change;
  /** The columns that the client knew before it. */
  columns: readonly string[];
}

/** Where rows are after a splice; undefined if it removed some of them or came between them. */
function afterSplice({ row, count }: RowRange, splice: Change & { kind: 'splice' }): number | undefined {
  if (splice.row >= row + count) return row;
  return splice.row + splice.removed <= row ? row + splice.inserted - splice.removed : undefined;
}

/** How the rows of an open tie have moved, so that row numbers from an earlier revision can be followed. */
export class RowMoves {
  readonly seen = new SeenRows();
  private readonly moves: Move[] = [];
  /** Nothing is known of the revisions before this one. */
  private oldest = 0;

  constructor(private readonly table: () => Table) {}

  /** The revision at which rows last moved. */
  get latest(): number {
    return this.moves.at(-1)?.revision ?? 0;
  }

  add(move: Move): void {
    if (move.change.kind !== 'splice' && move.change.kind !== 'reset') return;
    this.moves.push(move);
    if (this.moves.length > MAX_MOVES) this.oldest = this.moves.shift()?.revision ?? 0;
  }

  /**
   * Where the first row of a range of `revision` is now. Undefined if its rows are gone or no longer together,
   * or if the columns are others. An empty range is a place between rows.
   */
  *follow(revision: number, range: RowRange): Work<number | undefined> {
    if (revision < this.oldest) return undefined;
    const since = this.since(revision);
    const reset = since.find(({ change }) => change.kind === 'reset');
    if (reset) return yield* this.search(revision, range, reset.columns);
    let row: number | undefined = range.row;
    for (const { change } of since) {
      if (row !== undefined && change.kind === 'splice') row = afterSplice({ ...range, row }, change);
    }
    return row;
  }

  private since(revision: number): Move[] {
    return this.moves.filter((move) => move.revision > revision);
  }

  /** After a reset, as when the file was read again, rows are known only by what they hold. */
  private *search(revision: number, range: RowRange, columns: readonly string[]): Work<number | undefined> {
    const from = this.moves.findLast((move) => move.revision <= revision)?.revision ?? this.oldest;
    const seen = this.seen.between(from, this.since(revision)[0].revision);
    // A place between rows stays below the row that it was below.
    const sought = range.count === 0 && range.row > 0 ? { row: range.row - 1, count: 1 } : range;
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const { latest } = this;
      try {
        yield* this.table().load(1);
        const shift = sought.count ? yield* findSeen(this.table(), seen, sought) : 0;
        if (latest !== this.latest) continue;
        const fits = shift !== undefined && isDeepStrictEqual(columns, [...this.table().columns]);
        return fits ? range.row + shift : undefined;
      } catch (error) {
        if (codeOf(error) !== 'superseded') throw error;
      }
    }
    return undefined;
  }
}
