import { basename, resolve } from 'node:path';
import { Emitter } from '../base/events';
import type { Trust } from './bounds';
import { DefinitionsFile } from './definitions-file';

export function isDefinitionsFile(path: string): boolean {
  return /(^|\.)ties\.jsonc$/i.test(basename(path));
}

/** The definitions files that have been asked for. They stay loaded, so that Values and Couplers last. */
export class Workspace {
  readonly changed = new Emitter<DefinitionsFile>();
  readonly trust: Trust = { trusted: false, roots: [] };
  private readonly files = new Map<string, DefinitionsFile>();

  file(given: string): DefinitionsFile {
    const path = resolve(given);
    const known = this.files.get(path);
    if (known) return known;
    const file = new DefinitionsFile(path, this.trust);
    this.files.set(path, file);
    file.reload();
    file.changed.on(() => this.changed.emit(file));
    return file;
  }

  setTrust(trust: Partial<Trust>): void {
    Object.assign(this.trust, trust);
    for (const file of this.files.values()) {
      file.reload(true);
      // What a lease allows may have changed, though its tie has not.
      for (const { replaced } of file.leases) replaced.emit();
    }
  }

  close(): void {
    for (const file of this.files.values()) file.close();
  }
}
