import { fileError } from '../base/errors';
import { finish, type Work } from '../base/work';
import { realPath } from './disk';
import { takeLock } from './dot-lock';
import type { FormatReader, RecordFormat } from './format';
import { hasJournal, mend } from './in-place';
import { RecordFile } from './record-file';
import type { WritePolicy } from './save';

export interface Opening<F extends RecordFormat> {
  reader: FormatReader<F>;
  /** Whether a file that is already open was read in the way that `reader` would read it. */
  accepts(format: RecordFormat): format is F;
  /** A missing file is an empty one, which the first save creates. */
  create?: boolean;
  policy?: WritePolicy;
}

const users = new Map<RecordFile, number>();

function* mendUnderLock(path: string, policy?: WritePolicy): Work {
  const release = policy?.lock && (yield* takeLock(policy.lock, path));
  try {
    yield* mend(path);
  } finally {
    release?.();
  }
}

/** Opens a data file, or joins those who have it open: a file has one state however many ties use it. */
export function openFile<F extends RecordFormat>(
  given: string,
  opening: Opening<F>,
): { file: RecordFile<F>; release: () => void } {
  let path: string;
  try {
    path = realPath(given);
  } catch (error) {
    throw fileError('open', given, error);
  }
  if (hasJournal(path)) finish(mendUnderLock(path, opening.policy));
  const shared = [...users.keys()].find((open) => {
    if (open.path !== path) return false;
    open.poll();
    return opening.accepts(open.format) && (open.dirty || !(open.outside ?? open.failure));
  });
  const file = shared ?? new RecordFile<RecordFormat>(path, opening.reader, opening.create);
  if (opening.policy) file.policy = opening.policy;
  users.set(file, (users.get(file) ?? 0) + 1);
  let released = false;
  const release = (): void => {
    if (released) return;
    released = true;
    const left = (users.get(file) ?? 1) - 1;
    if (left > 0) return void users.set(file, left);
    users.delete(file);
    file.close();
  };
  return { file: file as unknown as RecordFile<F>, release };
}
