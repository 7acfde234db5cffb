import fs from 'node:fs';
import { createRequire } from 'node:module';
import { setTimeout } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { fileError, messageOf, TieError } from '../base/errors';
import { classIn, type OwnClass } from '../core/own-class';
import { quietly } from '../storage/disk';

/** A module that awaits something for ever must not keep its tie's users waiting for ever. */
const LOAD_SECONDS = 10;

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

async function importClass(path: string, stamp: string): Promise<OwnClass> {
  const real = fs.realpathSync(path);
  delete createRequire(real).cache[real];
  const late = async (): Promise<never> => {
    await setTimeout(LOAD_SECONDS * 1000, undefined, { ref: false });
    throw new Error(`it took more than ${LOAD_SECONDS} seconds`);
  };
  try {
    return classIn(await Promise.race([import(`${pathToFileURL(real).href}?${stamp}`), late()]), path);
  } catch (error) {
    throw error instanceof TieError
      ? error
      : new TieError(`Cannot load ${path}: ${messageOf(error)}`, { cause: error });
  }
}

/** Users' own classes. A module is loaded again when its file changes; what it imports is not. */
export class Modules {
  private readonly known = new Map<string, Module>();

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
    const module: Module = {
      stamp,
      loaded: importClass(path, stamp)
        .then(
          (Class) => void (module.Class = Class),
          (error) => void (module.failure = fileError('load', path, error)),
        )
        .then(this.settled),
    };
    this.known.set(path, module);
  }
}
