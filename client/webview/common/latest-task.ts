/** Work of which only the latest matters, such as what follows typing or the cursor. */
export class LatestTask {
  private control?: AbortController;
  private key?: string;

  constructor(private readonly delay: number) {}

  /** Starts `work` after a pause, unless the last was for the same `key`. True if it will. */
  run(key: unknown, work: (signal: AbortSignal) => unknown): boolean {
    if (JSON.stringify(key) === this.key) return false;
    this.cancel();
    this.key = JSON.stringify(key);
    this.control = new AbortController();
    const { signal } = this.control;
    setTimeout(() => signal.aborted || work(signal), this.delay);
    return true;
  }

  cancel(): void {
    this.control?.abort();
    this.key = undefined;
  }
}
