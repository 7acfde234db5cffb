import { finish, type Work } from '../../base/work';
import { quietly } from '../disk';
import type { FileBytes } from './file-bytes';

/** Up to this size, a file's checksum is completed at once. */
const SMALL = 8 << 20;
const SLICE_MS = 3;
const DELAY_MS = 200;
/** After a check, the next waits this many times as long as it took, so that a growing file costs little. */
const REST = 10;

/**
 * Reads a large file in idle moments: to complete its checksum, and to check it in full after it has grown.
 * It never keeps the process from ending.
 */
export class BackgroundCheck {
  private timer?: NodeJS.Timeout;
  private notBefore = 0;

  constructor(
    private readonly bytes: () => FileBytes,
    private readonly audited: () => void,
  ) {}

  /** Starts whatever the file needs, unless that is under way. */
  schedule(): void {
    const bytes = this.bytes();
    if (bytes.checksum === undefined && bytes.size <= SMALL) quietly(() => finish(bytes.completeChecksum()));
    if (this.timer || (bytes.checksum !== undefined && !bytes.needsAudit)) return;
    const delay = Math.max(DELAY_MS, this.notBefore - performance.now());
    this.timer = setTimeout(() => this.step(bytes, check(bytes), performance.now()), delay).unref();
  }

  private step(bytes: FileBytes, work: Work, started: number): void {
    const deadline = performance.now() + SLICE_MS;
    let done: boolean | undefined = false;
    while (done === false && performance.now() < deadline) done = quietly(() => work.next().done);
    if (done === false) {
      this.timer = setTimeout(() => this.step(bytes, work, started)).unref();
      return;
    }
    this.timer = undefined;
    this.notBefore = performance.now() + REST * (performance.now() - started);
    // A file that could not be read has changed, which its owner finds out by itself.
    if (done || bytes !== this.bytes()) this.audited();
  }

  stop(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }
}

function* check(bytes: FileBytes): Work {
  yield* bytes.completeChecksum();
  if (bytes.needsAudit) yield* bytes.audit();
}
