import { lowerBound } from '../../base/change';
import { NumberList } from '../../base/number-list';

/** Which threads are folded: all or none, but for those whose first messages are among `exceptions`. */
export interface Folds {
  folded: boolean;
  exceptions: Set<number>;
}

/** A folder's rows in a list's order, and which of them are in sight. A place counts hidden ones too. */
export class ListOrder {
  /** The places in sight; all of them if it is flat. */
  private shown?: Uint32Array;

  constructor(
    readonly rows: Uint32Array = new Uint32Array(0),
    /** 0 starts a thread. A flat list has none. */
    private readonly depths?: Uint16Array,
    private readonly folds?: Folds,
  ) {
    this.refold();
  }

  get size(): number {
    return (this.shown ?? this.rows).length;
  }

  placeOf(index: number): number {
    return this.shown ? this.shown[index] : index;
  }

  /** The row of the list that shows a place, or the folded thread that hides it. */
  indexOf(place: number): number {
    return this.shown ? lowerBound(this.shown, place + 1) - 1 : place;
  }

  depth(place: number): number {
    return this.depths?.[place] ?? 0;
  }

  /** The rows of the thread that starts at `place`. */
  thread(place: number): Uint32Array {
    const end = this.depths ? this.depths.indexOf(0, place + 1) : place + 1;
    return this.rows.subarray(place, end < 0 ? undefined : end);
  }

  /** Whether a thread of several messages starts here, and is folded. */
  isFolded(place: number): boolean {
    const { depths, folds } = this;
    if (!depths || !folds || depths[place] > 0 || !depths[place + 1]) return false;
    return folds.folded !== folds.exceptions.has(this.rows[place]);
  }

  /** Folds or unfolds the thread that `place` lies in. */
  fold(place: number, folded: boolean): void {
    const { depths, folds } = this;
    if (!depths || !folds) return;
    const first = this.rows[depths.lastIndexOf(0, place)];
    if (folded === folds.folded) folds.exceptions.delete(first);
    else folds.exceptions.add(first);
    this.refold();
  }

  refold(): void {
    const { depths } = this;
    if (!depths) return;
    const shown = new NumberList();
    for (let place = 0, hidden = false; place < depths.length; place++) {
      if (depths[place] === 0 || !hidden) shown.push(place);
      if (depths[place] === 0) hidden = this.isFolded(place);
    }
    this.shown = shown.all;
  }
}
