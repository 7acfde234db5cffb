import { homedir } from 'node:os';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { TieError } from '../base/errors';
import { quietly, realPath } from '../storage/disk';

/** How far definitions may reach. */
export interface Trust {
  trusted: boolean;
  /** The workspace's folders. With none, a definitions file's own folder stands in. */
  roots: string[];
  /** What gives trust, where that is not the editor's workspace. */
  grantedBy?: string;
}

/** A path as the definitions file at `definitions` means it. */
export function resolvePath(definitions: string, path: string): string {
  return /^~(?:$|[\\/])/.test(path) ? join(homedir(), path.slice(1)) : resolve(dirname(definitions), path);
}

/** The same links are followed on both sides, so a workspace may itself lie behind one. */
export function mayReach({ trusted, roots }: Trust, definitions: string, path: string): boolean {
  if (trusted) return true;
  const real = quietly(() => realPath(path));
  return (roots.length ? roots : [dirname(definitions)]).some((root) => {
    const way = real && relative(quietly(() => realPath(root)) ?? root, real);
    return way !== undefined && way.split(sep)[0] !== '..' && !isAbsolute(way);
  });
}

export function needsTrust(
  what: string,
  { grantedBy = 'a trusted workspace' }: Partial<Trust> = {},
): TieError {
  return new TieError(`${what} needs ${grantedBy}.`, { code: 'untrusted' });
}
