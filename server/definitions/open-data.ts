import fs from 'node:fs';
import type { Trait } from '../../shared/table';
import { fileError, TieError } from '../base/errors';
import { create } from '../core/create';
import { editorDefaultsOf } from '../core/registry';
import type { TieClass } from '../core/tied';
import { Csv } from '../formats/csv/csv';
import { concatenateFolders } from '../mail/folders/open';
import { readAt, withFile } from '../storage/disk';
import { higherLayers } from '../views/concat/higher-layers';
import { registry } from './classes';

const HEAD_BYTES = 4096;

/** The class for a data file, by its name and its first bytes. It throws if the file cannot be read. */
export function classFor(path: string, trait?: Trait): TieClass {
  try {
    const stats = fs.statSync(path);
    // Opening a pipe would wait for a writer.
    if (!stats.isFile() && !stats.isDirectory())
      throw new TieError(`Cannot open ${path}: it is not a regular file.`);
    const head = stats.isFile() ? withFile(path, 'r', (fd) => readAt(fd, 0, HEAD_BYTES)) : Buffer.alloc(0);
    const classes = registry.classes.filter(({ about }) => !trait || about.traits?.includes(trait));
    const fallback = trait ? classes.at(0) : undefined;
    return classes.find(({ about }) => about.opens?.(path, head)) ?? fallback ?? Csv;
  } catch (error) {
    throw fileError('open', path, error);
  }
}

higherLayers.combineMail = concatenateFolders;
higherLayers.openFile = (file) => {
  const Class = classFor(file);
  return create(Class, { ...editorDefaultsOf(Class.about), file });
};
