import type { Result } from '../../../shared/protocol';
import type { TieInfo } from '../../../shared/table';
import { TieError } from '../../base/errors';
import { Mutex, type Work } from '../../base/work';
import { inOwnSpellings } from '../../core/cleaning/copied-cells';
import { applyEdits } from '../../core/editing';
import type { Edit } from '../../core/edits';
import { poll } from '../../core/following';
import type { Lease } from '../../core/lease';
import type { Table } from '../../core/table';
import { editedRows, rowsNeededFor, shifted } from './edit-rows';
import { OpenTie } from './open-tie';
import { watchPlaces } from './watch-places';

/** How often a client hears of a scan's progress. */
const NOTIFY_MS = 80;

/** What a client must hear of before the reply to the request that caused it. */
function urgentState({ revision, dirty, step, complete, conflict, error, warnings }: TieInfo): string {
  return JSON.stringify([revision, dirty, step?.id, complete, conflict, error, warnings]);
}

/** The ties that a client has open, by their ids. */
export class OpenTies {
  private readonly open = new Map<number, OpenTie>();
  private readonly stale = new Set<OpenTie>();
  private readonly told = new WeakMap<OpenTie, string>();
  private readonly mutex = new WeakMap<object, Mutex>();
  private timer?: NodeJS.Timeout;
  private lastId = 0;

  constructor(private readonly notify: (info: TieInfo) => void) {}

  /** Takes over the lease. If `prepare` fails, it is released again. */
  *add(lease: Lease, prepare: (tie: OpenTie) => Work): Work<TieInfo> {
    const tie: OpenTie = new OpenTie(++this.lastId, lease, () => this.noteChange(tie));
    try {
      yield* prepare(tie);
      const info = tie.info();
      this.told.set(tie, urgentState(info));
      this.open.set(tie.id, tie);
      tie.scan();
      return info;
    } catch (error) {
      tie.close();
      throw error;
    }
  }

  get(id: number): OpenTie {
    const tie = this.open.get(id);
    if (!tie) throw new TieError(`No open tie has the id ${id}.`, { code: 'closed' });
    return tie;
  }

  table(id: number): Table {
    return this.get(id).table;
  }

  info(id: number): TieInfo {
    return this.get(id).info();
  }

  /** Runs work that changes a tie. Such work on one file is done in the order in which it was asked for. */
  *change(id: number, work: (table: Table) => Work): Work<TieInfo> {
    const tie = this.get(id);
    const key = tie.unlocked.history ?? tie.table;
    const mutex = this.mutex.get(key) ?? new Mutex(() => new TieError(`${tie.table.name} is busy.`));
    this.mutex.set(key, mutex);
    // The file must outlive a save, even if its editor is closed meanwhile.
    const lease = tie.share();
    try {
      yield* mutex.idle();
      yield* mutex.take(work(tie.unlocked));
      return tie.info();
    } finally {
      lease.release();
    }
  }

  /** Makes the edits as one undo step. With `revision`, their rows count as they did then. */
  *edit(id: number, edits: readonly Edit[], label?: string, revision?: number): Work<Result<'ties/edit'>> {
    const tie = this.get(id);
    let followed: true | undefined;
    let displaced: true | undefined;
    const info = yield* this.change(id, function* (table) {
      const { complete } = table;
      poll(table);
      // A sorted view that is edited before it has placed appended rows would be sorted anew.
      if (complete && table.base !== table) yield* tie.load();
      let current = edits;
      let seen = revision;
      let spelled: Edit[];
      do {
        if (seen !== undefined) {
          const span = editedRows(current);
          const [{ row }] = yield* tie.current(seen, [span]);
          if (seen < tie.moves.latest) followed = true;
          current = current.map((edit) => shifted(edit, row - span.row));
          seen = tie.revision;
        }
        yield* tie.load(rowsNeededFor(current));
        spelled = [];
        for (const edit of current) spelled.push(...(yield* inOwnSpellings(table, edit)));
        if (table.history) yield* table.history.idle();
      } while (seen !== undefined && seen < tie.moves.latest);
      const movedRows = watchPlaces(tie, current);
      applyEdits(table, spelled, label);
      displaced = (yield* movedRows) || undefined;
    });
    return { ...info, followed, displaced };
  }

  close(id: number): void {
    this.open.get(id)?.close();
    this.open.delete(id);
  }

  closeAll(): void {
    for (const id of this.open.keys()) this.close(id);
  }

  private noteChange(tie: OpenTie): void {
    this.stale.add(tie);
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      this.flush(true);
    }, NOTIFY_MS).unref();
  }

  /** Tells the client what has changed. Mere progress waits for the timer. */
  flush(progress = false): void {
    for (const tie of [...this.stale]) {
      if (!this.open.has(tie.id)) {
        this.stale.delete(tie);
        continue;
      }
      const info = tie.info();
      if (!progress && this.told.get(tie) === urgentState(info)) continue;
      this.told.set(tie, urgentState(info));
      this.stale.delete(tie);
      this.notify(info);
    }
  }
}
