import { codeOf, fileError, TieError } from '../base/errors';
import { stretch, type Work } from '../base/work';
import { type Bytes, readAll } from './bytes';
import { quietly, realPath } from './disk';
import { takeLock } from './dot-lock';
import type { RecordFormat } from './format';
import { hasJournal, mend } from './in-place';
import type { Swap } from './operations';
import type { Output } from './output';
import type { RecordFile } from './record-file';
import { mapped, type Records } from './records';
import { Rope } from './rope';
import { type Content, contentOf, expunge, saveOver, unsealing, writeContent } from './save';
import { UndoStore } from './undo-store';
import { writeFile } from './write-file';

export interface SaveOptions {
  /** Writes a copy to this path, and leaves the edits unsaved. */
  copyTo?: string;
  /** Saves although another program has changed the file. */
  overwrite?: boolean;
  /** Leaves the doomed records in the file, where they are no longer doomed. */
  keepDoomed?: boolean;
  /** Writes every record anew, after another preamble. The file is then read afresh, with no steps. */
  recode?: { preamble: Bytes; record(bytes: Bytes): Bytes };
}

/** Only an editor can undo, so a program that uses the library does not pay for keeping steps past a save. */
export const undoing = { pastSaves: false };

/** How often a save starts again because a program that takes no lock appended during it. */
const ATTEMPTS = 5;

/** Takes a file from its edits to the disk: the lock, the check for other writers, the write, and what follows. */
export class Saver<F extends RecordFormat> {
  private readonly undoStore = new UndoStore();

  constructor(private readonly file: Omit<RecordFile<F>, 'perform'>) {}

  *save(options: SaveOptions): Work {
    const { file } = this;
    const { copyTo } = options;
    if (copyTo !== undefined && quietly(() => realPath(copyTo)) !== file.path)
      return yield* this.saveCopy(copyTo, options);
    if (!file.dirty && file.reading.bytes.stats && !options.recode && !(options.overwrite && file.outside))
      return;
    if (file.format.unpacked) throw new TieError(`${file.path} is compressed, and so read-only.`);
    yield* stretch(this.loadUnlessLost(), 0, 0.1);
    const release = file.policy.lock && (yield* takeLock(file.policy.lock, file.path));
    try {
      for (let attempt = 1; ; attempt++) {
        try {
          return yield* this.attempt(options);
        } catch (error) {
          if (codeOf(error) !== 'grown' || attempt === ATTEMPTS) throw error;
        }
      }
    } catch (error) {
      throw fileError('save', file.path, error);
    } finally {
      release?.();
    }
  }

  private *loadUnlessLost(): Work {
    if (this.file.reading.bytes.intact()) yield* this.file.load();
  }

  private *attempt({ overwrite, keepDoomed, recode }: SaveOptions): Work {
    const { file } = this;
    if (hasJournal(file.path)) yield* mend(file.path);
    file.follow(true);
    yield* this.loadUnlessLost();
    if (file.outside && !overwrite) throw this.conflict(file.outside);
    const { reading, log } = file;
    if (!reading.bytes.intact()) throw this.lost('Save As keeps the edited rows; Revert loads the new file.');
    const { rope, made, inverse } = keepDoomed
      ? { rope: log.rope, made: [], inverse: [] }
      : yield* expunge(log.rope, reading.format);
    const restoring =
      undoing.pastSaves && !recode
        ? yield* this.detach([...(yield* unsealing(rope, reading.format)), ...inverse])
        : undefined;
    const ready = (): void => {
      const state = overwrite && file.outside ? 'same' : reading.bytes.compare();
      if (state === 'grown' && reading.format.appendable) {
        throw new TieError(
          `Cannot save ${file.path}: another program keeps adding to it without taking its lock.`,
          { code: 'grown' },
        );
      }
      if (state !== 'same') throw this.conflict(state);
    };
    const content = contentOf(reading, rope, log.rope);
    const index = yield* stretch(
      saveOver(reading, recode ? recoded(content, recode) : content, file.policy, ready),
      0.1,
      1,
    );
    const sameStart = content.preamble.size === reading.format.start;
    const next = recode
      ? undefined
      : quietly(() => file.read(sameStart ? reading.format.settings : undefined, index));
    // The file is saved, even if it cannot be read at this moment.
    if (!next) return file.abandon();
    next.format.succeed?.(reading.format, untouched(rope, reading.records));
    file.adopt(next);
    log.markSaved(Rope.of(file.reading.records), made, restoring);
  }

  /** Where there is no room for the steps, the save matters more: it goes on, and they are dropped. */
  private *detach(inverse: Swap[]): Work<Swap[] | undefined> {
    try {
      return yield* stretch(this.undoStore.detach(this.file.log.steps, inverse), 0.1, 0.1);
    } catch (error) {
      if (error instanceof TieError) throw error;
      return undefined;
    }
  }

  private *saveCopy(path: string, { keepDoomed }: SaveOptions): Work {
    const { file } = this;
    if (!file.reading.bytes.intact()) return yield* this.rescue(`${path}.edited-rows`);
    yield* file.load();
    const rope = keepDoomed ? file.log.rope : (yield* expunge(file.log.rope, file.format)).rope;
    yield* writeContent(path, contentOf(file.reading, rope, file.log.rope));
  }

  /** The file under the edits is gone, so only the records that they hold in full can be kept. */
  private *rescue(path: string): Work {
    const { log, reading } = this.file;
    yield* writeFile(path, function* (output: Output) {
      for (const { source, from, count } of log.rope.pieces()) {
        for (let at = 0; source !== reading.records && at < count; at++) {
          const record = quietly(() => readAll(source.entry(from + at).bytes));
          if (!record) break;
          yield* output.write(record);
        }
      }
    });
    throw this.lost(`The edited rows alone were written to ${path}.`);
  }

  private lost(remedy: string): TieError {
    const cause = 'another program has rewritten it in place, so the rows that were not edited are gone';
    return new TieError(`Cannot save ${this.file.path}: ${cause}. ${remedy}`, { code: 'stale' });
  }

  private conflict(state: string): TieError {
    const cause = state === 'gone' ? 'it has been deleted or moved' : 'another program has changed it';
    return new TieError(`Cannot save ${this.file.path}: ${cause} since it was read. The edits are kept.`, {
      code: 'conflict',
    });
  }

  close(): void {
    this.undoStore.close();
  }
}

function untouched(rope: Rope, records: Records): { from: number; to: number; count: number }[] {
  let to = 0;
  return [...rope.pieces()].flatMap(({ source, from, count }) => {
    to += count;
    return source === records ? { from, to: to - count, count } : [];
  });
}

function recoded({ rope, format }: Content, recode: NonNullable<SaveOptions['recode']>): Content {
  return {
    preamble: recode.preamble,
    // Plain records would be copied in bulk, and never be sealed.
    rope: Rope.of(mapped(rope, (entry) => entry)),
    format: { seal: (record, next) => recode.record(format?.seal(record, next) ?? record) },
  };
}
