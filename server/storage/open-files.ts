import { fileError } from '../base/errors';
import { realPath } from './disk';
import type { FormatReader, RecordFormat } from './format';
import { RecordFile } from './record-file';
import { recoverWriteUnderLock } from './write/in-place';
import type { WritePolicy } from './write/write-file';

export interface OpenOptions<F extends RecordFormat> {
  reader: FormatReader<F>;
  /** Whether a file that is already open was read in the way that `reader` would read it. */
  accepts(format: RecordFormat): format is F;
  /** A missing file is an empty one, which the first save creates. */
  create?: boolean;
  policy?: WritePolicy;
}

const users = new Map<RecordFile, number>();

/** Opens a data file, or joins those who have it open: a file has one state however many ties use it. */
export function openFile<F extends RecordFormat>(
  given: string,
  opening: OpenOptions<F>,
): { file: RecordFile<F>; release: () => void } {
  let path: string;
  try {
    path = realPath(given);
  } catch (error) {
    throw fileError('open', given, error);
  }
  recoverWriteUnderLock(path, opening.policy?.lock);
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
    if (left > 0) {
      users.set(file, left);
      return;
    }
    users.delete(file);
    file.close();
  };
  return { file: file as unknown as RecordFile<F>, release };
}
