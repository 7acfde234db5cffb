import type { RowRange, TieInfo, Trait } from '../../../shared/table';
import type { Change } from '../../base/change';
import { codeOf, messageOf, TieError } from '../../base/errors';
import { perform, type Work } from '../../base/work';
import { abilitiesOf, whyReadOnly } from '../../core/editing';
import { holdGrowth, poll, whyUnreadable } from '../../core/following';
import { type History, lastStepOf } from '../../core/history';
import type { Lease } from '../../core/lease';
import type { Problem } from '../../core/row';
import { checkRules, rulesBehind } from '../../core/rules/checking';
import { describeRules } from '../../core/rules/offers';
import { columnChangesOf, columnsWhere, SourceTable, type Table } from '../../core/table';
import type { Tied } from '../../core/tied';
import { quietly } from '../../storage/disk';
import { uriOf } from '../uris';
import { RowMoves } from './row-moves';

/** Older revisions than so many back are refused. */
const MAX_DESCRIBED = 1000;

function unsavedUri({ dirty, path }: History): string[] {
  return dirty && path ? [uriOf(path)] : [];
}

/** A tie as a client holds it: scanned in the background, and described after each change. */
export class OpenTie {
  readonly moves = new RowMoves(() => this.table);
  revision = 0;
  private readonly described = new Map<number, TieInfo['options']>();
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
        this.noteChange({ kind: 'reset' });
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
      this.stopListening = this.table.changed.on((change) => this.noteChange(change));
    } catch {
      this.stopListening = undefined; // `info` gives the cause.
    }
  }

  private noteChange(change: Change): void {
    if (change.kind !== 'status') {
      this.revision++;
      this.failure = undefined;
      this.moves.add({ revision: this.revision, change, columns: this.last?.columns ?? [] });
    }
    this.scan();
    this.changed();
  }

  /** Starts on the next turn of the event loop, since the table may be in the middle of an edit. */
  scan(): void {
    if (this.scanning) return;
    this.scanning = true;
    setImmediate(() => {
      void this.runScan();
    });
  }

  private async runScan(): Promise<void> {
    try {
      const whileLong = (): (() => void) => holdGrowth(this.table);
      if (!this.failure && !this.table.endless) await perform(this.loadAndCheck(), { whileLong });
    } catch (error) {
      this.failure = error;
      if (!this.closed) this.changed();
    } finally {
      this.scanning = false;
    }
  }

  private *loadAndCheck(): Work {
    yield* this.load();
    while (!rulesBehind(this.table).every(({ isCurrent }) => isCurrent)) {
      for (const step of checkRules(this.table)) {
        if (this.closed) return;
        yield step;
      }
      this.changed();
      yield* this.load();
    }
  }

  /** Works until `rows` rows are known, or all, or until `enough`. It ends when the client closes the tie. */
  *load(rows = Infinity, enough?: () => boolean): Work {
    while (!this.table.complete && this.table.size < rows && !enough?.()) {
      const { table } = this;
      if (this.closed) throw new TieError(`${table.name} has been closed.`, { code: 'cancelled' });
      if (table.endless && rows === Infinity) return;
      yield table.advance() ?? table.progress;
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

  /** Where the first row of each range of `revision` is now; undefined for those that cannot be followed. */
  *follow(revision: number, ranges: readonly RowRange[]): Work<(number | undefined)[]> {
    if (!Number.isInteger(revision) || revision > this.revision)
      throw new TieError(`${this.table.name} has had no revision ${revision}.`);
    // A scalar's one row stays what it is, whatever it holds.
    if (this.tie.shape === 'scalar') return ranges.map(({ row }) => row);
    const { latest } = this.moves;
    const rows: (number | undefined)[] = [];
    for (const range of ranges) rows.push(yield* this.moves.follow(revision, range));
    // The answers hold together only if no rows moved between them.
    return ranges.length > 1 && latest !== this.moves.latest ? ranges.map(() => undefined) : rows;
  }

  /** The ranges of `revision` as they are now. It throws if one of them cannot be followed. */
  *current(revision: number | undefined, ranges: readonly RowRange[]): Work<RowRange[]> {
    if (revision === undefined) return [...ranges];
    const rows = yield* this.follow(revision, ranges);
    return rows.map((row, at) => {
      if (row === undefined) throw this.movedError();
      return { row, count: ranges[at].count };
    });
  }

  /** The options that a client was first told of with this revision. */
  optionsAt(revision: number): TieInfo['options'] {
    const options = this.described.get(revision);
    if (!options) throw this.movedError();
    return options;
  }

  private remember({ revision, options }: TieInfo): void {
    if (this.described.has(revision)) return;
    this.described.set(revision, options);
    const [oldest] = this.described.keys();
    if (this.described.size > MAX_DESCRIBED) this.described.delete(oldest);
  }

  /** Throws if rows have moved since `revision`. */
  checkUnmoved(revision: number | undefined): void {
    if (revision !== undefined && revision < this.moves.latest) throw this.movedError();
  }

  private movedError(): TieError {
    return new TieError(
      `The rows of ${this.table.name} have changed since they were shown, so nothing was done. Look at them again.`,
      { code: 'moved' },
    );
  }

  poll(): void {
    quietly(() => poll(this.table)); // `info` gives the cause of a failure.
  }

  /** Never throws once it has succeeded: a failure is then part of the answer. */
  info(): TieInfo {
    try {
      this.last = this.describe();
      this.remember(this.last);
      return this.last;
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
        moved: this.moves.latest,
        error: messageOf(error),
        reason: error instanceof TieError ? error.reason : undefined,
      };
    }
  }

  /** What there is to say of it beyond the problems of its table. */
  get notes(): Problem[] {
    const { outdated } = this.lease;
    return outdated ? [{ code: 'caveat', message: outdated }] : [];
  }

  private describe(): TieInfo {
    const { tie, locked } = this.lease;
    const { table } = tie;
    const { history, complete } = table;
    const dirty = history?.dirty ?? false;
    // A save changes no row, but those that were fetched carry marks of being unsaved.
    if (this.last?.dirty && !dirty) this.revision++;
    const failure =
      codeOf(this.failure) === 'cancelled' ? undefined : (this.failure ?? whyUnreadable(table.base));
    const [added, columnChanges] = [columnsWhere(table, 'isAdded'), columnChangesOf(table)];
    return {
      id: this.id,
      class: tie.className,
      shape: tie.shape,
      traits: traitsOf(tie),
      columns: [...table.columns],
      added: added.length ? added : undefined,
      columnChanges: columnChanges.length ? columnChanges : undefined,
      size: table.size,
      complete,
      endless: table.endless || undefined,
      progress: complete || table.endless ? undefined : table.progress,
      dirty,
      options: table.options,
      problems: [...this.notes, ...table.problems],
      rules: describeRules(table),
      warnings: history?.warnings?.length ? history.warnings : undefined,
      abilities: locked ? [] : [...abilitiesOf(table)],
      readOnly: locked ?? whyReadOnly(table),
      step: lastStepOf(history),
      revision: this.revision,
      moved: this.moves.latest,
      file: history?.path && uriOf(history.path),
      unsavedFiles: dirty ? history?.parts?.flatMap(unsavedUri) : undefined,
      unrestored: history?.unrestored?.length ? history.unrestored.map(uriOf) : undefined,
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
      get outdated() {
        return lease.outdated;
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

/** A view's cells are stored in its file, so they can hold what the file's can. */
function traitsOf({ traits, table: { base } }: Tied): Trait[] {
  const isSeveral = base instanceof SourceTable && base.hasSeveralValues;
  return isSeveral ? [...new Set<Trait>([...traits, 'severalValues'])] : [...traits];
}
