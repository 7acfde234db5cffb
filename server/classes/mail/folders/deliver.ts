import fs from 'node:fs';
import { dirname } from 'node:path';
import { fileError, TieError } from '../../../base/errors';
import type { Work } from '../../../base/work';
import { realPath } from '../../../storage/disk';
import { takeLock } from '../../../storage/dot-lock';
import { FileBytes } from '../../../storage/file-bytes';
import { hasJournal, mend, writeInPlace } from '../../../storage/in-place';
import { checkWritable, writeFile } from '../../../storage/write-file';
import { MboxFormat } from '../mbox/format';
import { type Letters, writeRecords } from '../mbox/records';
import { type FolderOptions, lockFor, pathFor } from './options';

function* append(path: string, letters: Letters): Work {
  if (hasJournal(path)) yield* mend(path);
  const bytes = new FileBytes(path);
  try {
    if (bytes.stats) checkWritable(path, bytes.stats);
    const format = new MboxFormat(bytes, path);
    format.close();
    if (!format.appendable)
      throw new TieError(`Cannot add messages to ${path}: it is not a plain mbox file.`);
    const { settings } = format;
    const gap = bytes.size > settings.start || settings.start > 3 ? format.missingBreaks(bytes) : '';
    const ready = (): void => {
      if (bytes.compare() !== 'same')
        throw new TieError(
          `Cannot add messages to ${path}: another program is writing it without taking its lock.`,
        );
    };
    yield* writeInPlace(
      bytes,
      bytes.size,
      function* (output) {
        yield* output.write(gap);
        yield* writeRecords(letters, bytes.size ? settings : {}, output);
      },
      ready,
    );
  } finally {
    bytes.close();
  }
}

/**
 * Adds messages to a folder's file as a delivery agent does: under its lock, without reading it, and synced
 * to the disk. They all arrive or none does. Whoever has the folder open sees new mail, and keeps its edits.
 */
export function* deliver(letters: Letters, options: FolderOptions): Work {
  const given = pathFor(options);
  let release: (() => void) | undefined;
  try {
    if (options.create) fs.mkdirSync(dirname(given), { recursive: true });
    const path = realPath(given);
    const lock = lockFor(path, options);
    release = lock && (yield* takeLock(lock, path));
    if (!options.create || fs.existsSync(path)) return yield* append(path, letters);
    yield* writeFile(
      path,
      function* (output) {
        yield* writeRecords(letters, {}, output);
      },
      { mode: 0o600 },
    );
  } catch (error) {
    throw fileError('add messages to', given, error);
  } finally {
    release?.();
  }
}
