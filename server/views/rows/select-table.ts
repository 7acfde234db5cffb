import type { Ability } from '../../../shared/table';
import { type Change, type Rows, rowsFrom } from '../../base/change';
import { TieError } from '../../base/errors';
import { finish } from '../../base/work';
import { totalRowsIn } from '../../core/analysis/total-row';
import { abilitiesOf, applyByDefault, applyEdit, checkValue, type Editable } from '../../core/editing';
import type { Edit } from '../../core/edits';
import type { History } from '../../core/history';
import type { Cell } from '../../core/row';
import { checkRows } from '../../core/table';
import { ViewTable } from './view-table';

/** A view whose edits go to its source. They leave its rows in place, whether they still match or not. */
export class SelectTable extends ViewTable implements Editable {
  /** What the source announced during a removal, which is followed in one pass afterwards. */
  private held?: Change[];
  /** The order that a program is putting this view's rows in. */
  private order?: Uint32Array;

  get abilities(): readonly Ability[] {
    return abilitiesOf(this.source).filter((ability) => ability !== 'columns' || !this.picked);
  }

  override get history(): History | undefined {
    return this.source.history;
  }

  checkValue(column: number, value: Cell): void {
    checkValue(this.source, this.sourceColumn(column), value);
  }

  apply(edit: Edit): void {
    switch (edit.op) {
      case 'store':
        finish(this.load(edit.row + 1));
        if (edit.row >= this.size) return;
        return this.pass({
          ...edit,
          row: this.behind({ row: edit.row, count: 1 }).row,
          column: this.sourceColumn(edit.column),
        });
      case 'fill':
        return this.pass({
          ...edit,
          ...this.behind(edit),
          columns: edit.columns.map((one) => this.sourceColumn(one)),
        });
      case 'storeEach':
        return this.pass({
          ...edit,
          rows: edit.rows.map((row) => this.sourceRow(row)),
          column: this.sourceColumn(edit.column),
        });
      case 'replace': {
        const columns = edit.columns?.map((one) => this.sourceColumn(one)) ?? this.picked;
        return this.pass({ ...edit, ...this.behind(edit), columns });
      }
      case 'change':
        if (this.picked && abilitiesOf(this.source).includes('columns')) return applyByDefault(this, edit);
        return this.pass({ ...edit, ...this.behind(edit) });
      case 'duplicate':
        return this.pass({ ...edit, ...this.behind(edit) }, edit.row + edit.count);
      case 'delete':
        return this.pass({ op: 'delete', row: this.behind({ row: edit.row, count: 1 }).row });
      case 'remove':
        return this.remove(edit);
      case 'splice':
        return this.splice(edit);
      case 'move':
        return this.move(edit.row, edit.count, edit.to);
      case 'applySort':
      case 'reorder':
        return this.reorder(edit.op === 'reorder' ? edit.order : undefined);
      default:
        return this.picked ? applyByDefault(this, edit) : this.pass(edit);
    }
  }

  protected override follow(change: Change): void {
    if (this.held) this.held.push(change);
    else if (this.order && change.kind === 'reset' && change.order)
      this.announce({ ...change, order: this.order });
    else super.follow(change);
  }

  /** Runs `store`, which gives row `index` another value through the source. The row keeps its place. */
  replaceRow(index: number, store: () => void): void {
    const row = this.sourceRow(index);
    const { size } = this.source;
    this.held = [];
    try {
      store();
    } finally {
      this.held = undefined;
      if (this.source.size === size) this.keepPlace(row);
      else this.refresh();
    }
  }

  private pass(edit: Edit, at = 0): void {
    this.own = { at };
    try {
      applyEdit(this.source, edit);
    } finally {
      this.own = undefined;
    }
  }

  private behind(rows: Rows): Rows {
    finish(this.load(rows.row + rows.count));
    checkRows(this, rows.row, rows.count);
    return { only: undefined, ...this.list.rowsAt(rows) };
  }

  private sourceColumn(column: number): number {
    const found = this.picked ? this.picked[column] : column;
    if (found === undefined) throw new TieError(`This view of ${this.name} has no column ${column}.`);
    return found;
  }

  private remove(rows: Rows): void {
    const gone = this.behind(rows);
    if (gone.count === 0) return;
    const left = this.source.size - (gone.only?.length ?? gone.count);
    const held: Change[] = [];
    this.held = held;
    try {
      applyEdit(this.source, { op: 'remove', ...gone });
    } finally {
      this.held = undefined;
      if (this.source.size === left) {
        this.forget(gone);
        this.carryOn();
      } else if (held.every(({ kind }) => kind === 'update')) {
        // Mail is only flagged, and keeps its rows.
        this.announceUpdate(rows);
        this.carryOn();
      } else this.refresh();
    }
  }

  private splice({ row, remove, rows, originals }: Extract<Edit, { op: 'splice' }>): void {
    this.behind({ row, count: remove });
    const { picked } = this;
    const replaced = Math.min(remove, rows.length);
    rows.slice(0, replaced).forEach((cells, offset) => {
      const target = this.behind({ row: row + offset, count: 1 }).row;
      if (!picked)
        return this.pass(
          { op: 'splice', row: target, remove: 1, rows: [cells], originals: [originals?.[offset]] },
          row + offset,
        );
      this.pass({
        op: 'fill',
        row: target,
        count: 1,
        columns: picked,
        values: picked.map((_, at) => cells[at] ?? null),
      });
    });
    const at = row + replaced;
    this.remove({ row: at, count: remove - replaced });
    if (rows.length === replaced) return;
    const widened = (cells: Cell[]): Cell[] =>
      picked ? this.source.columns.map((_, column) => cells[picked.indexOf(column)] ?? null) : cells;
    finish(this.load(at + 1));
    const target = at < this.size ? this.sourceRow(at) : this.source.size;
    this.pass({ op: 'splice', row: target, remove: 0, rows: rows.slice(replaced).map(widened) }, at);
  }

  private move(row: number, count: number, to: number): void {
    if (this.list.isSorted)
      throw new TieError('Rows cannot be moved in a sorted view. Apply the sort or clear it first.');
    const moved = this.behind({ row, count });
    this.behind({ row: to, count });
    if (count === 0 || to === row) return;
    if (!moved.only) {
      const target = to < row ? this.sourceRow(to) : this.sourceRow(to + count - 1) + 1 - count;
      return this.pass({ op: 'move', row: moved.row, count, to: target });
    }
    for (let done = 0; done < count; done++) {
      const offset = to < row ? done : count - 1 - done;
      this.move(row + offset, 1, to + offset);
    }
  }

  /** A total is known or suspected only under its rows, so a sort moves neither it nor the footnotes below it. */
  private rowsAboveTotal(): Uint32Array {
    const total = finish(totalRowsIn(this.base)).all.at(0)?.row;
    if (total === undefined) return this.list.all;
    return this.list.all.filter((_, index) => this.origin(index) < total);
  }

  /** The view's rows change places among themselves; those that it hides stay where they are. */
  private reorder(wanted?: Uint32Array): void {
    if (!wanted && !this.list.isSorted) return applyEdit(this.source, { op: 'applySort' });
    finish(this.load());
    const rows = wanted ? this.list.all : this.rowsAboveTotal();
    const { row, only } = rowsFrom(rows);
    const order = new Uint32Array(this.source.size);
    for (let at = 0; at < order.length; at++) order[at] = at;
    for (let at = 0; at < rows.length; at++)
      order[only ? only[at] : row + at] = rows[wanted ? wanted[at] : at];
    this.order = this.isKeepingPlaces ? wanted : undefined;
    try {
      applyEdit(this.source, { op: 'reorder', order });
    } finally {
      this.order = undefined;
    }
  }
}
