import { type Change, lowerBound, type Rows } from '../../base/change';
import { TieError } from '../../base/errors';
import { finish, stretch, type Work } from '../../base/work';
import { ColumnKinds } from '../../core/column-kind';
import { DerivedTable } from '../../core/derived-table';
import { NumberList } from '../../core/number-list';
import { RowSorter, type Sorter, type SortKey } from '../../core/sort/row-sorter';
import type { Row, Table } from '../../core/table';
import { RowList } from './row-list';

export type Keeps = (row: Row, index: number) => boolean;

export interface Choice {
  keeps(kinds: ColumnKinds): Work<Keeps>;
  sort?: readonly SortKey[];
  /** An order of its own, instead of `sort`. */
  sorter?(): Work<Sorter>;
  /** Even a row that is edited through the view moves to where it then belongs. */
  fluid?: boolean;
  /** No row is tested before it is needed. That is slower than testing a block at a time. */
  lazy?: boolean;
  /** Rows stay in place when they are edited elsewhere. */
  steady?: boolean;
  /** In an endless source: how many rows in a row may fail before the search is given up. */
  patience?: number;
}

/** Up to this many changed rows are put in their places one by one; for more, all are chosen again. */
const FEW = 200;
export const PATIENCE = 100_000;

/** Which rows of its source a view shows, and in what order. It keeps that true as the source changes. */
export abstract class ChosenRows extends DerivedTable {
  protected list: RowList;
  protected kinds: ColumnKinds;
  /** Set while an edit is made through this view: where the rows that it inserts are to show. */
  protected own?: { at: number };
  private keeps?: Keeps;
  /** The source's rows before this one have been looked at. */
  private cursor = 0;

  constructor(
    source: Table,
    private readonly choice: Choice,
  ) {
    super(source);
    this.list = new RowList(Boolean(choice.sorter ?? choice.sort?.length));
    this.kinds = new ColumnKinds(source);
  }

  get size(): number {
    return this.list.size;
  }

  override get endless(): boolean {
    return this.source.endless && !this.list.scattered;
  }

  protected clear(): void {
    this.list = new RowList(this.list.scattered);
    this.kinds = new ColumnKinds(this.source);
    this.keeps = undefined;
    this.cursor = 0;
  }

  protected *derive(): Work {
    const keeps = (this.keeps ??= yield* stretch(this.choice.keeps(this.kinds), 0, 0));
    if (!this.list.scattered) return yield* this.filter(keeps);
    if (this.cursor > 0) {
      yield* this.source.load();
      if (this.source.size - this.cursor <= FEW) {
        while (this.cursor < this.source.size) yield void this.place(this.cursor++);
        return;
      }
    }
    yield* this.sortAll(keeps);
  }

  private *filter(keeps: Keeps): Work {
    const { source, list } = this;
    const { patience = PATIENCE, lazy = source.endless } = this.choice;
    let misses = 0;
    const visit = (row: Row, index: number): boolean => {
      const kept = keeps(row, index);
      if (kept) list.push(index);
      misses = kept ? 0 : misses + 1;
      this.cursor = index + 1;
      return !(kept && lazy) && !(source.endless && misses >= patience);
    };
    for (;;) {
      const from = this.cursor;
      yield* source.sweep(visit, { from, to: source.endless ? from + patience : Infinity });
      if (source.complete && this.cursor >= source.size) return;
      if (source.endless && misses >= patience) {
        throw new TieError(
          `Gave up on the endless ${source.name}: ${patience} elements in a row did not match.`,
        );
      }
      yield source.size && !source.endless ? (this.cursor / source.size) * source.progress : 0;
    }
  }

  private sorter(): Work<Sorter> {
    return this.choice.sorter?.() ?? RowSorter.for(this.choice.sort ?? [], this.kinds);
  }

  private *sortAll(keeps: Keeps): Work {
    const sorter = yield* stretch(this.sorter(), 0, 0);
    const found = new NumberList();
    const visit = (row: Row, index: number): void => {
      if (!keeps(row, index)) return;
      found.push(index);
      sorter.add(row, index);
    };
    yield* stretch(this.source.sweep(visit), 0, 0.8);
    const order = yield* stretch(sorter.order(), 0.8, 1);
    const { list, source } = this;
    if (found.size < source.size)
      for (let at = 0; at < order.length; at++) order[at] = found.items[order[at]];
    const replaced = list.size > 0;
    list.items = order;
    list.size = order.length;
    this.cursor = source.size;
    if (replaced) this.announce({ kind: 'reset' });
  }

  protected override sourceGrew(): void {
    this.resume();
  }

  protected override follow(change: Change): void {
    if (change.kind !== 'update' && change.kind !== 'splice') return this.refresh();
    const count = change.kind === 'update' ? change.count : change.inserted;
    if (this.choice.fluid) this.own = undefined;
    const stays = this.own !== undefined || (change.kind === 'update' && this.choice.steady);
    if (!this.keeps || (this.list.scattered && !this.complete) || (count > FEW && !stays))
      return this.refresh();
    if (change.kind === 'splice') this.followSplice(change.row, change.removed, change.inserted);
    else if (stays) this.announceUpdate(this.list.placesOf(change));
    else for (let row = change.row; row < Math.min(change.row + count, this.cursor); row++) this.replace(row);
    this.carryOn();
  }

  /** After a change that was followed: a sweep that was under way must start again from the cursor. */
  protected carryOn(): void {
    if (!this.complete) this.resume();
    this.seen = this.cursor;
  }

  protected announceUpdate({ row, count }: Rows): void {
    if (count > 0) this.announce({ kind: 'update', row, count });
  }

  /** The source has lost these rows. */
  protected forget(gone: Rows, inserted = 0): void {
    const changes = this.list.drop(this.list.placesOf(gone));
    this.list.renumber(gone, inserted);
    const { cursor } = this;
    const before = gone.only ? lowerBound(gone.only, cursor) : Math.min(gone.count, cursor - gone.row);
    if (gone.row <= cursor) this.cursor += inserted - before;
    // Even where no row is lost, those below have new numbers in the file.
    this.revision++;
    for (const change of changes) this.announce(change);
  }

  private followSplice(row: number, removed: number, inserted: number): void {
    if (row > this.cursor) return;
    this.forget({ row, count: removed }, inserted);
    if (inserted === 0) return;
    const rows = Array.from({ length: inserted }, (_, offset) => row + offset);
    if (!this.own) return rows.forEach((one) => this.place(one));
    this.insert(this.list.scattered ? this.own.at : lowerBound(this.list.all, row), rows);
  }

  private insert(at: number, rows: number[]): void {
    this.list.splice(at, 0, rows);
    this.announce({ kind: 'splice', row: at, removed: 0, inserted: rows.length });
  }

  private place(row: number): void {
    const at = this.placeFor(row);
    if (at !== undefined) this.insert(at, [row]);
  }

  /** Moves a changed row to where it now belongs. */
  private replace(row: number): void {
    const { row: was, count } = this.list.placesOf({ row, count: 1 });
    if (count) this.list.splice(was, 1, []);
    const at = this.placeFor(row);
    if (count && at === was) {
      this.list.splice(at, 0, [row]);
      return this.announceUpdate({ row: at, count });
    }
    if (count) this.announce({ kind: 'splice', row: was, removed: 1, inserted: 0 });
    if (at !== undefined) this.insert(at, [row]);
  }

  /** Undefined for a row that is not to be shown. */
  private placeFor(row: number): number | undefined {
    const { source, list } = this;
    const own = source.row(row);
    if (!this.keeps?.(own, row)) return undefined;
    if (!list.scattered) return lowerBound(list.all, row);
    const compare = finish(this.sorter()).comparingWith(own, row);
    let [low, high] = [0, list.size];
    while (low < high) {
      const middle = (low + high) >>> 1;
      const other = list.items[middle];
      if ((compare(source.row(other), other) || row - other) > 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
