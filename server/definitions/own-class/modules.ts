import fs from 'node:fs';
import { fileError, type TieError } from '../../base/errors';
import type { OwnClass } from '../../core/own-class';
import { quietly } from '../../storage/disk';
import { RemoteModule } from './remote-class';

export interface Module {
  /** Tells one state of the file from another. */
  stamp: string;
  /** Both are missing while it loads. */
  Class?: OwnClass;
  failure?: TieError;
  /** It never rejects. */
  loaded: Promise<void>;
}

function stampOf(path: string): string {
  const stats = quietly(() => fs.statSync(path));
  return stats ? `${stats.mtimeMs}-${stats.size}` : 'missing';
}

/** Users' own classes. A module is loaded again when its file changes. */
export class Modules {
  private readonly known = new Map<string, Module>();
  private readonly running = new Map<string, RemoteModule>();

  /** `settled` is called whenever a load ends. */
  constructor(private readonly settled: () => void) {}

  /** Undefined unless `load` was called for the file as it is now. */
  get(path: string): Module | undefined {
    const module = this.known.get(path);
    return module?.stamp === stampOf(path) ? module : undefined;
  }

  load(path: string): void {
    if (this.get(path)) return;
    const stamp = stampOf(path);
    const remote = new RemoteModule(path);
    this.running.get(path)?.retire();
    this.running.set(path, remote);
    const module: Module = {
      stamp,
      loaded: remote
        .load()
        .then(
          (Class) => {
            module.Class = Class;
          },
          (error) => {
            module.failure = fileError('load', path, error);
          },
        )
        .then(this.settled),
    };
    this.known.set(path, module);
  }

  close(): void {
    for (const remote of this.running.values()) remote.retire();
  }
}
