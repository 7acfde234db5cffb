import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

const { TIES_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
export const CACHE = TIES_CACHE ?? join(XDG_CACHE_HOME ?? LOCALAPPDATA ?? join(homedir(), '.cache'), 'ties');

/** The cache folder `name`. It is filled aside and then renamed, so that no run sees half of one. */
export async function cached(name: string, fill: (folder: string) => unknown): Promise<string> {
  const folder = join(CACHE, `${name}-${process.platform}-${process.arch}`);
  if (existsSync(folder)) return folder;
  console.log(`Installing ${name} into ${CACHE} (once)…`);
  mkdirSync(CACHE, { recursive: true });
  const partial = mkdtempSync(`${folder}.partial-`);
  try {
    await fill(partial);
    renameSync(partial, folder);
  } catch (error) {
    if (!existsSync(folder)) throw error; // Otherwise another run was quicker.
  } finally {
    rmSync(partial, { recursive: true, force: true });
  }
  return folder;
}
