import { type Context, createContext, Script } from 'node:vm';

let emptyRun: { script: Script; context: Context } | undefined;

/**
 * JavaScript keeps the target of every WeakRef alive until the program next returns to the event loop, so a loop
 * over ten million rows would keep them all. The engine also lets go of them when the microtasks of any context
 * have run, and this runs an empty script in a context of our own to that end. None of the program's code runs.
 */
export function releaseWeakTargets(): void {
  emptyRun ??= { script: new Script(''), context: createContext({}, { microtaskMode: 'afterEvaluate' }) };
  emptyRun.script.runInContext(emptyRun.context);
}
