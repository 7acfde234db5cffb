import { afterBatch } from '../../base/batch';
import type { Change } from '../../base/change';
import { TieError } from '../../base/errors';
import { finish } from '../../base/work';
import { DerivedTable } from '../../core/derived-table';
import { applyEdits } from '../../core/editing';
import type { Edit } from '../../core/edits';
import { checkRows, type Table } from '../../core/table';

/**
 * A table that is worked out from one source or two. While a list of edits is being made it stays as it was, so
 * that each of them means the row that was seen.
 */
export abstract class ResultTable extends DerivedTable {
  private readonly stopOther?: () => void;
  private otherSeen?: number;
  /** Rows or columns of a source have moved, and the result does not show it yet. */
  protected isDisplaced = false;
  private isMuted = false;
  private moves = 0;
  private readonly redo = (): void => this.refresh();

  constructor(source: Table, other?: Table) {
    super(source, other);
    this.stopOther = other?.changed.on((change) => {
      if (change.kind !== 'status') this.followOther(change);
      afterBatch(this.checkTypes);
      if (change.kind !== 'status') return;
      const hasGrown = this.otherSeen !== undefined && (!other.complete || other.size !== this.otherSeen);
      if (hasGrown) this.refresh();
      else this.announce(change);
    });
  }

  stop(): void {
    this.close();
    this.stopOther?.();
  }

  /** A loop over the rows cannot go on once a store has moved them. */
  get reloads(): number {
    return this.moves;
  }

  override refresh(): void {
    this.isDisplaced = false;
    this.otherSeen = undefined;
    super.refresh();
  }

  /** For `derive` to call once it has read all of the other table. */
  protected otherWasRead(): void {
    this.otherSeen = this.other?.size;
  }

  protected override follow(change: Change): void {
    this.outdate(change);
  }

  protected followOther(change: Change): void {
    this.outdate(change);
  }

  protected outdate({ kind }: Change): void {
    this.isDisplaced ||= kind !== 'update';
    afterBatch(this.redo);
  }

  /** Throws unless the rows exist, and still stand for the same rows of the sources. */
  protected checkEditable(row: number, count: number): void {
    if (this.isDisplaced)
      throw new TieError(`One of these changes moves rows of ${this.name}, so make them one at a time.`);
    finish(this.load(row + count));
    checkRows(this, row, count);
  }

  /** Whatever tells whether the rows are the same ones after a store. */
  protected get identity(): unknown {
    return this.size;
  }

  /** The rows that a program holds stay its rows, unless the store has merged or moved some. */
  editOnce(edit: Edit): void {
    finish(this.load());
    const { identity, revision } = this;
    this.isMuted = true;
    try {
      applyEdits(this, [edit]);
      finish(this.load());
    } finally {
      this.isMuted = false;
      const isSame = this.complete && this.hasSameRows(identity);
      if (!isSame) this.moves++;
      const all: Change = { kind: 'update', row: 0, count: this.size };
      if (revision !== this.revision) this.announce(isSame ? all : { kind: 'reset' });
    }
  }

  protected hasSameRows(identity: unknown): boolean {
    return identity === this.identity;
  }

  protected override announce(change: Change): void {
    if (!this.isMuted) super.announce(change);
    else if (change.kind !== 'status') this.revision++;
  }
}
