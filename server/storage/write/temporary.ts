import { createHash, randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { isRunning, quietly } from '../disk';

export function shortHash(text: string, length = 8): string {
  return createHash('sha256').update(text).digest('hex').slice(0, length);
}

const HOST = shortHash(hostname());
const OURS = new RegExp(`^\\.ties-${HOST}-(\\d+)-[0-9a-f]+\\.tmp$`);

/** A fresh name that tells which process made it, so that leftovers can be told from work in progress. */
export function temporaryIn(folder: string): string {
  return join(folder, `.ties-${HOST}-${process.pid}-${randomBytes(6).toString('hex')}.tmp`);
}

/** The last folder that had no temporary files. Opening its thousands of files must not list it for each. */
let lastClean: { folder: string; modified?: number; at: number } | undefined;
const CLEAN_FOR_MS = 1000;

/** Removes the temporary files of processes that have died. */
export function clearLeftovers(folder: string): void {
  const modified = quietly(() => fs.statSync(folder).mtimeMs);
  const isKnown = lastClean?.folder === folder && lastClean.modified === modified;
  if (isKnown && performance.now() - (lastClean?.at ?? 0) < CLEAN_FOR_MS) return;
  lastClean = { folder, modified, at: performance.now() };
  for (const name of quietly(() => fs.readdirSync(folder)) ?? []) {
    const pid = OURS.exec(name)?.[1];
    if (pid) lastClean = undefined;
    if (pid && !isRunning(Number(pid))) quietly(() => fs.unlinkSync(join(folder, name)));
  }
}
