import { TieError } from '../base/errors';

let depth = 0;

/** Runs what nobody asked for by a store, such as a Coupler's `init` as definitions are loaded. */
export function whileLoading<T>(action: () => T): T {
  depth++;
  try {
    return action();
  } finally {
    depth--;
  }
}

/** For the classes whose stores reach the disk at once: loading definitions never writes. */
export function refuseWriteWhileLoading(path: string): void {
  if (depth > 0)
    throw new TieError(`Loading definitions never writes, and this would change ${path} at once.`);
}
