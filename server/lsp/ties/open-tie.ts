import { pathToFileURL } from 'node:url';
import type { TieInfo } from '../../../shared/table';
import { codeOf, messageOf, TieError } from '../../base/errors';
import { perform, type Work } from '../../base/work';
import type { Lease } from '../../core/lease';
import type { Table } from '../../core/table';
import type { Tied } from '../../core/tied';
import { quietly } from '../../storage/disk';

/** A tie as a client holds it: scanned in the background, and described after each change. */
export class OpenTie {
  private revision = 0;
  private users = 1;
  private closed = false;
  private scanning = false;
  /** Why the scan stopped. */
  private failure?: unknown;
  private last?: TieInfo;
  private stopListening?: () => void;
  private readonly cleanUps: (() => void)[];

  constructor(
    readonly id: number,
    private readonly lease: Lease,
    private readonly changed: () => void,
  ) {
    this.cleanUps = [
      lease.replaced.on(() => {
        this.listen();
        this.noteChange(true);
      }),
      () => this.stopListening?.(),
    ];
    this.listen();
  }

  get tie(): Tied {
    return this.lease.tie;
  }

  get table(): Table {
    return this.tie.table;
  }

  /** The table, for changing it. */
  get unlocked(): Table {
    if (this.lease.locked) throw new TieError(this.lease.locked);
    return this.table;
  }

  private listen(): void {
    this.stopListening?.();
    try {
      this.stopListening = this.table.changed.on(({ kind }) => this.noteChange(kind !== 'status'));
    } catch {
      this.stopListening = undefined; // `info` gives the cause.
    }
  }

  private noteChange(rows: boolean): void {
    if (rows) {
      this.revision++;
      this.failure = undefined;
    }
    this.scan();
    this.changed();
  }

  /** Starts on the next turn of the event loop, since the table may be in the middle of an edit. */
  scan(): void {
    if (this.scanning) return;
    this.scanning = true;
    setImmediate(() => void this.runScan());
  }

  private async runScan(): Promise<void> {
    try {
      if (!this.failure && !this.table.endless) await perform(this.load());
    } catch (error) {
      this.failure = error;
      if (!this.closed) this.changed();
    } finally {
      this.scanning = false;
    }
  }

  /** Works until `rows` rows are known, or all, or until `enough`. It ends when the client closes the tie. */
  *load(rows = Infinity, enough?: () => boolean): Work {
    for (let table; !(table = this.table).complete && table.size < rows && !enough?.();) {
      if (this.closed) throw new TieError(`${table.name} has been closed.`, { code: 'cancelled' });
      if (table.endless && rows === Infinity) return;
      table.advance();
      yield table.progress;
    }
  }

  /** Grows an endless tie for the reader's convenience, so a failure is only noted. */
  *lookAhead(rows: number): Work {
    try {
      yield* this.load(rows);
    } catch (error) {
      if (codeOf(error) === 'cancelled') throw error;
      this.failure = error;
      this.changed();
    }
  }

  poll(): void {
    quietly(() => this.table.poll()); // `info` gives the cause of a failure.
  }

  /** Never throws once it has succeeded: a failure is then part of the answer. */
  info(): TieInfo {
    try {
      return (this.last = this.describe());
    } catch (error) {
      if (!this.last) throw error;
      const { revision } = this;
      return {
        ...this.last,
        size: 0,
        complete: true,
        problems: [],
        abilities: [],
        revision,
        error: messageOf(error),
      };
    }
  }

  private describe(): TieInfo {
    const { tie, locked } = this.lease;
    const { table } = tie;
    const { history, complete } = table;
    const dirty = history?.dirty ?? false;
    // A save changes no row, but those that were fetched carry marks of being unsaved.
    if (this.last?.dirty && !dirty) this.revision++;
    const failure =
      codeOf(this.failure) === 'cancelled' ? undefined : (this.failure ?? table.base.unreadable);
    return {
      id: this.id,
      class: tie.className,
      shape: tie.shape,
      columns: [...table.columns],
      size: table.size,
      complete,
      endless: table.endless || undefined,
      progress: complete || table.endless ? undefined : table.progress,
      dirty,
      options: table.options,
      problems: table.problems,
      abilities: locked ? [] : [...table.abilities],
      readOnly: locked ?? table.readOnly,
      step: history?.step,
      revision: this.revision,
      file: history?.path && pathToFileURL(history.path).href,
      conflict: history?.conflict || undefined,
      error: failure ? messageOf(failure) : undefined,
    };
  }

  onClose(cleanUp: () => void): void {
    this.cleanUps.push(cleanUp);
  }

  /** A lease on the same tie, which keeps it open after the client has closed this id. */
  share(): Lease {
    const { lease } = this;
    this.users++;
    return {
      get tie() {
        return lease.tie;
      },
      get locked() {
        return lease.locked;
      },
      replaced: lease.replaced,
      release: () => this.release(),
    };
  }

  close(): void {
    this.closed = true;
    for (const cleanUp of this.cleanUps.splice(0)) cleanUp();
    this.release();
  }

  private release(): void {
    if (--this.users === 0) this.lease.release();
  }
}
