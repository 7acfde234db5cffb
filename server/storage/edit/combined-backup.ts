/**
 * The backup of edits to several files, version 1, is one JSON object. It holds each file's own backup in base64,
 * and the steps that span them.
 */
import fs from 'node:fs';
import { z } from 'zod';
import { messageOf, TieError } from '../../base/errors';
import type { Work } from '../../base/work';
import { folders } from '../folders';
import { temporaryIn } from '../write/temporary';

const CombinedBackup = z.object({
  format: z.literal('ties-combined-backup'),
  version: z.literal(1),
  files: z.array(z.object({ path: z.string(), backup: z.string() })),
  steps: z.array(
    z.object({
      id: z.number(),
      label: z.string(),
      parts: z.array(z.object({ path: z.string(), id: z.number() })),
    }),
  ),
});

export type CombinedBackup = z.infer<typeof CombinedBackup>;

export function refuseBackup(name: string, cause: string): TieError {
  return new TieError(`Cannot restore the unsaved edits of ${name}: ${cause}.`, { code: 'backup' });
}

/** Reads a backup that is one JSON object of this form. `name` is what it is a backup of. */
export function readJsonBackup<T>(path: string, form: z.ZodType<T>, name: string): T {
  let stored: unknown;
  try {
    stored = JSON.parse(fs.readFileSync(path, 'utf8'));
  } catch (error) {
    throw refuseBackup(name, messageOf(error));
  }
  const backup = form.safeParse(stored).data;
  if (!backup) throw refuseBackup(name, 'the backup is damaged, or from a newer version of Ties');
  return backup;
}

export function readCombinedBackup(path: string, name: string): CombinedBackup {
  return readJsonBackup(path, CombinedBackup, name);
}

/** Gives the backup that `write` makes at a path, in base64. */
export function* captureBackup(write: (path: string) => Work<unknown>): Work<string> {
  const path = temporaryIn(folders.scratch);
  try {
    yield* write(path);
    return fs.readFileSync(path, 'base64');
  } finally {
    fs.rmSync(path, { force: true });
  }
}

/** The reverse: lends `restore` a file with the backup. */
export function* replayBackup(backup: string, restore: (path: string) => Work): Work {
  const path = temporaryIn(folders.scratch);
  try {
    fs.writeFileSync(path, backup, { encoding: 'base64', mode: 0o600, flag: 'wx' });
    yield* restore(path);
  } finally {
    fs.rmSync(path, { force: true });
  }
}
