import { type Change, lowerBound, type Rows, rowsFrom, runsOf } from '../../base/change';
import { NumberList } from '../../base/number-list';

/** Past this many runs, listeners do better to start afresh than to follow each. */
const MAX_CHANGES = 64;

/** The rows of a source that a view shows, in the view's order. */
export class RowList extends NumberList {
  /** Unless `isSorted`, they ascend. */
  constructor(readonly isSorted: boolean) {
    super();
  }

  /** The source's rows behind these places. */
  rowsAt({ row, count, only }: Rows): Rows {
    return rowsFrom(only ? only.map((place) => this.items[place]) : this.items.subarray(row, row + count));
  }

  /** The places, in ascending order, that show any of the source's `rows`. */
  placesOf({ row, count, only }: Rows): Rows {
    const { items, size, isSorted } = this;
    const [from, to] = isSorted ? [0, size] : [lowerBound(this.all, row), lowerBound(this.all, row + count)];
    if (!isSorted && !only) return { row: from, count: to - from };
    const wanted = new Uint8Array(count).fill(only ? 0 : 1);
    for (const one of only ?? []) wanted[one - row] = 1;
    const places = new NumberList();
    for (let place = from; place < to; place++) {
      const offset = items[place] - row;
      if (offset >= 0 && offset < count && wanted[offset]) places.push(place);
    }
    return rowsFrom(places.all);
  }

  /** Takes out these places, and says how the view changed. */
  drop(places: Rows): Change[] {
    const changes: Change[] = [];
    let [kept, next] = [places.row, places.row];
    for (const { row, count } of runsOf(places)) {
      this.items.copyWithin(kept, next, row);
      kept += row - next;
      next = row + count;
      if (changes.length <= MAX_CHANGES)
        changes.push({ kind: 'splice', row: kept, removed: count, inserted: 0 });
    }
    this.splice(kept, next - kept, []);
    return changes.length > MAX_CHANGES ? [{ kind: 'reset' }] : changes;
  }

  /** The source has lost `gone`, none of which are listed here, and has `inserted` rows in their place. */
  renumber({ row, count, only }: Rows, inserted = 0): void {
    const { items, size } = this;
    const shift = inserted - (only?.length ?? count);
    if (shift === 0 && !only) return;
    for (let place = this.isSorted ? 0 : lowerBound(this.all, row); place < size; place++) {
      const item = items[place];
      if (item >= row + count) items[place] = item + shift;
      else if (only && item > row) items[place] = item - lowerBound(only, item);
    }
  }
}
