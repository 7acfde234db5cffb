import type { Change, Rows } from '../base/change';
import { TieError } from '../base/errors';
import type { Edit } from '../core/edits';
import type { History } from '../core/history';
import { type Problem, Table } from '../core/table';
import type { RecordFormat } from '../storage/format';
import type { RecordFile } from '../storage/record-file';
import { MAX_SUSPECTS } from '../storage/suspects';

/** Up to this many rows, all are looked at again when edits may have hidden a problem. */
const RECHECK_ROWS = 20_000;

/** A table whose rows are the records of a file, after `offset` of them that hold titles and names. */
export abstract class FileTable<F extends RecordFormat> extends Table {
  readonly close: () => void;
  private listed?: { key: string; problems: Problem[] };

  constructor(readonly file: RecordFile<F>) {
    super();
    this.close = file.changed.on((change) => this.announce(this.translate(change)));
  }

  protected get offset(): number {
    return 0;
  }

  get name(): string {
    return this.file.path;
  }

  get size(): number {
    return this.file.failure ? 0 : Math.max(0, this.file.count - this.offset);
  }

  override get complete(): boolean {
    return this.file.complete;
  }

  override get progress(): number {
    return this.file.progress;
  }

  override get unreadable(): Error | undefined {
    return this.file.failure;
  }

  override get history(): History {
    return this.file;
  }

  override advance(): void {
    this.file.advance();
  }

  override poll(): void {
    this.file.poll();
    if (this.file.failure) throw this.file.failure;
  }

  override get problems(): Problem[] {
    const { file } = this;
    const key = `${this.revision} ${file.suspects.found} ${file.outside} ${file.complete}`;
    if (this.listed?.key !== key) this.listed = { key, problems: this.listProblems() };
    return this.listed.problems;
  }

  /** Problems of the file as a whole. */
  protected fileProblems(): Problem[] {
    const { outside, path, dirty } = this.file;
    if (outside === 'gone') return [{ message: `${path} has been deleted or moved.` }];
    if (this.complete && this.file.count === 0 && !dirty) {
      return [{ message: `${path} ${this.file.reading.bytes.stats ? 'is empty' : 'does not exist yet'}.` }];
    }
    return outside && dirty
      ? [{ message: `Another program has changed ${path}. Save or revert to settle it.` }]
      : [];
  }

  private listProblems(): Problem[] {
    const { suspects, reading, failure } = this.file;
    if (failure || !reading.bytes.intact()) return this.fileProblems();
    const recheck = !suspects.exhaustive && this.complete && this.size <= RECHECK_ROWS;
    const rows = recheck
      ? Array.from({ length: this.size }, (_, row) => row)
      : suspects.rows.map((row) => row - this.offset);
    const found = rows.flatMap((row) => {
      if (row < 0 || row >= this.size) return [];
      const problems = this.row(row).problems?.() ?? [];
      suspects.settle(row + this.offset, problems.length > 0);
      return problems.map(({ message, column }) => ({ message: `Row ${row + 1}: ${message}`, row, column }));
    });
    if (recheck) suspects.exhaustive = found.length <= suspects.rows.length;
    const more = {
      message: 'There may be more problems than are listed here. The query has:problem finds them all.',
    };
    const partial = !suspects.exhaustive && (suspects.found > this.offset || found.length > 0);
    return [...this.fileProblems(), ...found.slice(0, MAX_SUSPECTS), ...(partial ? [more] : [])];
  }

  private translate(change: Change): Change {
    if (change.kind === 'status' || change.kind === 'reset') return change;
    return change.row < this.offset ? { kind: 'reset' } : { ...change, row: change.row - this.offset };
  }

  /** The records that these rows are. */
  protected records({ row, count, only }: Rows): Rows {
    this.checkRows(row, count);
    const { offset } = this;
    return { row: row + offset, count, only: offset ? only?.map((one) => one + offset) : only };
  }

  /** Makes the edits that need no knowledge of the format. */
  override apply(edit: Edit): void {
    if (!this.abilities.includes('rows')) return super.apply(edit);
    switch (edit.op) {
      case 'remove':
      case 'duplicate':
        return this.file.perform({ op: edit.op, ...this.records(edit) });
      case 'move':
        this.checkRows(edit.to, edit.count);
        return this.file.perform({ op: 'move', ...this.records(edit), to: edit.to + this.offset });
      case 'reorder':
        if (edit.order.length !== this.size)
          throw new TieError(`A new order of ${this.name} must hold all its rows.`);
        return this.file.perform({ op: 'reorder', row: this.offset, order: edit.order });
      default:
        return super.apply(edit);
    }
  }
}
