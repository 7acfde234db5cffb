import { codeOf, messageOf, TieError } from '../../../base/errors';
import { nextStepId } from '../../../base/step-id';
import { finish, Mutex, scaleProgress, type Work } from '../../../base/work';
import type { History, SaveRequest } from '../../../core/history';
import {
  captureBackup,
  type CombinedBackup,
  readCombinedBackup,
  refuseBackup,
  replayBackup,
} from '../../../storage/edit/combined-backup';
import { WholeBackups } from '../../../storage/edit/whole-backups';
import { Warnings } from '../../../storage/warnings';
import { undoSettings } from '../../../storage/write/saver';

/** A step of one of the histories. */
interface Part {
  history: History;
  id: number;
}

interface Step {
  id: number;
  label: string;
  parts: Part[];
}

/** What the history needs of its mailbox. */
export interface CombinedMailbox {
  readonly name: string;
  histories(): History[];
  load(): Work;
  saveOne(history: History, request: SaveRequest): Work;
  noteStatus(): void;
}

/** The edits to several folders. One of its steps is a step in each folder that it changed. */
export class CombinedHistory implements History {
  private done: Step[] = [];
  private undone: Step[] = [];
  private open?: { label: string; parts: Part[] };
  private readonly mutex = new Mutex(
    () => new TieError(`${this.whole.name} is being saved. Try again in a moment.`),
  );
  private readonly safeguards: Warnings;
  private readonly backups: WholeBackups;
  /** Each folder's last backup, with the step that it was made at. */
  private readonly captured = new Map<History, { step?: number; backup: string }>();

  constructor(
    private readonly whole: CombinedMailbox,
    private readonly directory?: string,
  ) {
    this.safeguards = new Warnings(whole.name);
    this.backups = new WholeBackups(() => JSON.stringify(this.backup()), this.safeguards);
  }

  /** Without a directory of its own, its first folder stands for all. */
  get path(): string | undefined {
    return this.directory ?? this.whole.histories().at(0)?.path;
  }

  get dirty(): boolean {
    return this.whole.histories().some(({ dirty }) => dirty);
  }

  get step(): { id: number; label: string } | undefined {
    const step = this.done.at(-1);
    return step && { id: step.id, label: step.label };
  }

  get isSaving(): boolean {
    return this.mutex.taken || this.whole.histories().some(({ isSaving }) => isSaving);
  }

  get conflict(): boolean {
    return this.whole.histories().some(({ conflict }) => conflict);
  }

  get warnings(): string[] {
    return [...this.safeguards.all, ...this.whole.histories().flatMap(({ warnings }) => warnings ?? [])];
  }

  transact(label: string, edit: () => void): void {
    if (this.open) return edit();
    finish(this.idle());
    const parts: Part[] = [];
    this.open = { label, parts };
    try {
      edit();
    } catch (error) {
      for (const { history, id } of parts.reverse()) finish(history.undo(id));
      throw error;
    } finally {
      this.open = undefined;
    }
    if (parts.length === 0) return;
    this.done.push({ id: nextStepId(this.step?.id), label, parts });
    this.undone = [];
    this.settle();
  }

  /** Makes an edit to one folder, as part of the open transaction or else as a step of its own. */
  editOne(history: History, edit: () => void): void {
    this.transact('Edit', () => {
      const before = history.step?.id;
      history.transact(this.open?.label ?? 'Edit', edit);
      const id = history.step?.id;
      if (id !== undefined && id !== before) this.open?.parts.push({ history, id });
    });
  }

  undo(id?: number): Work {
    return this.exclusively(this.undoOrRedo('undo', id));
  }

  redo(id?: number): Work {
    return this.exclusively(this.undoOrRedo('redo', id));
  }

  *idle(): Work {
    while (this.isSaving) {
      yield* this.mutex.idle();
      for (const history of this.whole.histories()) yield* history.idle();
    }
  }

  *save(request: SaveRequest = {}): Work {
    if (request.copyTo !== undefined)
      throw new TieError(
        `${this.whole.name} has many folders, so it cannot be saved as one file. Use Export instead.`,
      );
    yield* this.exclusively(this.saveEach(request));
  }

  revert(): Work {
    return this.exclusively(this.revertEach());
  }

  *backUp(path: string, follow: boolean): Work<() => void> {
    yield* this.idle();
    return this.backups.write(path, follow);
  }

  *restore(path: string): Work {
    const { name } = this.whole;
    const { files, steps } = readCombinedBackup(path, name);
    if (files.length === 0) return;
    yield* this.whole.load();
    const byPath = new Map(this.whole.histories().map((history) => [history.path, history]));
    for (const file of files) {
      const history = byPath.get(file.path);
      const restore = history?.restore?.bind(history);
      if (!restore) throw refuseBackup(name, `${file.path} is no longer part of it`);
      yield* replayBackup(file.backup, restore);
    }
    this.done = steps.map((step) => ({
      ...step,
      parts: step.parts.flatMap(({ path: own, id }) => {
        const history = byPath.get(own);
        return history ? { history, id } : [];
      }),
    }));
  }

  /** A folder has been edited or saved, perhaps from elsewhere. */
  noteChange(history: History): void {
    this.captured.delete(history);
    if (!this.open && !this.isSaving) this.backups.catchUp();
  }

  /** A folder that cannot be saved keeps its edits, and does not keep the others from being saved. */
  private *saveEach(request: SaveRequest): Work {
    const unsaved = this.whole.histories().filter(({ dirty }) => dirty);
    const failures: unknown[] = [];
    for (const [at, history] of unsaved.entries()) {
      try {
        yield* scaleProgress(
          this.whole.saveOne(history, request),
          at / unsaved.length,
          (at + 1) / unsaved.length,
        );
      } catch (error) {
        if (codeOf(error) === 'cancelled') throw error;
        failures.push(error);
      }
    }
    if (!undoSettings.enabled) this.done = [];
    if (failures.length === 1) throw failures[0] as Error;
    // An offer to overwrite must name every folder that it would overwrite.
    if (failures.length > 1)
      throw new TieError(failures.map(messageOf).join(' '), { code: codeOf(failures[0]) });
  }

  private *revertEach(): Work {
    for (const history of this.whole.histories()) if (history.dirty) yield* history.revert();
    this.done = [];
    this.undone = [];
  }

  /** It goes all the way or not at all: a folder may have been edited on its own since, or read anew. */
  private *undoOrRedo(action: 'undo' | 'redo', id?: number): Work {
    const [from, to] = action === 'undo' ? [this.done, this.undone] : [this.undone, this.done];
    const step = from.at(-1);
    if (!step || (id !== undefined && id !== step.id)) return;
    const made: Part[] = [];
    for (const part of action === 'undo' ? step.parts.toReversed() : step.parts) {
      const { history } = part;
      const before = history.step?.id;
      yield* history[action](part.id);
      if (history.step?.id === before) {
        for (const other of made.reverse())
          yield* other.history[action === 'undo' ? 'redo' : 'undo'](other.id);
        throw new TieError(
          `Cannot ${action} "${step.label}": ${history.path} has been changed elsewhere since.`,
        );
      }
      made.push(part);
    }
    from.pop();
    to.push(step);
  }

  private *exclusively(work: Work): Work {
    try {
      yield* this.mutex.take(work);
    } finally {
      this.settle();
    }
  }

  private settle(): void {
    this.backups.catchUp();
    this.whole.noteStatus();
  }

  private backup(): CombinedBackup {
    const unsaved = this.whole.histories().filter(({ dirty }) => dirty);
    const files = unsaved.flatMap((history) => {
      const { path, step } = history;
      const backUp = history.backUp?.bind(history);
      if (!path || !backUp) return [];
      const known = this.captured.get(history);
      const backup =
        known && known.step === step?.id ? known.backup : finish(captureBackup((to) => backUp(to, false)));
      this.captured.set(history, { step: step?.id, backup });
      return { path, backup };
    });
    const steps = (files.length ? this.done : []).map((step) => ({
      ...step,
      parts: step.parts.map(({ history, id }) => ({ path: history.path ?? '', id })),
    }));
    return { format: 'ties-combined-backup', version: 1, files, steps };
  }
}
