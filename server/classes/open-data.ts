import fs from 'node:fs';
import { fileError, TieError } from '../base/errors';
import type { TieClass } from '../core/tied';
import { readAt, withFile } from '../storage/disk';
import { registry } from '.';
import { Csv } from './csv/csv';

const HEAD_BYTES = 4096;

/** The class for a data file, by its name and its first bytes. It throws if the file cannot be read. */
export function classFor(path: string): TieClass {
  try {
    const stats = fs.statSync(path);
    // Opening a pipe would wait for a writer.
    if (!stats.isFile() && !stats.isDirectory())
      throw new TieError(`Cannot open ${path}: it is not a regular file.`);
    const head = stats.isFile() ? withFile(path, 'r', (fd) => readAt(fd, 0, HEAD_BYTES)) : Buffer.alloc(0);
    return registry.classes.find(({ about }) => about.opens?.(path, head)) ?? Csv;
  } catch (error) {
    throw fileError('open', path, error);
  }
}
