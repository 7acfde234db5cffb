/** Standard output, and the line on standard error that shows progress. */
import { once } from 'node:events';
import { waitFor, type Work } from '../base/work';

/** Work that ends sooner than this shows no progress. */
const QUIET_MS = 500;
const REDRAW_MS = 100;

let nextDraw = performance.now() + QUIET_MS;
let isDrawn = false;

export function showProgress(fraction: number): void {
  if (!process.stderr.isTTY || performance.now() < nextDraw) return;
  nextDraw = performance.now() + REDRAW_MS;
  isDrawn = true;
  process.stderr.write(`\r${Math.floor(fraction * 100)}%\x1b[K`);
}

export function clearProgress(): void {
  if (isDrawn) process.stderr.write('\r\x1b[K');
  isDrawn = false;
}

/** A file may hold escape sequences, which a terminal would obey. */
export function sanitizeForTerminal(text: string): string {
  return text.replace(/(?![\t\n])\p{Cc}/gu, (control) => (control === '\r' ? '' : '\ufffd'));
}

/** Writes to standard output, and waits while its reader is behind. */
export function* print(data: string | Uint8Array): Work {
  const { stdout } = process;
  if (data.length === 0) return;
  if (stdout.isTTY) {
    clearProgress();
    nextDraw = performance.now() + QUIET_MS;
  }
  if (stdout.write(stdout.isTTY ? sanitizeForTerminal(data.toString()) : data)) return;
  yield* waitFor(
    () => {},
    () => once(stdout, 'drain'),
  );
}

export function warn(message: string): void {
  clearProgress();
  process.stderr.write(`ties: ${sanitizeForTerminal(message)}\n`);
}
