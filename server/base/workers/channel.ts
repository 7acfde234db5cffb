import { type MessagePort, receiveMessageOnPort, type TransferListItem } from 'node:worker_threads';
import { codeOf, messageOf, TieError } from '../errors';
import { waitFor, type Work } from '../work';

/** The places in a channel's shared memory: a count of the messages to each side, and the worker's state. */
export const SLOTS = { toServer: 0, toWorker: 1, ended: 2, progress: 3, count: 4 } as const;
export const PROGRESS_STEPS = 1 << 20;

/** A wait ends after this long, so that progress, cancelling and a worker's end are noticed. */
const TICK_MS = 50;

interface Failure {
  message: string;
  code?: string;
  isForUser: boolean;
}

type Message =
  | { kind: 'request'; id?: number; method: string; input: unknown }
  | { kind: 'reply'; id: number; output?: unknown; failure?: Failure };

/** A request that has been sent. */
export interface Call {
  reply?: { output?: unknown; failure?: Failure };
  onReply?(): void;
}

const moved = new WeakMap<object, TransferListItem[]>();

/** Marks buffers inside an input or a result that are to move to the other thread instead of being copied. */
export function withTransferList<T extends object>(value: T, buffers: ArrayBuffer[]): T {
  moved.set(value, buffers);
  return value;
}

/** One end of the calls between two threads. Either end may call the other, and serves calls while it waits. */
export class Channel {
  private readonly calls = new Map<number, Call>();
  private readonly sleepers = new Set<() => void>();
  private lastId = 0;

  constructor(
    private readonly port: MessagePort,
    private readonly shared: Int32Array,
    private readonly side: 'toServer' | 'toWorker',
    private readonly serve: (method: string, input: unknown) => unknown,
  ) {
    port.on('message', (message: Message) => this.handle(message));
  }

  request(method: string, input: unknown): Call {
    const call: Call = {};
    const id = ++this.lastId;
    this.send({ kind: 'request', id, method, input }, input);
    this.calls.set(id, call);
    return call;
  }

  /** Sends a request that gets no reply. */
  notify(method: string, input: unknown): void {
    this.send({ kind: 'request', method, input }, input);
  }

  /** Waits for a reply. `check` is called now and then, and ends the wait by throwing. */
  *result(call: Call, check: () => void = () => {}): Work<unknown> {
    for (;;) {
      const seen = Atomics.load(this.shared, SLOTS[this.side]);
      while (!call.reply && this.receive());
      if (call.reply) break;
      check();
      yield* waitFor(
        () => Atomics.wait(this.shared, SLOTS[this.side], seen, TICK_MS),
        () => this.sleep(call),
      );
      yield Atomics.load(this.shared, SLOTS.progress) / PROGRESS_STEPS;
    }
    const { output, failure } = call.reply;
    if (!failure) return output;
    const { message, code, isForUser } = failure;
    throw isForUser ? new TieError(message, { code }) : Object.assign(new Error(message), { code });
  }

  private sleep(call: Call): Promise<void> {
    if (call.reply) return Promise.resolve();
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        this.sleepers.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, TICK_MS);
      this.sleepers.add(wake);
    });
  }

  private receive(): boolean {
    const received = receiveMessageOnPort(this.port);
    if (received) this.handle(received.message as Message);
    return received !== undefined;
  }

  private handle(message: Message): void {
    if (message.kind === 'request') return this.answer(message.id, message.method, message.input);
    const call = this.calls.get(message.id);
    this.calls.delete(message.id);
    if (call) call.reply = message;
    call?.onReply?.();
    for (const wake of this.sleepers) wake();
  }

  private answer(id: number | undefined, method: string, input: unknown): void {
    const fail = (error: unknown): void => {
      const isForUser = error instanceof Error && error.name === 'TieError';
      const failure = { message: messageOf(error), code: codeOf(error), isForUser };
      if (id !== undefined) this.send({ kind: 'reply', id, failure });
    };
    const reply = (output: unknown): void => {
      if (id !== undefined) this.send({ kind: 'reply', id, output }, output);
    };
    try {
      const output = this.serve(method, input);
      if (output instanceof Promise) output.then(reply).catch(fail);
      else reply(output);
    } catch (error) {
      fail(error);
    }
  }

  private send(message: Message, content?: unknown): void {
    const other = this.side === 'toServer' ? SLOTS.toWorker : SLOTS.toServer;
    this.port.postMessage(message, moved.get(content as object));
    Atomics.add(this.shared, other, 1);
    Atomics.notify(this.shared, other);
  }
}
