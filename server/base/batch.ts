let depth = 0;
const waiting = new Set<() => void>();

/** Runs several changes as one. What `afterBatch` is given meanwhile waits until they have all been made. */
export function inBatch(changes: () => void): void {
  depth++;
  try {
    changes();
  } finally {
    if (--depth === 0) runWaiting();
  }
}

function runWaiting(): void {
  for (const action of waiting) {
    waiting.delete(action);
    action();
  }
}

/** Runs `action` once when the batch ends, or now if there is none. */
export function afterBatch(action: () => void): void {
  if (depth > 0) waiting.add(action);
  else action();
}
