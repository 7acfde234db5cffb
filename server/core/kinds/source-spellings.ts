import { finish, type Work } from '../../base/work';
import { textOf } from '../row';
import type { ColumnOf, Table } from '../table';

/** Rows between two yields. */
const BATCH = 256;

/** Tells `meet` each part of a text that can be read in two ways. */
export type FindDoubts = (text: string, meet: (doubtful: string) => undefined) => unknown;

export interface SpelledSource<Way> extends ColumnOf {
  wayOf(doubtful: string): Way | undefined;
}

/** The values of one source that can be read in two ways, as far as its rows have been read. */
interface Doubts {
  revision: number;
  rows: number;
  values: Set<string>;
}

/**
 * For a column that unites others which are spelled in different ways, as with 1,250 in one file and 1.250 in the next.
 * Cells are read with no word of their row, so it keeps which source has each value that can be read in two ways.
 */
export class SourceSpellings<Way> {
  private readonly doubts = new Map<SpelledSource<Way>, Doubts>();
  private ways = new Map<string, Way | undefined>();
  private state = '';

  constructor(
    private readonly table: Table,
    private readonly sources: SpelledSource<Way>[],
    private readonly findDoubts: FindDoubts,
  ) {}

  /** Undefined for a value that sources with different ways both have. */
  readonly wayOf = (doubtful: string): Way | undefined => {
    // It may be called during a sweep, so it reads what has changed row by row.
    if (this.state !== this.stateNow) finish(this.catchUp());
    return this.ways.get(doubtful);
  };

  /** A value that cannot be read, if there is one. */
  get shared(): string | undefined {
    for (const [value, way] of this.ways) if (way === undefined) return value;
    return undefined;
  }

  private get stateNow(): string {
    return `${this.table.revision} ${this.table.size}`;
  }

  *load(): Work {
    yield* this.table.load();
    yield* this.catchUp();
  }

  private *catchUp(): Work {
    const { stateNow } = this;
    const ways = new Map<string, Way | undefined>();
    for (const source of this.sources) {
      for (const value of yield* this.doubtsOf(source)) {
        const way = source.wayOf(value);
        ways.set(value, ways.has(value) && ways.get(value) !== way ? undefined : way);
      }
    }
    this.ways = ways;
    this.state = stateNow;
  }

  private *doubtsOf(source: SpelledSource<Way>): Work<Set<string>> {
    const { table, column } = source;
    const known = this.doubts.get(source);
    const doubts: Doubts =
      known?.revision === table.revision ? known : { revision: table.revision, rows: 0, values: new Set() };
    this.doubts.set(source, doubts);
    const meet = (doubtful: string): undefined => {
      doubts.values.add(doubtful);
    };
    for (; doubts.rows < table.size; doubts.rows++) {
      for (const value of [table.row(doubts.rows).cell(column)].flat()) this.findDoubts(textOf(value), meet);
      if (doubts.rows % BATCH === 0) yield;
    }
    return doubts.values;
  }
}
