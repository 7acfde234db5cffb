import { fileURLToPath } from 'node:url';
import type { OpenParams } from '../../../shared/core-requests';
import { TieError } from '../../base/errors';
import { Emitter } from '../../base/events';
import { done, type Work } from '../../base/work';
import { registry } from '../../classes';
import { classFor } from '../../classes/open-data';
import { create } from '../../core/create';
import type { Lease } from '../../core/lease';
import { editorDefaultsOf } from '../../core/registry';
import { needsTrust } from '../../definitions/bounds';
import { isDefinitionsFile, type Workspace } from '../../definitions/workspace';

export function pathOf(uri: string): string {
  try {
    return fileURLToPath(uri);
  } catch (error) {
    throw new TieError(`Cannot open ${uri}: it is not the URI of a file on a disk.`, { cause: error });
  }
}

/** A tie of the client's own, on a data file or of a class that needs none. */
function directLease({ uri, class: name, options }: OpenParams, trusted: boolean): Lease {
  const path = uri === undefined ? undefined : pathOf(uri);
  if (path !== undefined && name === undefined && isDefinitionsFile(path))
    throw new TieError(`${path} holds definitions. Give the "name" of the tie to open.`);
  const detected = path === undefined ? undefined : classFor(path);
  const Class = name === undefined ? detected : registry.named(name);
  if (!Class) throw new TieError('To open a tie, give the "uri" of a file, or a "class".');
  if (Class.about.needsTrust && !trusted) throw needsTrust(Class.about.name);
  const tie = create(Class, {
    ...editorDefaultsOf(Class.about, name),
    ...options,
    ...(path && { file: path }),
  });
  return { tie, replaced: new Emitter(), release: () => tie.close() };
}

/** Finds or makes the tie that `ties/open` names. */
export function leaseFor(params: OpenParams, workspace: Workspace): Work<Lease> {
  const { uri, name } = params;
  if (uri && typeof name === 'string') return workspace.file(pathOf(uri)).lease(name);
  return done(directLease(params, workspace.trust.trusted));
}
