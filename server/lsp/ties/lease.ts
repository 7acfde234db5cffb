import { fileURLToPath } from 'node:url';
import type { OpenParams } from '../../../shared/core-requests';
import { TieError } from '../../base/errors';
import { Emitter } from '../../base/events';
import { registry } from '../../classes';
import { classFor } from '../../classes/open-data';
import { create } from '../../core/create';
import type { Lease } from '../../core/lease';
import { editorDefaultsOf } from '../../core/registry';

export function pathOf(uri: string): string {
  try {
    return fileURLToPath(uri);
  } catch (error) {
    throw new TieError(`Cannot open ${uri}: it is not the URI of a file on a disk.`, { cause: error });
  }
}

/** A tie of the client's own, on a data file or of a class that needs none. */
export function directLease({ uri, class: name, options }: OpenParams, trusted: boolean): Lease {
  const path = uri === undefined ? undefined : pathOf(uri);
  const detected = path === undefined ? undefined : classFor(path);
  const Class = name === undefined ? detected : registry.named(name);
  if (!Class) throw new TieError('To open a tie, give the "uri" of a file, or a "class".');
  if (Class.about.needsTrust && !trusted)
    throw new TieError(`${Class.about.name} needs a trusted workspace.`);
  const tie = create(Class, {
    ...editorDefaultsOf(Class.about, name),
    ...options,
    ...(path && { file: path }),
  });
  return { tie, replaced: new Emitter(), release: () => tie.close() };
}
