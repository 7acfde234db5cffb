import type { Tied } from './tied';

const waiting = new Set<Tied>();

/** A tie that fails to save keeps its edits, and does not keep the others from saving. */
function saveWaiting(): void {
  const failures: unknown[] = [];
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

/** Saves the tie once at the end of each tick in which it changed. */
export function saveEachTick(tie: Tied): void {
  const stop = tie.table.changed.on(({ kind }) => {
    if (kind === 'status' || !tie.autoSave) return;
    if (waiting.size === 0) {
      queueMicrotask(saveWaiting);
      process.on('exit', saveWaiting);
    }
    waiting.add(tie);
  });
  tie.onClose(() => {
    stop();
    waiting.delete(tie);
  });
}
