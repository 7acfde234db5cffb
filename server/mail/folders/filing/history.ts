import fs from 'node:fs';
import { dirname } from 'node:path';
import { codeOf, messageOf, TieError } from '../../../base/errors';
import { type StepList, stepped } from '../../../base/transaction';
import { finish, Mutex, type Work } from '../../../base/work';
import type { History, SaveRequest } from '../../../core/history';
import { isSameFile } from '../../../storage/disk';
import { Warnings } from '../../../storage/warnings';
import type { MailFolder } from '../../table/folder';
import { restoreFiling, stateOf, writeFilingBackup } from './backup';
import { Deliveries, type TakeBack } from './deliveries';
import { type Folders, withFolder } from './folders';
import { keepLastCopies } from './last-copies';
import { Outbox } from './outbox';
import { takeBack } from './take-back';

function messages(count: number): string {
  return count === 1 ? '1 message' : `${count} messages`;
}

/**
 * A folder's own edits, with the mail that is to be moved or copied from it. A save writes the other folders first,
 * so a failure at any moment leaves a copy too many and never one too few.
 */
export class FilingHistory implements History {
  readonly path: string;
  readonly stepLists: readonly StepList[];
  readonly outbox: Outbox;
  readonly deliveries: Deliveries;
  justMoved = new Set<string>();
  private readonly own?: History;
  /** Every use of the folder shares this history. */
  private uses: MailFolder[] = [];
  private takeBacks: TakeBack[] = [];
  /** What the last save did otherwise than it was told. */
  private remarks: string[] = [];
  private readonly followers = new Map<{ path: string }, string>();
  private readonly safeguards: Warnings;
  private readonly mutex = new Mutex(
    () => new TieError(`${this.path} is being saved. Try again in a moment.`),
  );

  constructor(
    first: MailFolder,
    private readonly folders: Folders,
  ) {
    this.own = first.ownHistory;
    this.path = this.own?.path ?? first.name;
    this.safeguards = new Warnings(this.path);
    this.outbox = new Outbox(this.path, () => this.settle());
    this.deliveries = new Deliveries(folders, this.outbox, this.own?.stepLists[0].stack);
    this.stepLists = [...(this.own?.stepLists ?? []), this.outbox.steps];
  }

  attach(folder: MailFolder): void {
    this.uses.push(folder);
    folder.filing = this;
    folder.closed.on(() => {
      this.uses = this.uses.filter((use) => use !== folder);
      if (this.uses.length === 0) this.outbox.clear();
    });
  }

  private get folder(): MailFolder {
    const folder = this.uses.find(({ readOnly }) => readOnly === undefined) ?? this.uses.at(0);
    if (!folder) throw new TieError(`${this.path} is no longer open, so it cannot be saved.`);
    return folder;
  }

  get dirty(): boolean {
    if (this.own?.dirty || this.outbox.waiting.length > 0) return true;
    return this.deliveries.undone.some(({ kind }) => kind === 'copy');
  }

  get isSaving(): boolean {
    return this.mutex.taken || this.own?.isSaving === true;
  }

  get conflict(): boolean {
    return this.own?.conflict === true;
  }

  get warnings(): string[] {
    return [...(this.own?.warnings ?? []), ...this.safeguards.all, ...this.remarks];
  }

  *idle(): Work {
    while (this.isSaving) {
      yield* this.mutex.idle();
      yield* this.own?.idle() ?? [];
    }
  }

  *save(request: SaveRequest = {}): Work {
    const { copyTo } = request;
    if (copyTo !== undefined && !this.own)
      throw new TieError(`${this.path} is read-only, so it cannot be saved elsewhere. Use Export instead.`);
    if (copyTo !== undefined && !isSameFile(copyTo, this.path)) return yield* this.own?.save(request) ?? [];
    try {
      yield* this.mutex.take(this.write(request));
    } finally {
      this.settle();
    }
  }

  private *write(request: SaveRequest): Work {
    const { own, deliveries, folder } = this;
    const kept = own?.dirty ? yield* keepLastCopies(folder, this.folders) : 0;
    this.remarks = kept
      ? [`${this.path} keeps ${messages(kept)} that counted as duplicates: the other copies have gone.`]
      : [];
    let delivery: Work | undefined;
    const deliverOnce = (): Work => {
      delivery ??= deliveries.deliver(folder);
      return delivery;
    };
    yield* own?.save({ ...request, beforeWrite: deliverOnce }) ?? [];
    // A folder that has no edits of its own is not written.
    yield* deliverOnce();
    const { moved, takeBacks, orphans } = deliveries.commit();
    this.justMoved = new Set(moved.map(({ content }) => content));
    this.takeBacks.push(...takeBacks);
    for (const { path, receipts } of orphans)
      this.remarks.push(`${path} keeps ${messages(receipts.length)} from here, as no original is left here.`);
  }

  *finishSave(): Work {
    this.justMoved.clear();
    for (const { path, receipts } of this.takeBacks.splice(0)) {
      try {
        const marked = yield* withFolder(this.folders, { path, access: 'rw' }, (other) =>
          takeBack(other, receipts, this.path),
        );
        if (marked) this.remarks.push(`${path} keeps ${messages(marked)} from here, marked there since.`);
      } catch (error) {
        if (codeOf(error) === 'cancelled') throw error;
        this.remarks.push(`${path} keeps ${messages(receipts.length)} from here. ${messageOf(error)}`);
      }
      this.settle();
    }
  }

  *revert(): Work {
    yield* this.idle();
    yield* this.own?.revert() ?? [];
    this.outbox.clear();
    this.deliveries.clear();
    this.settle();
  }

  *backUp(path: string, follow: boolean): Work<() => void> {
    yield* this.idle();
    const stopOwn = yield* this.own?.backUp?.(path, follow) ?? this.backUpNothing(path);
    const state = stateOf(this);
    yield* writeFilingBackup(path, this);
    if (!follow) return stopOwn;
    const follower = { path };
    this.followers.set(follower, state);
    const stopListening = stepped.on(() => this.catchUp());
    return () => {
      stopOwn();
      stopListening();
      this.followers.delete(follower);
    };
  }

  /** A folder that cannot be edited has an empty file for its own backup. */
  private *backUpNothing(path: string): Work<() => void> {
    fs.mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    fs.writeFileSync(path, '', { mode: 0o600 });
    yield;
    return () => {};
  }

  *restore(path: string): Work {
    yield* this.own?.restore?.(path) ?? [];
    restoreFiling(path, this, this.path);
    this.settle();
  }

  private catchUp(): void {
    for (const [follower, written] of this.followers) {
      const state = stateOf(this);
      if (state === written) continue;
      try {
        finish(writeFilingBackup(follower.path, this));
        this.followers.set(follower, state);
        this.safeguards.clear('backup');
      } catch (error) {
        this.safeguards.raise('backup', error);
      }
    }
  }

  private settle(): void {
    this.catchUp();
    for (const use of this.uses) use.noteStatus();
  }
}

const histories = new WeakMap<object, FilingHistory>();

/** Gives a folder that has just been opened the history that all its uses share. */
export function withFiling<Folder extends MailFolder>(folder: Folder, folders: Folders): Folder {
  if (folder.filing) return folder;
  const state = folder.ownHistory ?? folder;
  const history = histories.get(state) ?? new FilingHistory(folder, folders);
  histories.set(state, history);
  history.attach(folder);
  return folder;
}
