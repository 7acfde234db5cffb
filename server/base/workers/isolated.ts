/**
 * Runs tasks in a process of their own. A worker's memory limit does not hold an array that grows without end: V8 then
 * ends the whole process. A worker starts that process and waits for it, so that the library can block meanwhile.
 */
import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { runInNewContext } from 'node:vm';
import { messageOf, TieError } from '../errors';
import { workerFile } from './supervisor';

export interface IsolatedCall {
  /** The name of a task that is not asynchronous. */
  name: string;
  input: unknown;
  seconds: number;
  memoryMb: number;
}

interface Reply {
  output?: unknown;
  failure?: { message: string; code?: string; isForUser: boolean };
}

let child: ChildProcess | undefined;

function startProcess(memoryMb: number): ChildProcess {
  return fork(workerFile()!, {
    execArgv: [`--max-old-space-size=${memoryMb}`],
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
}

/** A task for a worker. The process keeps its state between calls. Without a call, it is ended. */
export async function runIsolated(call: IsolatedCall | undefined): Promise<unknown> {
  if (!call) return endProcess();
  child ??= startProcess(call.memoryMb);
  const waiting = new AbortController();
  const { signal } = waiting;
  const answered = Promise.race([
    once(child, 'message', { signal }),
    once(child, 'exit', { signal }).then(() => []),
  ]);
  child.send(call);
  const [reply] = (await answered.finally(() => waiting.abort())) as [Reply?];
  if (!reply || reply.failure?.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') {
    await endProcess();
    throw new TieError('The task took too much time or memory.', { code: 'worker' });
  }
  if (!reply.failure) return reply.output;
  const { message, code, isForUser } = reply.failure;
  throw isForUser ? new TieError(message, { code }) : Object.assign(new Error(message), { code });
}

async function endProcess(): Promise<void> {
  const ending = child;
  child = undefined;
  if (ending?.kill('SIGKILL')) await once(ending, 'exit');
}

/** The other side. It keeps its own time, so that it never loops on after whoever started it has gone. */
export function serveAsProcess(loaders: Record<string, () => Promise<(input: never) => unknown>>): void {
  const answer = async ({ name, input, seconds }: IsolatedCall): Promise<Reply> => {
    try {
      const task = await loaders[name]();
      const run = (): unknown => task(input as never);
      return { output: runInNewContext('run()', { run }, { timeout: Math.ceil(seconds * 1000) }) };
    } catch (error) {
      // The error of a timeout comes from the other context, so it is no `Error` of ours.
      const { code } = Object(error) as { code?: string };
      return { failure: { message: messageOf(error), code, isForUser: error instanceof TieError } };
    }
  };
  process.on('message', (call: IsolatedCall) => {
    void answer(call).then((reply) => process.send?.(reply));
  });
}
