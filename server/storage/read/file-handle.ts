import fs from 'node:fs';
import { TieError } from '../../base/errors';
import { quietly } from '../disk';

/** Windows lets no program replace a file that is open, so there a file is open only while it is being used. */
const LETS_GO = process.platform === 'win32';

/** After this many uses in quick succession, the file stays open until there is a pause. */
const BURST = 64;
const PAUSE_MS = 100;

/** Closing a large file that has been replaced frees its blocks, which takes half a second a gigabyte. */
const SLOW_TO_CLOSE = 64 << 20;

/** Without O_NONBLOCK, opening a named pipe would wait for a writer for ever. */
const READING = fs.constants.O_RDONLY | (fs.constants.O_NONBLOCK ?? 0);

/** A directory may hold thousands of mailboxes. Past this many, the file that was opened first is closed until it is used. */
const MAX_OPEN = 100;
const openForReading = new Set<FileHandle>();

/** A file that is opened when it is used. It may be another file at each use, which the user must check. */
export class FileHandle {
  private fd?: number;
  private closed = false;
  private pinned = false;
  private users = 0;
  private quickUses = 0;
  private lastUse = -Infinity;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly path: string,
    private readonly flags: fs.OpenMode = READING,
    /** Is called when the file is closed to make room for others. */
    private readonly displaced?: () => void,
  ) {}

  get isClosed(): boolean {
    return this.closed;
  }

  get isPinned(): boolean {
    return this.pinned;
  }

  use<T>(action: (fd: number) => T): T {
    if (this.closed) throw new TieError(`${this.path} is no longer open.`, { code: 'stale' });
    if (this.fd === undefined) {
      this.fd = fs.openSync(this.path, this.flags);
      if (this.flags === READING) this.makeRoom();
    }
    this.users++;
    try {
      return action(this.fd);
    } finally {
      this.users--;
      if (LETS_GO && this.users === 0) this.letGoSoon();
    }
  }

  private makeRoom(): void {
    openForReading.delete(this);
    for (const other of openForReading) {
      if (openForReading.size < MAX_OPEN) break;
      if (other.pinned || other.users > 0) continue;
      openForReading.delete(other);
      other.letGo();
      other.displaced?.();
    }
    openForReading.add(this);
  }

  private letGoSoon(): void {
    const now = performance.now();
    this.quickUses = now - this.lastUse < PAUSE_MS ? this.quickUses + 1 : 0;
    this.lastUse = now;
    if (this.pinned) return;
    if (this.quickUses < BURST) this.letGo();
    else if (this.timer) this.timer.refresh();
    else this.timer = setTimeout(() => this.letGo(), PAUSE_MS).unref();
  }

  /** While it is pinned, the file stays open on Windows too, so that no program can take it away. */
  pin(pinned: boolean): void {
    this.pinned = pinned;
    if (!LETS_GO) return;
    this.letGo();
    if (pinned) this.fd = quietly(() => fs.openSync(this.path, this.flags));
  }

  /** Closes the file until the next use, which opens whatever is at the path then. */
  letGo(): void {
    const { fd } = this;
    clearTimeout(this.timer);
    this.fd = undefined;
    this.timer = undefined;
    if (fd === undefined) return;
    const mayBeReplaced = !LETS_GO && this.flags === READING;
    const isLarge = mayBeReplaced && (quietly(() => fs.fstatSync(fd).size) ?? 0) > SLOW_TO_CLOSE;
    if (isLarge) fs.close(fd, () => {});
    else quietly(() => fs.closeSync(fd));
  }

  close(): void {
    this.closed = true;
    openForReading.delete(this);
    this.letGo();
  }
}
