import { dirname } from 'node:path';
import type { Change } from '../base/change';
import { codeOf, fileError, TieError } from '../base/errors';
import { Emitter } from '../base/events';
import { finish, Turns, type Work } from '../base/work';
import { BackupReader } from './backup-format';
import { Backups, checkIdentity } from './backups';
import type { Bytes } from './bytes';
import { bytesAt, quietly, withFile } from './disk';
import { EditLog } from './edit-log';
import { type DiskState, FileBytes } from './file-bytes';
import type { Entry, FormatReader, RecordFormat } from './format';
import type { Operation } from './operations';
import { Reading } from './reading';
import type { RecordIndex } from './record-index';
import { Rope } from './rope';
import type { WritePolicy } from './save';
import { type SaveOptions, Saver } from './saver';
import { Scratch } from './scratch';
import { Suspects } from './suspects';
import { clearLeftovers } from './temporary';
import { watchFile } from './watch';

/** The type of the changes that a format makes to a record. */
export type RewriteOf<F> = F extends RecordFormat<infer R> ? R : never;

/** The one state of a data file: its records with the edits laid over them, and their history. */
export class RecordFile<F extends RecordFormat = RecordFormat> {
  readonly changed = new Emitter<Change>();
  readonly log = new EditLog(
    () => this.format,
    (change) => this.announce(change),
  );
  reading: Reading<F>;
  suspects = new Suspects();
  policy: WritePolicy = {};
  /** Set while the file on the disk is not the one whose records are shown. */
  outside?: 'changed' | 'gone';
  /** Why the file could not be read again after it changed. */
  failure?: TieError;
  private readonly turns = new Turns(
    () => new TieError(`${this.path} is being saved. Try again in a moment.`),
  );
  private readonly saver: Saver<F> = new Saver(this);
  private readonly backups = new Backups(() => this);
  private readonly scratch = new Scratch();
  private readonly stopWatching: () => void;
  private closed = false;

  /** With `create`, a missing file is an empty one until the first save. */
  constructor(
    readonly path: string,
    private readonly reader: FormatReader<F>,
    private readonly create = false,
  ) {
    this.reading = this.read();
    clearLeftovers(dirname(path));
    this.stopWatching = watchFile(path, () => this.poll());
  }

  get format(): F {
    return this.reading.format;
  }

  /** The records known so far. */
  get count(): number {
    return this.log.rope.count;
  }

  get complete(): boolean {
    return this.reading.complete;
  }

  get progress(): number {
    return this.complete ? 1 : this.reading.progress;
  }

  /** A file that is yet to be created counts as saved until it has edits. */
  get dirty(): boolean {
    return this.log.dirty;
  }

  get step(): { id: number; label: string } | undefined {
    const { step } = this.log;
    return step && { id: step.id, label: step.label };
  }

  get conflict(): boolean {
    return this.dirty && this.outside !== undefined;
  }

  entry(index: number): Entry {
    if (this.failure) throw this.failure;
    return this.log.rope.entry(index);
  }

  /** Finds some more records. */
  advance(): void {
    const { reading } = this;
    const known = reading.records.count;
    try {
      reading.advance();
    } catch (error) {
      if (reading.stale) this.poll();
      if (this.reading === reading) throw error;
    } finally {
      if (this.reading === reading) this.takeFound(known);
    }
  }

  *load(count = Infinity): Work {
    while (!this.complete && this.count < count) {
      this.advance();
      yield this.progress;
    }
  }

  private takeFound(known: number): void {
    const { reading, log } = this;
    for (const number of reading.suspects.splice(0)) this.suspects.add(number - known + this.count);
    const { extended } = reading;
    const lastRow = this.count - 1;
    log.rope = log.rope.concat(Rope.of(reading.records, known));
    reading.extended = undefined;
    if (extended !== undefined) {
      // An edit that was made to the first part of a record would lose the rest.
      const whole = [...log.rope.pieces()].some(
        ({ source, from, count }) =>
          source === reading.records && extended >= from && extended < from + count,
      );
      if (!whole) this.outside = 'changed';
      if (lastRow >= 0) this.announce({ kind: 'update', row: lastRow, count: 1 });
    }
    this.announce({ kind: 'status' });
  }

  /** Follows the disk: reloads a changed file that has no edits, and reads on in one that was appended to. */
  poll(): void {
    if (this.turns.taken || this.log.inTransaction) return;
    const was = this.outside;
    try {
      const state = this.follow();
      if (state !== 'same' && state !== 'gone' && !this.dirty) this.reload();
    } catch (error) {
      const failure = fileError('read', this.path, error);
      if (failure.message === this.failure?.message || this.dirty) return;
      this.failure = failure;
      this.announce({ kind: 'reset' });
    }
    if (this.outside !== was) this.announce({ kind: 'status' });
  }

  /** Compares the file with the disk, and takes in what was appended. A scan that runs goes on first. */
  follow(thorough = false): DiskState {
    const { reading } = this;
    const state = reading.bytes.compare(thorough);
    if (state === 'grown' && this.format.appendable && reading.records.count > 0 && !this.outside) {
      if (!reading.complete) return 'same';
      reading.resume();
      if (this.dirty) reading.bytes.protect();
      this.announce({ kind: 'status' });
      return 'same';
    }
    if (state === 'same' && this.outside === 'gone') this.outside = undefined;
    if (state !== 'same') this.outside = state === 'gone' ? state : 'changed';
    return this.outside ?? (reading.stale || this.failure ? 'changed' : 'same');
  }

  /** Throws why the file cannot be edited now, if so. */
  private checkEditable(): void {
    finish(this.turns.idle());
    if (this.closed) throw new TieError(`${this.path} is no longer open, so it cannot be changed.`);
    if (this.failure) throw this.failure;
    if (this.format.unpacked) throw new TieError(`${this.path} is compressed, and so read-only.`);
  }

  transact(label: string, edit: () => void): void {
    if (this.log.inTransaction) return edit();
    this.checkEditable();
    this.reading.bytes.protect();
    this.log.transact(label, edit);
    finish(this.backups.catchUp());
    this.announce({ kind: 'status' });
  }

  /** Makes an edit, as a step of its own unless a transaction is open. */
  perform(operation: Operation<RewriteOf<F>>): void {
    this.transact('Edit', () => this.log.perform(operation));
  }

  /** Copies bytes from elsewhere, so that they can be inserted as a record whatever becomes of their source. */
  stash(bytes: Bytes): Work<Bytes> {
    return this.scratch.append(bytes);
  }

  undo(step?: number): Work {
    return this.exclusively(this.travel('undo', step));
  }

  redo(step?: number): Work {
    return this.exclusively(this.travel('redo', step));
  }

  private *travel(deed: 'undo' | 'redo', step?: number): Work {
    this.reading.bytes.protect();
    this.log.travel(deed, step);
    yield;
  }

  idle(): Work {
    return this.turns.idle();
  }

  save(options: SaveOptions = {}): Work {
    return this.exclusively(this.saver.save(options));
  }

  *revert(): Work {
    yield* this.idle();
    this.reload();
  }

  backUp(path: string, follow: boolean): Work<() => void> {
    return this.turns.take(this.backups.write(path, follow));
  }

  restore(path: string): Work {
    return this.exclusively(this.replay(path));
  }

  private *replay(path: string): Work {
    let backup: BackupReader;
    try {
      backup = new BackupReader(
        withFile(path, 'r', (fd) => finish(this.stash(bytesAt(fd)))),
        path,
      );
    } catch (error) {
      throw new TieError(fileError('read the backup', path, error).message, { code: 'backup', cause: error });
    }
    const deeds = [...backup.deeds()];
    // Each editor of a file has a backup of the same edits; the longest is the latest.
    if (deeds.length <= this.log.deeds.length) return;
    checkIdentity(backup.header, this.reading.bytes, this.format.appendable);
    this.reload(backup.header.settings, backup.header.saved);
    try {
      yield* this.load();
      this.reading.bytes.protect();
      for (const deed of deeds) yield void this.log.replay(deed);
    } catch (error) {
      quietly(() => this.reload());
      throw codeOf(error) === 'cancelled'
        ? error
        : new TieError(`Cannot restore the unsaved edits of ${this.path} from ${path}: it is damaged.`, {
            code: 'backup',
            cause: error,
          });
    }
  }

  /** Runs work that no edit may come between, and catches up with the disk and the backups afterwards. */
  private *exclusively(work: Work): Work {
    const { backups } = this;
    try {
      yield* this.turns.take(
        (function* (): Work {
          try {
            yield* work;
          } finally {
            yield* backups.catchUp();
          }
        })(),
      );
    } finally {
      this.poll();
      this.announce({ kind: 'status' });
    }
  }

  /** Reads the file that is on the disk now. After a save, its settings and index are known. */
  read(settings?: unknown, index?: RecordIndex): Reading<F> {
    const bytes = new FileBytes(this.path, { create: this.create });
    try {
      // Mail may have arrived in the instant since the save; the next poll reads on from the index's end.
      if (index && bytes.size !== index.end) bytes.limit(index.end);
      return new Reading(bytes, this.reader(bytes, this.path, settings), index);
    } catch (error) {
      bytes.close();
      throw fileError('open', this.path, error);
    }
  }

  adopt(reading: Reading<F>): void {
    this.reading.close();
    this.reading = reading;
    this.outside = this.failure = undefined;
  }

  /** Drops all edits and steps, and leaves it to the next poll to read the file or to say why it cannot. */
  abandon(): void {
    this.log.reset(Rope.empty);
    this.outside = 'changed';
    this.announce({ kind: 'reset' });
  }

  /** Drops all edits and steps. */
  reload(settings?: unknown, saved?: number): void {
    this.adopt(this.read(settings));
    this.log.reset(Rope.empty, saved);
    this.suspects = new Suspects();
    this.changed.emit({ kind: 'reset' });
    if (!this.turns.taken) finish(this.backups.catchUp());
  }

  private announce(change: Change): void {
    this.suspects.follow(change);
    this.changed.emit(change);
  }

  close(): void {
    this.closed = true;
    this.stopWatching();
    // A save that is running reads from the file, and fails cleanly without it.
    this.reading.close();
    this.saver.close();
    this.scratch.close();
  }
}
