import { Emitter } from 'vscode-jsonrpc';
import type { RequestOptions } from '../../common/host';

export interface Task {
  label: string;
  fraction?: number;
  cancel?(): void;
}

/** Work that ends sooner would only make the progress bar flicker. */
const QUIET_MS = 250;

/** The page's long requests, for the footer to show and Escape to cancel. */
export class Tasks {
  private readonly slow = new Set<Task>();
  private readonly changed = new Emitter<void>();
  readonly onDidChange = this.changed.event;

  get current(): Task | undefined {
    return [...this.slow].at(-1);
  }

  async run<T>(
    label: string,
    work: (options: RequestOptions) => Promise<T>,
    outer?: AbortSignal,
  ): Promise<T> {
    const control = new AbortController();
    const task: Task = { label, cancel: () => control.abort() };
    const signal = outer ? AbortSignal.any([outer, control.signal]) : control.signal;
    const timer = setTimeout(() => {
      this.slow.add(task);
      this.changed.fire();
    }, QUIET_MS);
    const progress = (fraction: number): void => {
      task.fraction = fraction;
      this.changed.fire();
    };
    try {
      const result = await work({ signal, progress });
      outer?.throwIfAborted();
      return result;
    } finally {
      clearTimeout(timer);
      if (this.slow.delete(task)) this.changed.fire();
    }
  }
}
