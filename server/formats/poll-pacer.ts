/** Only a loop asks this often within a window of this length. */
const BURST_CALLS = 500;
const WINDOW_MS = 20;
/** Calls that are this close together leave a program no time to write the file in between. */
const CLOSE_MS = 0.02;
/** Even then, the file is looked at this often. */
const INTERVAL_MS = 1;

/** Asking the system about a file takes as long as reading a row, so a tight loop does not ask for every row. */
export class PollPacer {
  private windowStart = -Infinity;
  private calls = 0;
  private inBurst = false;
  private lastCall = -Infinity;
  private lastPoll = -Infinity;

  constructor(private readonly poll: () => void) {}

  pollIfDue(): void {
    const now = performance.now();
    if (now - this.windowStart > WINDOW_MS) {
      this.inBurst = this.calls > BURST_CALLS && now - this.windowStart < 2 * WINDOW_MS;
      this.windowStart = now;
      this.calls = 0;
    }
    const isTight = (++this.calls > BURST_CALLS || this.inBurst) && now - this.lastCall < CLOSE_MS;
    this.lastCall = now;
    if (isTight && now - this.lastPoll < INTERVAL_MS) return;
    this.poll();
    this.lastPoll = performance.now();
    this.lastCall = this.lastPoll;
    // The time that the system takes does not count, or where it is slow no loop would ever seem tight.
    this.windowStart += this.lastPoll - now;
  }
}
