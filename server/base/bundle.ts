import { existsSync } from 'node:fs';
import { join } from 'node:path';

/**
 * The path of a file that the build writes beside the bundles. Source that runs unbundled uses the last build's.
 * It is undefined where a program has bundled the library without it.
 */
export function builtFile(name: string): string | undefined {
  return [join(__dirname, name), join(__dirname, '../../dist', name)].find((path) => existsSync(path));
}
