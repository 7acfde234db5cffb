import type { RecordFile } from '../../../storage/record-file';

const counters = new WeakMap<object, { value: number }>();

/**
 * A number that changes whenever the rows of a file move, the same for every table over it. It starts from
 * the time, so that one from before the file was closed, or from an earlier server, does not pass for it.
 */
export function numberingOf(file: Pick<RecordFile, 'changed' | 'count'>): { readonly value: number } {
  const known = counters.get(file);
  if (known) return known;
  const counter = { value: Date.now() };
  counters.set(file, counter);
  file.changed.on((change) => {
    const moves =
      change.kind === 'splice' && (change.removed > 0 || change.row + change.inserted < file.count);
    if (moves || change.kind === 'reset') counter.value++;
  });
  return counter;
}
