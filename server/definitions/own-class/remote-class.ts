import { z } from 'zod';
import { codeOf, TieError } from '../../base/errors';
import { Emitter } from '../../base/events';
import { finish, perform, type Work } from '../../base/work';
import { task } from '../../base/workers/task';
import { Thread } from '../../base/workers/thread';
import type { OwnClass } from '../../core/own-class';
import { type About, tiedBehind } from '../../core/tied';
import {
  type ClassDescription,
  type HostRequest,
  type InstanceDescription,
  type SourceRequest,
  toData,
} from './messages';
import { answerSource } from './sources';

const HOST = task<typeof import('./host').answer>('own-class');

/** The server waits while a method runs, so one that takes longer is taken to be in an endless loop. */
const CALL_SECONDS = 5;
/** Waiting for a module holds nothing else up. */
const LOAD_SECONDS = 10;
/** A busy machine may take long to start a process, which is no fault of the module. */
const START_SECONDS = 120;
const MEMORY_MB = 1024;

/** What users' classes throw in timers and promises of their own. */
export const backgroundErrors = new Emitter<string>();

interface Instance {
  /** The object that the server's tie calls. It is given `changed` when it is adopted. */
  stub: { changed?(): void };
  sources: Record<string, unknown>;
}

/** A user's module in a process of its own, where a loop or a crash costs nothing but the module's ties. */
export class RemoteModule {
  private readonly thread = new Thread({
    memoryMb: MEMORY_MB,
    ownProcess: true,
    serve: (method, input) => this.serve(method, input),
  });
  private readonly instances = new Map<number, Instance>();
  private lastId = 0;
  private isRetired = false;
  /** The instances that said so during the call that is running. Listeners may call them, so they wait for its end. */
  private changedInCall?: Set<number>;

  constructor(private readonly path: string) {}

  async load(): Promise<OwnClass> {
    await perform(this.ask({ action: 'start' }, START_SECONDS));
    const { about, schema } = (await perform(
      this.ask({ action: 'load', path: this.path }, LOAD_SECONDS),
    )) as ClassDescription;
    const create = (options: Record<string, unknown>): object => this.create(options);
    const options = schema && (z.fromJSONSchema(schema) as z.ZodObject);
    return class {
      static readonly about = { ...about, ...(options && { options }) } as Partial<About>;

      constructor(given: Record<string, unknown>) {
        return create(given);
      }
    };
  }

  /** Stops the worker once the last of its ties has been closed. */
  retire(): void {
    this.isRetired = true;
    if (this.instances.size === 0) this.thread.stop();
  }

  private create(given: Record<string, unknown>): object {
    const id = ++this.lastId;
    const entries = Object.entries(given);
    const sources = Object.fromEntries(entries.filter(([, value]) => tiedBehind(value)));
    const options = Object.fromEntries(entries.filter(([, value]) => !tiedBehind(value)));
    const stub = {};
    this.instances.set(id, { stub, sources });
    try {
      const { methods, ...marks } = this.call({
        action: 'create',
        id,
        options,
        ties: Object.keys(sources),
      }) as InstanceDescription;
      for (const method of methods) {
        Reflect.set(stub, method, (...values: unknown[]) =>
          this.call({ action: 'call', id, method, given: toData(values) as unknown[] }),
        );
      }
      return Object.assign(stub, marks, { close: () => this.close(id, methods.includes('close')) });
    } catch (error) {
      this.instances.delete(id);
      throw error;
    }
  }

  private close(id: number, hasClose: boolean): void {
    try {
      if (this.thread.failure) return;
      if (hasClose) this.call({ action: 'call', id, method: 'close', given: [] });
      this.call({ action: 'forget', id });
    } finally {
      this.instances.delete(id);
      if (this.isRetired) this.retire();
    }
  }

  private call(request: HostRequest): unknown {
    const outer = this.changedInCall;
    const changed = outer ?? new Set();
    this.changedInCall = changed;
    try {
      return finish(this.ask(request, CALL_SECONDS));
    } finally {
      this.changedInCall = outer;
      for (const id of outer ? [] : changed) this.instances.get(id)?.stub.changed?.();
    }
  }

  private *ask(request: HostRequest, seconds: number): Work<unknown> {
    try {
      return yield* this.thread.run(HOST, request, { seconds });
    } catch (error) {
      if (codeOf(error) !== 'worker') throw error;
      const message = `${this.path} has been stopped: ${this.thread.failure}. It starts again when it is saved.`;
      throw new TieError(message, { code: 'worker' });
    }
  }

  private serve(method: string, input: unknown): unknown {
    if (method === 'source') {
      const request = input as SourceRequest;
      return answerSource(this.instances.get(request.path[0])?.sources ?? {}, request);
    }
    if (method === 'error') backgroundErrors.emit(String(input));
    else if (this.changedInCall) this.changedInCall.add(Number(input));
    else this.instances.get(Number(input))?.stub.changed?.();
    return undefined;
  }
}
