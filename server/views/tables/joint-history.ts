import fs from 'node:fs';
import { z } from 'zod';
import { fileError, messageOf, TieError } from '../../base/errors';
import { perform, type Work } from '../../base/work';
import type { History, SaveRequest } from '../../core/history';
import type { Table } from '../../core/table';
import { quietly } from '../../storage/disk';
import { replaceFile } from '../../storage/write/replace-file';
import { shortHash } from '../../storage/write/temporary';

/** The backup of several files. That of each file with edits lies beside it, under its name and a hash of the path. */
const MARK = { format: 'ties-backups', version: 1 } as const;
const Mark = z.object({ format: z.literal(MARK.format), version: z.literal(MARK.version) });

const MAX_STEPS = 1000;

function editableHistories(tables: readonly Table[]): History[] {
  return [...new Set(tables.flatMap(({ abilities, history }) => (abilities.length ? (history ?? []) : [])))];
}

/** The history of a view of these tables: the one that they share, or else one that joins theirs. */
export function historyOf(tables: readonly Table[]): History | undefined {
  const histories = editableHistories(tables);
  return histories.length > 1 ? new JointHistory(() => tables) : histories[0];
}

/** The edits to several files. A step that changes more than one is made, undone and redone in all of them. */
export class JointHistory implements History {
  /** The ids of the steps that were made together, by the highest of them. */
  private readonly together = new Map<number, number[]>();
  private undone: number[] = [];
  private backupFailure?: string;

  constructor(private readonly tables: () => readonly Table[]) {}

  get parts(): History[] {
    return editableHistories(this.tables());
  }

  get path(): string | undefined {
    return this.parts.find(({ path }) => path)?.path;
  }

  get paths(): string[] {
    return this.tables().flatMap(({ history, name }) => history?.paths ?? history?.path ?? name);
  }

  get unsavedPaths(): string[] {
    return this.parts.flatMap((part) => (part.dirty ? (part.unsavedPaths ?? part.path ?? []) : []));
  }

  get dirty(): boolean {
    return this.parts.some(({ dirty }) => dirty);
  }

  get step(): History['step'] {
    return this.parts.flatMap(({ step }) => step ?? []).sort((a, b) => b.id - a.id)[0];
  }

  get isSaving(): boolean {
    return this.parts.some(({ isSaving }) => isSaving);
  }

  get conflict(): boolean {
    return this.parts.some(({ conflict }) => conflict);
  }

  get warnings(): string[] {
    return [
      ...this.parts.flatMap(({ warnings = [] }) => warnings),
      ...(this.backupFailure ? [this.backupFailure] : []),
    ];
  }

  transact(label: string, edit: () => void): void {
    const { parts } = this;
    const before = parts.map(({ step }) => step?.id);
    const within = (at: number): void =>
      at < parts.length ? parts[at].transact(label, () => within(at + 1)) : edit();
    within(0);
    const made = parts.flatMap(({ step }, at) => (step && step.id !== before[at] ? step.id : []));
    if (made.length > 0) this.undone = [];
    if (made.length > 1) this.together.set(Math.max(...made), made);
    const [oldest] = this.together.keys();
    if (this.together.size > MAX_STEPS) this.together.delete(oldest);
  }

  *undo(id = this.step?.id): Work {
    if (id === undefined || id !== this.step?.id) return;
    const ids = this.together.get(id) ?? [id];
    for (const part of this.parts)
      if (part.step && ids.includes(part.step.id)) yield* part.undo(part.step.id);
    this.undone.push(id);
  }

  *redo(id = this.undone.at(-1)): Work {
    if (id === undefined) return;
    this.undone = this.undone.filter((other) => other !== id);
    for (const one of this.together.get(id) ?? [id]) for (const part of this.parts) yield* part.redo(one);
  }

  *idle(): Work {
    do for (const part of this.parts) yield* part.idle();
    while (this.isSaving);
  }

  *save({ copyTo, overwrite }: SaveRequest = {}): Work {
    if (copyTo !== undefined)
      throw new TieError('This view has several files, so it has none to copy. Use Export instead.');
    for (const part of this.parts) if (part.dirty) yield* part.save({ overwrite });
  }

  *revert(): Work {
    for (const part of this.parts) if (part.dirty) yield* part.revert();
  }

  *backUp(path: string, follow: boolean): Work<() => void> {
    const stops = new Map<History, () => void>();
    let stopped = false;
    yield* replaceFile(path, (output) => output.write(`${JSON.stringify(MARK)}\n`), { mode: 0o600 });
    for (const part of this.parts) {
      if (part.dirty && part.backUp) stops.set(part, yield* part.backUp(backupOf(part, path), follow));
      else fs.rmSync(backupOf(part, path), { force: true });
    }
    const followEdited = async (part: History): Promise<void> => {
      if (stopped || !part.dirty || !part.backUp || stops.has(part)) return;
      stops.set(part, () => {});
      const stop = await perform(part.backUp(backupOf(part, path), true));
      if (stopped) stop();
      else stops.set(part, stop);
    };
    const fail = (error: unknown): void => {
      this.backupFailure = `Unsaved edits will not outlive a crash. ${messageOf(error)}`;
    };
    const look = (): void => {
      for (const part of this.parts) followEdited(part).catch(fail);
    };
    // A file is followed from its first edit on, and not in the middle of it.
    const listeners = (follow ? this.tables() : []).map((table) =>
      table.changed.on(() => {
        const { history } = table;
        if (history?.dirty && !stops.has(history)) queueMicrotask(look);
      }),
    );
    return () => {
      stopped = true;
      for (const stop of [...listeners, ...stops.values()]) stop();
    };
  }

  *restore(path: string): Work {
    let text: string;
    try {
      text = fs.readFileSync(path, 'utf8');
    } catch (error) {
      throw fileError('read', path, error);
    }
    if (!Mark.safeParse(quietly((): unknown => JSON.parse(text))).success)
      throw new TieError(`${path} is not the backup of a view of several files.`, { code: 'backup' });
    let failure: unknown;
    for (const part of this.parts) {
      try {
        if (part.restore && fs.existsSync(backupOf(part, path))) yield* part.restore(backupOf(part, path));
      } catch (error) {
        failure ??= error;
      }
    }
    if (failure) throw failure as Error;
  }
}

function backupOf({ path = '' }: History, joint: string): string {
  return `${joint}.${shortHash(path, 16)}`;
}
