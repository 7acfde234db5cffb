import { isAbsolute, parse } from 'node:path';
import type { RowForm } from '../../core/rows/held-rows';
import { recordForm } from '../../core/rows/record-form';
import { RowArray } from '../../core/rows/row-array';
import type { Loop } from '../../core/shapes/array-backing';
import type { Tied } from '../../core/tied';
import { ViewLoops } from '../rows/view-loops';

/** What a person calls a tie: its name in the definitions, or else that of its file. */
export function nameOf({ definedName, table }: Tied): string | undefined {
  return definedName ?? (isAbsolute(table.name) ? parse(table.name).name : undefined);
}

/** A view of other ties whose rows are objects. It is saved by saving them. */
export abstract class TableView<T> extends RowArray<T> {
  /** @internal */
  readonly form: RowForm = recordForm;
  private madeLoops?: ViewLoops;

  constructor(private readonly given: readonly Tied[]) {
    super();
    for (const source of given) this.onClose(source.addView());
  }

  /** @internal */
  protected override get sourceTies(): readonly Tied[] {
    return this.given;
  }

  /** @internal */
  protected get loops(): ViewLoops {
    this.madeLoops ??= new ViewLoops(this.table);
    return this.madeLoops;
  }

  /** @internal */
  protected override get keeper(): ViewLoops | undefined {
    return this.loops.mayBeRunning ? this.loops : undefined;
  }

  override fetch(index: number): T | undefined {
    this.loops.fetching(index);
    return super.fetch(index);
  }

  /** @internal */
  length(): number {
    this.loops.askedForLength();
    return this.size();
  }

  /** @internal A loop that removes rows goes on as in any array. */
  override beginLoop(): Loop {
    return { ...this.loops.begin(), next: undefined };
  }
}

/** A view that decides its rows itself. A program can store to their cells at most. */
export abstract class FixedRowsView<T> extends TableView<T> {
  override get writable(): boolean {
    return false;
  }

  override store(): void {
    throw this.lacks('storing whole rows');
  }

  override reorder(): void {
    throw this.lacks('another order; sort a Select of it');
  }

  override resize(): void {
    throw this.lacks('adding or removing rows');
  }

  override splice(): T[] {
    throw this.lacks('adding or removing rows');
  }
}
