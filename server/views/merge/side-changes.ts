/** What one side has made of the base. It is a comparison's matching, and knows which of its pairs are only guesses. */
import type { Work } from '../../base/work';
import { NONE } from '../../core/analysis/key-index';
import { textOf } from '../../core/row';
import type { Table } from '../../core/table';
import { type ColumnPair, RowComparer } from '../diff/columns';
import { matchByKey, matchByOrder, type Matches } from '../diff/matching';
import { textsOf } from './keys';

/** A row that might be mistaken for another is looked for this far from it. */
const NEARBY = 20;
/** Without a key, a changed row must have kept this share of its cells to be surely the same row. */
const SURE_LIKENESS = 0.5;
/** A column with another name must have kept more than this share of its cells to be the same column. */
const RENAMED_SHARE = 0.7;

export class SideChanges {
  readonly comparer: RowComparer;
  /** For each row of the side, its row in the base, or NONE. */
  baseOf: Uint32Array = new Uint32Array(0);
  /** For each row of the base, its row in the side, or -1. */
  rowOf = new Int32Array(0);
  /** The rows of the base that have other cells now, with the base's columns in which they do. -1 is for cells past the last. */
  readonly changed = new Map<number, number[]>();
  /** The rows of the base whose row in the side may as well be another one. */
  private readonly guessed = new Set<number>();
  private key: ColumnPair[] = [];

  constructor(
    private readonly base: Table,
    private readonly side: Table,
    readonly pairs: ColumnPair[],
  ) {
    this.comparer = new RowComparer(pairs, base.columns.length, side.columns.length);
  }

  /** `keyColumns` are places in the base. With none, the rows are aligned. */
  *match(keyColumns: readonly number[]): Work<this> {
    const { base, side, comparer } = this;
    this.key = comparer.common.filter(({ old }) => keyColumns.includes(old));
    const compared = { old: base, now: side, comparer };
    const matches = yield* this.key.length > 0
      ? matchByKey(compared, this.key, { exact: true })
      : matchByOrder(compared);
    this.baseOf = matches.oldOfNew;
    this.rowOf = new Int32Array(base.size).fill(-1);
    for (const [row, old] of this.baseOf.entries()) if (old !== NONE) this.rowOf[old] = row;
    if (this.key.length === 0) yield* this.findMoves(matches);
    for (const row of matches.doubtful.all) {
      if (this.baseOf[row] !== NONE) this.noteChanges(this.baseOf[row], row);
      yield;
    }
    return this;
  }

  /** How many rows of the base the side has just as they were. */
  get unchanged(): number {
    return this.rowOf.filter((row) => row >= 0).length - this.changed.size;
  }

  private noteChanges(old: number, row: number): void {
    const found = this.comparer.differences(this.base.row(old), this.side.row(row));
    const columns = found.map(({ column }) => this.pairs.at(column)?.old ?? -1);
    if (columns.length > 0) this.changed.set(old, columns);
  }

  private pair(old: number, row: number): void {
    if (this.rowOf[old] >= 0) this.baseOf[this.rowOf[old]] = NONE;
    if (this.baseOf[row] !== NONE) this.rowOf[this.baseOf[row]] = -1;
    this.rowOf[old] = row;
    this.baseOf[row] = old;
  }

  /** An alignment takes a row that has moved as removed and added, or pairs it with one that is merely alike. */
  private *findMoves({ doubtful }: Matches): Work {
    const { common } = this.comparer;
    const [oldColumns, newColumns] = [common.map(({ old }) => old), common.map(({ now }) => now)];
    const alike = new Set(doubtful.all);
    const loose = new Map<string, number[]>();
    for (let old = this.rowOf.length - 1; old >= 0; old--) {
      if (this.rowOf[old] >= 0 && !alike.has(this.rowOf[old])) continue;
      const content = textsOf(this.base.row(old), oldColumns);
      const olds = loose.get(content) ?? [];
      olds.push(old);
      loose.set(content, olds);
      yield;
    }
    for (let row = 0; row < this.baseOf.length && loose.size > 0; row++) {
      if (this.baseOf[row] !== NONE && !alike.has(row)) continue;
      const old = loose.get(textsOf(this.side.row(row), newColumns))?.pop();
      if (old === undefined) continue;
      this.pair(old, row);
      this.noteChanges(old, row);
      yield;
    }
  }

  hasTouched(old: number): boolean {
    return this.rowOf[old] < 0 || this.changed.has(old);
  }

  /** Whether a changed row is surely what the base's row has become: by its key, or as no row nearby is as like it. */
  isSureOf(old: number): boolean {
    if (this.guessed.has(old)) return false;
    if (this.key.length > 0 || !this.changed.has(old)) return true;
    const row = this.rowOf[old];
    const likeness = (one: number, other: number): number =>
      this.comparer.likeness(this.base.row(one).cells(), this.side.row(other).cells());
    const own = likeness(old, row);
    const rivals = (step: 1 | -1): number[] => {
      const found: number[] = [];
      const isLoose = (at: number): boolean => this.baseOf[at] === NONE || this.changed.has(this.baseOf[at]);
      for (let at = row + step; Math.abs(at - row) <= NEARBY && isLoose(at); at += step)
        found.push(likeness(old, at));
      for (let at = old + step; Math.abs(at - old) <= NEARBY && this.hasTouched(at); at += step)
        found.push(likeness(at, row));
      return found;
    };
    return own >= SURE_LIKENESS && [...rivals(1), ...rivals(-1)].every((rival) => rival < own);
  }

  /** The new row that stands where a removed one stood and is most like it, with the share of cells beside the key that it has kept. */
  replacementOf(
    old: number,
    isTaken: (row: number) => boolean,
  ): { row: number; likeness: number } | undefined {
    let above = old;
    while (above >= 0 && this.rowOf[above] < 0 && old - above <= NEARBY) above--;
    if (above >= 0 && this.rowOf[above] < 0) return undefined;
    const others = this.comparer.common.filter((pair) => !this.key.includes(pair));
    const comparer = new RowComparer(others, this.comparer.oldWidth, this.comparer.newWidth);
    const first = above < 0 ? 0 : this.rowOf[above] + 1;
    let best: { row: number; likeness: number } | undefined;
    for (let row = first; row <= first + NEARBY && this.baseOf[row] === NONE; row++) {
      if (isTaken(row)) continue;
      const likeness = comparer.likeness(this.base.row(old).cells(), this.side.row(row).cells());
      if (!best || likeness > best.likeness) best = { row, likeness };
    }
    return best;
  }

  /** Keeps a row's match, but no longer as a sure one. */
  doubt(old: number): void {
    this.guessed.add(old);
  }

  /** Takes a new row for what a removed one may have become. */
  guess(old: number, row: number): void {
    this.pair(old, row);
    this.guessed.add(old);
    this.changed.set(old, []);
  }

  /** Whether the cells of the matched rows bear out that a column was only renamed. */
  *bearsOut({ old, now }: ColumnPair): Work<boolean> {
    let [same, filled] = [0, 0];
    yield* this.side.sweep((row, index) => {
      if (this.baseOf[index] === NONE) return;
      const [before, after] = [textOf(this.base.row(this.baseOf[index]).cell(old)), textOf(row.cell(now))];
      if (before === '' && after === '') return;
      filled++;
      if (before === after) same++;
    });
    return filled === 0 ? old === now : same > filled * RENAMED_SHARE;
  }
}
