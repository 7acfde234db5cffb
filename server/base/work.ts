import { setTimeout } from 'node:timers/promises';
import { TieError } from './errors';

/** Something slow that the system does for us, in its blocking and its background form. */
export interface Wait {
  now(): void;
  later(): Promise<unknown>;
}

/**
 * Long work, written once for the library, which runs it to its end, and for the server, which
 * answers other requests in between. It yields every millisecond or so: nothing, or how far it is
 * from 0 to 1. Cancelling throws at a `yield`, so `finally` cleans up.
 */
export type Work<T = void> = Generator<number | undefined | Wait, T, void>;

/** How long work may run before the server looks at its other requests. A reply takes about five such turns. */
const SLICE_MS = 3;

export function* waitFor(now: () => void, later: () => Promise<unknown>): Work {
  yield { now, later };
}

export function pause(milliseconds: number): Work {
  return waitFor(
    () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds),
    () => setTimeout(milliseconds),
  );
}

/** Work that has nothing left to do. */
export function* done<T>(result: T): Work<T> {
  yield;
  return result;
}

/** Runs work to its end, blocking. */
export function finish<T>(work: Work<T>): T {
  for (let step = work.next(); ;) {
    if (step.done) return step.value;
    try {
      if (typeof step.value === 'object') step.value.now();
    } catch (error) {
      step = work.throw(error);
      continue;
    }
    step = work.next();
  }
}

export interface PerformOptions {
  cancelled?: () => boolean;
  progress?: (fraction: number) => void;
  /** Is called after the first slice, before any other work runs. The result is called when the work ends. */
  whileLong?: () => (() => void) | undefined;
}

/** Work that has had this many slices counts as long, and takes its turn after any that is shorter. */
const LONG = 16;
const waiting: { slices: number; wake: () => void }[] = [];

/** One slice runs in each turn of the event loop, so a request waits no longer however much work there is. */
function nextTurn(slices: number): Promise<void> {
  const wakeOne = (): void => {
    const short = waiting.findIndex((one) => one.slices < LONG);
    waiting.splice(Math.max(0, short), 1)[0].wake();
    if (waiting.length) setImmediate(wakeOne);
  };
  return new Promise((wake) => waiting.push({ slices, wake }) === 1 && setImmediate(wakeOne));
}

/** Runs work in slices, leaving the event loop free between them. The first slice runs at once. */
export async function perform<T>(work: Work<T>, supervision: PerformOptions = {}): Promise<T> {
  // It runs as far as its first wait before it gives the promise.
  const result = runInSlices(work, supervision);
  let release: (() => void) | undefined;
  try {
    release = supervision.whileLong?.();
    return await result;
  } finally {
    release?.();
  }
}

export interface Abortable {
  signal?: AbortSignal;
}

/** As `perform`, for a program. Once its signal is aborted, the work cleans up and the signal's reason is thrown. */
export async function performAbortably<T>(work: Work<T>, { signal }: Abortable): Promise<T> {
  signal?.throwIfAborted();
  try {
    return await perform(work, { cancelled: () => signal?.aborted === true });
  } catch (error) {
    signal?.throwIfAborted();
    throw error;
  }
}

async function runInSlices<T>(work: Work<T>, { cancelled, progress }: PerformOptions): Promise<T> {
  let deadline = performance.now() + SLICE_MS;
  let stopped = false;
  let slices = 0;
  for (let step = work.next(); ;) {
    if (step.done) return step.value;
    try {
      if (typeof step.value === 'object') await step.value.later();
      else if (performance.now() > deadline) {
        if (step.value !== undefined) progress?.(step.value);
        await nextTurn(++slices);
        deadline = performance.now() + SLICE_MS;
      }
      if (!stopped && cancelled?.()) {
        stopped = true; // Clean-up may yield too, and must run to its end.
        throw new TieError('Cancelled.', { code: 'cancelled' });
      }
    } catch (error) {
      step = work.throw(error);
      continue;
    }
    step = work.next();
  }
}

/** Reports the progress of `work` as the stretch from `from` to `to` of a larger whole. */
export function* scaleProgress<T>(work: Work<T>, from: number, to: number): Work<T> {
  for (let step = work.next(); ;) {
    if (step.done) return step.value;
    try {
      yield typeof step.value === 'number' ? from + step.value * (to - from) : step.value;
    } catch (error) {
      step = work.throw(error);
      continue;
    }
    step = work.next();
  }
}

/** Lets one piece of work at a time hold something; the others wait their turn. */
export class Mutex {
  private current?: Promise<void>;

  constructor(private readonly busy: () => Error) {}

  get taken(): boolean {
    return this.current !== undefined;
  }

  *idle(): Work {
    while (this.current) {
      const ended = this.current;
      // Blocking would stop the very work that is waited for.
      const refuse = (): never => {
        throw this.busy();
      };
      yield* waitFor(refuse, () => ended);
    }
  }

  *take<T>(work: Work<T>): Work<T> {
    yield* this.idle();
    let release = (): void => {};
    this.current = new Promise((resolve) => {
      release = resolve;
    });
    try {
      return yield* work;
    } finally {
      this.current = undefined;
      release();
    }
  }
}
