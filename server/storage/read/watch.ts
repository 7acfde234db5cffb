import fs from 'node:fs';
import { basename, dirname } from 'node:path';
import { quietly } from '../disk';

/** Lets a burst of writes end before the file is looked at. */
const SETTLE_MS = 60;

/**
 * Calls `notice` when the file may have changed, and gives the function that stops that. The folder is
 * watched because a rename replaces the file; the file, because a hard link elsewhere may be written to.
 * Where the system cannot watch, changes are still found at the next read.
 */
export function watchFile(path: string, notice: () => void): () => void {
  let timer: NodeJS.Timeout | undefined;
  const stir = (): void => {
    timer ??= setTimeout(() => {
      timer = undefined;
      notice();
    }, SETTLE_MS).unref();
  };
  const watch = (target: string, listener: fs.WatchListener<string>): fs.FSWatcher | undefined =>
    quietly(() => fs.watch(target, { persistent: false }, listener).on('error', stir));
  const watchers = [
    watch(dirname(path), (_, name) => (!name || name === basename(path)) && stir()),
    (quietly(() => fs.statSync(path).nlink) ?? 1) > 1 ? watch(path, stir) : undefined,
  ];
  return () => {
    clearTimeout(timer);
    for (const watcher of watchers) watcher?.close();
  };
}

/** Watches on several files, with one listener. */
export class Watches {
  private readonly stops = new Map<string, () => void>();

  constructor(private readonly notice: () => void) {}

  add(paths: Iterable<string>): void {
    for (const path of paths) if (!this.stops.has(path)) this.stops.set(path, watchFile(path, this.notice));
  }

  clear(): void {
    for (const stop of this.stops.values()) stop();
    this.stops.clear();
  }
}
