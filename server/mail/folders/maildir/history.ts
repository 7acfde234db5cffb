import { fileError, TieError } from '../../../base/errors';
import { type Participant, type StepList, takePart, transact } from '../../../base/transaction';
import type { UndoStack } from '../../../base/undo-stack';
import { finish, Mutex, type Work } from '../../../base/work';
import { type History, lastStepOf, type SaveRequest } from '../../../core/history';
import { type Bytes, bytesOf } from '../../../storage/bytes';
import { WholeBackups } from '../../../storage/edit/whole-backups';
import { Warnings } from '../../../storage/warnings';
import { undoSettings } from '../../../storage/write/saver';
import { type BackupEntry, backupOf, readBackup } from './backup';
import type { MaildirFiles } from './files';
import type { MaildirMessage } from './message';
import { uniquePartOf } from './names';
import { MaildirSaver } from './save';
import { type MessagePatch, Steps } from './steps';

/** What the history needs of its folder. */
export interface EditedMaildir {
  readonly files: MaildirFiles;
  messages(): readonly MaildirMessage[];
  load(): Work;
  /** A message that has neither a file nor a row yet. A patch that clears `toRemove` lists it. */
  newMessage(content: Bytes, flags: number): MaildirMessage;
  dateOf(message: MaildirMessage): number;
  followDisk(): void;
  /** Shows these messages as they are now. With `dropsFileless`, a deleted one that has no file loses its row. */
  show(messages: readonly MaildirMessage[], dropsFileless: boolean): void;
  noteStatus(): void;
}

/** The edits to a Maildir. They lie over its files until they are saved. */
export class MaildirHistory implements History, StepList {
  readonly path: string;
  private readonly unsaved = new Set<MaildirMessage>();
  private readonly steps = new Steps((messages, isReplay) => this.show(messages, isReplay));
  readonly stack: UndoStack = this.steps.stack;
  readonly stepLists = [this];
  private readonly mutex = new Mutex(
    () => new TieError(`${this.path} is being saved. Try again in a moment.`),
  );
  private readonly safeguards: Warnings;
  private readonly backups: WholeBackups;

  constructor(private readonly folder: EditedMaildir) {
    this.path = folder.files.path;
    this.safeguards = new Warnings(this.path);
    this.backups = new WholeBackups(
      () => backupOf(this.path, lastStepOf(this), this.unsaved),
      this.safeguards,
    );
  }

  get dirty(): boolean {
    return this.unsaved.size > 0;
  }

  get isSaving(): boolean {
    return this.mutex.taken;
  }

  get isBusy(): boolean {
    return this.mutex.taken || this.steps.inTransaction;
  }

  get warnings(): string[] {
    return this.safeguards.all;
  }

  /** Notes which of these messages differ from their files. */
  recheck(messages: Iterable<MaildirMessage>): void {
    for (const message of messages) {
      if (message.isUnsaved) this.unsaved.add(message);
      else this.unsaved.delete(message);
    }
  }

  /** Makes the patches, as a step of their own unless a transaction is open. */
  perform(patches: readonly MessagePatch[], id?: number): void {
    const begin = (): Participant => {
      finish(this.mutex.idle());
      return { ...this.steps.begin(id), settle: () => this.settle() };
    };
    takePart(this, begin, () => this.steps.perform(patches));
  }

  *undoOrRedo(action: 'undo' | 'redo', step?: number): Work {
    yield* this.idle();
    this.steps.undoOrRedo(action, step);
    this.settle();
  }

  forgetSteps(): void {
    this.stack.clear();
  }

  idle(): Work {
    return this.mutex.idle();
  }

  *save({ copyTo, ...request }: SaveRequest = {}): Work {
    if (copyTo !== undefined)
      throw new TieError(`${this.path} is a Maildir, so it cannot be saved as one file. Use Export instead.`);
    try {
      yield* this.mutex.take(this.write(request));
    } catch (error) {
      throw fileError('save', this.path, error);
    } finally {
      this.settle();
    }
  }

  *revert(): Work {
    yield* this.idle();
    const messages = [...this.unsaved];
    for (const message of messages) {
      message.flags = message.savedFlags;
      message.rewrites = message.savedRewrites;
      message.keywordEdits = undefined;
      message.toRemove = message.file === undefined;
      message.removedAs = undefined;
    }
    this.forgetSteps();
    this.show(messages, true);
    this.settle();
  }

  *backUp(path: string, follow: boolean): Work<() => void> {
    yield* this.idle();
    return this.backups.write(path, follow);
  }

  /** All the edits come back as one step. Those of messages that have gone meanwhile are moot. */
  *restore(path: string): Work {
    const { step, entries } = readBackup(path, this.path);
    // Another editor of this Maildir has restored them already.
    if (entries.length === 0 || (step && step.id === this.stack.last?.id)) return;
    yield* this.folder.load();
    const byUniquePart = new Map(this.folder.messages().map((one) => [uniquePartOf(one.file ?? ''), one]));
    const patches = entries.flatMap((entry) =>
      this.patchesFor(entry, entry.unique ? byUniquePart.get(entry.unique) : undefined),
    );
    // A message without a file gets a row only while it is not deleted.
    const fileless = patches.filter(({ message }) => message.file === undefined);
    const listings = fileless.map(({ message }) => ({ message, toRemove: false }));
    transact(step?.label ?? 'Edit', () => {
      this.perform(listings, step?.id);
      this.perform(patches, step?.id);
    });
  }

  private patchesFor(
    { set, clear, toRemove, rewrites, content, keywords: edits }: BackupEntry,
    message?: MaildirMessage,
  ): MessagePatch[] {
    const keywords = edits && new Map(edits);
    if (content === undefined)
      return message
        ? [
            {
              message,
              set,
              clear,
              toRemove,
              keywords,
              rewrites: rewrites && [...message.rewrites, ...rewrites],
            },
          ]
        : [];
    const flags = ((message?.flags ?? 0) | set) & ~clear;
    const added = {
      message: this.folder.newMessage(bytesOf(Buffer.from(content, 'base64')), flags),
      toRemove,
      keywords,
    };
    return message ? [{ message, toRemove: true }, added] : [added];
  }

  /** What was saved before a failure stays saved, and the other edits are kept. */
  private *write({ keepRemoved, beforeWrite }: SaveRequest): Work {
    const { folder } = this;
    folder.followDisk();
    yield* beforeWrite?.() ?? [];
    const saver = new MaildirSaver(folder.files, () => folder.followDisk());
    const all = [...this.unsaved];
    if (keepRemoved) for (const message of all) message.toRemove = false;
    // Nothing is removed before all that is to be added is on the disk.
    const ordered = [...all.filter(({ toRemove }) => !toRemove), ...all.filter(({ toRemove }) => toRemove)];
    try {
      for (const [done, message] of ordered.entries()) {
        yield* saver.save(message, folder.dateOf(message));
        yield done / ordered.length;
      }
    } finally {
      saver.sync();
      if (saver.undoFailure) this.safeguards.raise('undo', saver.undoFailure);
      else this.safeguards.clear('undo');
      if (saver.undoFailure || !undoSettings.enabled) this.forgetSteps();
      this.show(all, true);
    }
  }

  private show(messages: readonly MaildirMessage[], dropsFileless: boolean): void {
    this.folder.show(messages, dropsFileless);
    this.recheck(messages);
  }

  private settle(): void {
    this.backups.catchUp();
    this.folder.noteStatus();
  }
}
