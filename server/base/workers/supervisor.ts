/**
 * Workers are started by a small thread of their own. The library blocks while it waits for a worker, and Node
 * tells of a worker's end only through the event loop, so without it a worker that died would be awaited for ever.
 */
import { type MessagePort, Worker } from 'node:worker_threads';
import { builtFile } from '../bundle';
import { SLOTS } from './channel';

/** The values of the slot `ended`. */
export const ENDED = { exited: 1, outOfMemory: 2 } as const;

/** What a worker finds in `workerData`. */
export interface WorkerStart {
  port: MessagePort;
  shared: Int32Array;
  /** The tasks run in a process of their own, in which their objects may take so much memory. */
  processMb?: number;
  isBackground?: boolean;
}

/** A worker's output goes to standard error, as standard output may carry the protocol. */
const SOURCE = `
  const { writeSync } = require('node:fs');
  const { parentPort, Worker } = require('node:worker_threads');
  const workers = new Map();
  parentPort.on('message', ({ id, path, start, resourceLimits }) => {
    if (!start) return workers.get(id)?.terminate();
    const end = (cause) => Atomics.compareExchange(start.shared, ${SLOTS.ended}, 0, cause);
    try {
      const options = { workerData: start, transferList: [start.port], resourceLimits, stdout: true, stderr: true };
      const worker = new Worker(path, options);
      workers.set(id, worker);
      for (const output of [worker.stdout, worker.stderr]) output.on('data', (text) => writeSync(2, text));
      worker.on('error', ({ code }) => end(code === 'ERR_WORKER_OUT_OF_MEMORY' ? ${ENDED.outOfMemory} : ${ENDED.exited}));
      worker.on('exit', () => {
        workers.delete(id);
        end(${ENDED.exited});
      });
    } catch {
      end(${ENDED.exited});
    }
  });
  process.on('uncaughtException', () => {});
`;

/** Left to itself, each worker would take 48 MB for objects that are no longer used. */
const YOUNG_MB = 6;

/** The workers' bundle, which serves as a process too. */
export function workerFile(): string | undefined {
  return builtFile('worker/main.mjs');
}

export function canStartWorkers(): boolean {
  return workerFile() !== undefined;
}

let supervisor: Worker | undefined;
let running = 0;
let lastId = 0;

/** Starts a worker, and gives the function that stops it. That is to be called once. */
export function startWorker(start: WorkerStart, memoryMb?: number): () => void {
  if (!supervisor) {
    supervisor = new Worker(SOURCE, { eval: true, execArgv: [] });
    supervisor.unref();
  }
  const id = ++lastId;
  const path = workerFile();
  const resourceLimits = {
    maxYoungGenerationSizeMb: YOUNG_MB,
    ...(memoryMb && { maxOldGenerationSizeMb: memoryMb }),
  };
  supervisor.postMessage({ id, path, start, resourceLimits }, [start.port]);
  running++;
  return () => {
    supervisor?.postMessage({ id });
    if (--running > 0) return;
    void supervisor?.terminate();
    supervisor = undefined;
  };
}
