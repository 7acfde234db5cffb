import type { SortKey } from '../../../shared/table';
import { afterBatch } from '../../base/batch';
import { type Change, lowerBound, type Rows } from '../../base/change';
import { TieError } from '../../base/errors';
import { NumberList } from '../../base/number-list';
import { done, finish, scaleProgress, type Work } from '../../base/work';
import { chunkWork, type ChunkWork } from '../../core/chunks/block';
import { columnsRead, type filterChunk, listMarked, portableFilter } from '../../core/chunks/filter';
import { DerivedTable } from '../../core/derived-table';
import { packedFilter } from '../../core/packed/packed-filter';
import type { Row, Visit } from '../../core/row';
import { RowSorter, type Sorter } from '../../core/sort/row-sorter';
import { sortRows } from '../../core/sort/sort-rows';
import {
  type Column,
  expectedSize,
  passedColumn,
  sweepInChunks,
  type Table,
  takesChunks,
} from '../../core/table';
import type { ColumnTypes } from '../../core/types/column-types';
import { compileConditions, type Conditions } from './criteria';
import { RowList } from './row-list';
import { spillToScratch } from './spill';
import { FEW, UnplacedRows } from './unplaced-rows';

export type RowFilter = (row: Row, index: number) => boolean;

export interface RowChoice extends Conditions {
  /** A test of its own, instead of the conditions. */
  keeps?(types: ColumnTypes): Work<RowFilter>;
  sort?: readonly SortKey[];
  /** An order of its own, instead of `sort`. */
  sorter?(types: ColumnTypes): Work<Sorter>;
  /** Even a row that is edited through the view moves to where it then belongs. */
  reordersEdits?: boolean;
  /** No row is tested before it is needed. That is slower than testing a block at a time. */
  lazy?: boolean;
  /** Rows stay in place when they are edited elsewhere. */
  keepsEditedRows?: boolean;
  /** In an endless source: how many rows in a row may fail before the search is given up. */
  maxMisses?: number;
}

/** Appended rows are put in their places one by one, up to this share of those that are in order already. */
const FEW_APPENDED = 1 / 2000;
export const DEFAULT_MAX_MISSES = 100_000;

/** Which rows of its source a view shows, and in what order. It keeps that true as the source changes. */
export abstract class ChosenRows extends DerivedTable {
  protected list: RowList;

  /** Set while an edit is made through this view: where the rows that it inserts are to show. */
  protected own?: { at: number };
  /** Set while a program changes a row that it got from this view. */
  protected isKeepingPlaces = false;
  /** The place that was last read, which is most likely the next one to be changed. */
  protected lastRead = 0;
  /** The rows that keep their places until a program's loop ends. */
  private kept = new UnplacedRows();
  /** The rows that keep their places until the step ends, since its other edits count on those. */
  private edited = new UnplacedRows();
  private keeps?: RowFilter;
  /** The source's rows before this one have been looked at. */
  private cursor = 0;

  constructor(
    source: Table,
    private readonly choice: RowChoice,
  ) {
    super(source);
    this.list = new RowList(Boolean(choice.sorter ?? choice.sort?.length));
  }

  schema(column: number): Column {
    return passedColumn(this.source, column);
  }

  get size(): number {
    return this.list.size;
  }

  override get endless(): boolean {
    return this.source.endless && !this.list.isSorted;
  }

  /** Its rows ascend, and are found far ahead of whoever reads them. */
  protected get isPlainFilter(): boolean {
    return !this.list.isSorted && !this.choice.lazy && !this.source.endless;
  }

  protected clear(): void {
    this.list = new RowList(this.list.isSorted);

    this.keeps = undefined;
    this.cursor = 0;
    this.kept = new UnplacedRows();
    this.edited = new UnplacedRows();
  }

  protected *derive(): Work {
    this.keeps ??= yield* scaleProgress(
      this.choice.keeps?.(this.types) ?? compileConditions(this.choice, this.types),
      0,
      0,
    );
    const { keeps } = this;
    if (!this.list.isSorted) return yield* this.filter(keeps);
    if (this.cursor > 0) yield* this.source.load();
    const isFew = this.source.size - this.cursor <= Math.max(FEW, this.cursor * FEW_APPENDED);
    if (this.cursor === 0 || !isFew) yield* this.sortAll(keeps);
    while (this.cursor < this.source.size) {
      this.place(this.cursor++);
      yield;
    }
  }

  private *filter(keeps: RowFilter): Work {
    const { source, list } = this;
    const { maxMisses = DEFAULT_MAX_MISSES, lazy = source.endless } = this.choice;
    let misses = 0;
    const visit = (row: Row, index: number): boolean => {
      const kept = keeps(row, index);
      if (kept) list.push(index);
      misses = kept ? 0 : misses + 1;
      this.cursor = index + 1;
      return !(kept && lazy) && !(source.endless && misses >= maxMisses);
    };
    const work = this.workFor(keeps, visit);
    const packed = lazy ? undefined : yield* packedFilter(source, keeps, !!work && takesChunks(source, work));
    const take = (marks: Uint8Array, from: number): void => {
      // Room that is never written to takes no memory, and a list that grows step by step leaves its copies behind.
      if (list.items.length < list.size + marks.length) list.reserve(expectedSize(source));
      listMarked(marks, from, list);
      this.cursor = from + marks.length;
    };
    for (;;) {
      const from = this.cursor;
      const to = source.endless ? from + maxMisses : Infinity;
      yield* packed ? packed(take, from) : sweepInChunks(source, visit, { from, to }, work);
      if (source.complete && this.cursor >= source.size) return;
      if (source.endless && misses >= maxMisses) {
        throw new TieError(
          `Gave up on the endless ${source.name}: ${maxMisses} elements in a row did not match.`,
        );
      }
      yield source.size && !source.endless ? (this.cursor / source.size) * source.progress : 0;
    }
  }

  /** How workers can stand in for the visits of a filter, if they can. */
  protected workFor(keeps: RowFilter, _visit: Visit): ChunkWork | undefined {
    const filter = portableFilter(keeps, this.types);
    if (!filter) return undefined;
    return chunkWork<typeof filterChunk>({
      reducer: 'chunk.filter',
      columns: columnsRead(filter),
      params: () => filter,
      take: (rows, from, count) => {
        for (let at = 0; at < rows.length; at++) this.list.push(from + rows[at]);
        this.cursor = from + count;
        return done(true);
      },
    });
  }

  private sorter(): Work<Sorter> {
    return this.choice.sorter?.(this.types) ?? RowSorter.for(this.choice.sort ?? [], this.types);
  }

  /** Sorts in an order of the view's own, with all that it compares in memory. */
  private *sortWith(sorter: Sorter, keeps: RowFilter): Work<{ order: Uint32Array; swept: number }> {
    const found = new NumberList();
    const visit = (row: Row, index: number): void => {
      if (!keeps(row, index)) return;
      found.push(index);
      sorter.add(row, index);
    };
    yield* scaleProgress(this.source.sweep(visit), 0, 0.8);
    // Rows may be appended while the others are put in order.
    const swept = this.source.size;
    const order = yield* scaleProgress(sorter.order(), 0.8, 1);
    return { order: order.map((at) => found.items[at]), swept };
  }

  private *sortAll(keeps: RowFilter): Work {
    const { sort = [], sorter } = this.choice;
    const { order, swept } = sorter
      ? yield* this.sortWith(yield* scaleProgress(this.sorter(), 0, 0), keeps)
      : yield* sortRows(this.types, keeps, sort, spillToScratch());
    const { list } = this;
    const replaced = list.size > 0;
    list.items = order;
    list.size = order.length;
    this.cursor = swept;
    if (replaced) this.announce({ kind: 'reset' });
  }

  protected override sourceGrew(): void {
    if (this.source.size > this.seen) this.keepsTypes = false;
    this.resume();
  }

  /** The rows that `change` updates stay where they are. With `reordersEdits`, that is until `settle` is called. */
  static keepingPlaces(views: readonly ChosenRows[], change: () => void): void {
    const others = views.filter(({ isKeepingPlaces }) => !isKeepingPlaces);
    for (const view of others) view.isKeepingPlaces = true;
    try {
      change();
    } finally {
      for (const view of others) view.isKeepingPlaces = false;
    }
  }

  get reordersEdits(): boolean {
    return this.choice.reordersEdits === true;
  }

  /** Moves the rows that kept their places to where they belong. */
  settle(): void {
    this.placeAll(this.kept);
  }

  /** Whether single rows can be put in their places. A sort that is under way cannot take them. */
  private get canPlace(): boolean {
    return this.keeps !== undefined && (!this.list.isSorted || this.isDerived);
  }

  private readonly placeEdited = (): void => this.placeAll(this.edited);

  private placeAll(rows: UnplacedRows): void {
    if (rows.size === 0 && !rows.areMany) return;
    if (rows.areMany || !this.canPlace) return this.refresh();
    try {
      for (const row of rows.take()) this.replace(row);
    } catch {
      // Choosing all rows anew meets the same failure, and reports it.
      return this.refresh();
    }
    this.carryOn();
  }

  /** Follows the update of a row that is to keep its place. */
  protected keepPlace(row: number): void {
    this.keepsTypes = true;
    const { list, lastRead } = this;
    const isLastRead = lastRead < list.size && list.items[lastRead] === row;
    const places = isLastRead ? { row: lastRead, count: 1 } : list.placesOf({ row, count: 1 });
    if (this.reordersEdits && row < this.cursor) this.kept.add(row, 1);
    this.announceUpdate(places);
    this.carryOn();
  }

  protected override follow(change: Change): void {
    this.keepsTypes = this.isKeepingPlaces;
    if (this.isKeepingPlaces && change.kind === 'update' && change.count === 1)
      return this.keepPlace(change.row);
    if (change.kind !== 'update' && change.kind !== 'splice') return this.refresh();
    if (this.reordersEdits) this.own = undefined;
    if (change.kind === 'update') return this.followUpdate(change, change.isExtended);
    if (!this.canPlace || (change.inserted > FEW && !this.own)) return this.refresh();
    this.followSplice(change.row, change.removed, change.inserted);
    this.carryOn();
  }

  private followUpdate(rows: Rows, isExtended?: boolean): void {
    const stays = !isExtended && (this.own !== undefined || this.choice.keepsEditedRows);
    if (!stays) this.edited.add(rows.row, Math.min(rows.count, this.cursor - rows.row));
    this.announceUpdate(this.list.placesOf(rows), isExtended);
    this.carryOn();
    afterBatch(this.placeEdited);
  }

  /** After a change that was followed: a sweep that was under way must start again from the cursor. */
  protected carryOn(): void {
    if (!this.isDerived) this.resume();
    this.seen = this.cursor;
    // Even a row that is not shown here may change the type of a column for the views above.
    this.announce({ kind: 'status' });
  }

  protected announceUpdate({ row, count }: Rows, isExtended?: boolean): void {
    if (count > 0) this.announce({ kind: 'update', row, count, ...(isExtended && { isExtended }) });
  }

  /** The source has lost these rows. */
  protected forget(gone: Rows, inserted = 0): void {
    const changes = this.list.drop(this.list.placesOf(gone));
    for (const rows of [this.list, this.kept, this.edited]) rows.renumber(gone, inserted);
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
    this.insert(this.list.isSorted ? this.own.at : lowerBound(this.list.all, row), rows);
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
    const { list } = this;
    const { row: was, count } = list.placesOf({ row, count: 1 });
    if (count) list.splice(was, 1, []);
    const at = this.placeFor(row);
    if (count && at !== undefined && at <= was && this.nextPlaced(at, was) === was)
      return list.splice(was, 0, [row]);
    if (count) this.announce({ kind: 'splice', row: was, removed: 1, inserted: 0 });
    if (at !== undefined) this.insert(at, [row]);
  }

  /** The first of these places whose row is known to be in order, or else `to`. */
  private nextPlaced(from: number, to: number): number {
    const { list, kept, edited } = this;
    let place = from;
    while (place < to && (kept.has(list.items[place]) || edited.has(list.items[place]))) place++;
    return place;
  }

  /** Undefined for a row that is not to be shown. */
  private placeFor(row: number): number | undefined {
    const { source, list } = this;
    const own = source.row(row);
    if (!this.keeps?.(own, row)) return undefined;
    if (!list.isSorted) return lowerBound(list.all, row);
    const compare = finish(this.sorter()).comparingWith(own, row);
    const isAfter = (other: number): boolean => (compare(source.row(other), other) || row - other) > 0;
    let [low, high] = [0, list.size];
    while (low < high) {
      const middle = (low + high) >>> 1;
      const place = this.nextPlaced(middle, high);
      if (place < high && isAfter(list.items[place])) low = place + 1;
      else high = middle;
    }
    return low;
  }
}
