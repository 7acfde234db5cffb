import type { Tied } from './tied';

const waiting = new Set<Tied>();
let scheduled = false;

/** A tie that fails to save keeps its edits, and does not keep the others from saving. */
function saveWaiting(): void {
  const failures: unknown[] = [];
  scheduled = false;
  process.off('exit', saveWaiting);
  for (const tie of [...waiting]) {
    waiting.delete(tie);
    try {
      tie.save();
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length) throw failures.length > 1 ? new AggregateError(failures) : (failures[0] as Error);
}

/** Saves the tie at the end of the current tick, so that a loop costs one save. */
export function saveSoon(tie: Tied): void {
  if (!scheduled) {
    scheduled = true;
    queueMicrotask(saveWaiting);
    process.on('exit', saveWaiting);
  }
  waiting.add(tie);
}

/** A handle has no stores to follow: it asks for a save when it prints. */
export function saveEachTick(tie: Tied): void {
  tie.onClose(() => waiting.delete(tie));
  if (tie.shape === 'handle') return;
  tie.onClose(tie.table.changed.on(({ kind }) => kind !== 'status' && tie.autoSave && saveSoon(tie)));
}
