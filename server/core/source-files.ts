import { isAbsolute } from 'node:path';
import { Tied } from './tied';

const sourceFiles = new WeakMap<Tied, Set<string>>();

/** The files that a tie may read, through any chain of views. */
export function sourceFilesOf(tie: Tied): ReadonlySet<string> {
  return sourceFiles.get(tie) ?? new Set();
}

/** Notes the paths and the ties among the values that a new tie was made from, and gives that tie. */
export function noteSources<T extends Tied>(tie: T, values: unknown[]): T {
  const files = new Set<string>();
  for (const value of values.flat()) {
    if (typeof value === 'string' && isAbsolute(value)) files.add(value);
    if (value instanceof Tied) for (const file of sourceFilesOf(value)) files.add(file);
  }
  sourceFiles.set(tie, files);
  return tie;
}
