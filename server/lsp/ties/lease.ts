import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import type { OpenParams } from '../../../shared/core-requests';
import { TieError } from '../../base/errors';
import { Emitter } from '../../base/events';
import { done, type Work } from '../../base/work';
import { create } from '../../core/create';
import type { Lease } from '../../core/lease';
import { editorDefaultsOf } from '../../core/registry';
import type { TieClass } from '../../core/tied';
import { needsTrust } from '../../definitions/bounds';
import { registry } from '../../definitions/classes';
import { checkReadable, classFor } from '../../definitions/open-data';
import { SelectionLease } from '../../definitions/selection-lease';
import { ViewLease } from '../../definitions/view-lease';
import { isDefinitionsFile, type Workspace } from '../../definitions/workspace';
import { Csv } from '../../formats/csv/csv';
import { hasCachedIndex } from '../../mail/summary/index-cache';
import { prepareToScan } from '../../storage/read/parallel-scan';
import { pathOf } from '../uris';

function isNewCsv(path: string): boolean {
  return Csv.about.opens(path) && !/\.gz$/i.test(path) && !existsSync(path) && existsSync(dirname(path));
}

/** A tie of the client's own, on a data file or of a class that needs none. */
function directLease(
  { uri, class: name, trait, options, create: mayBeNew }: OpenParams,
  trusted: boolean,
): Lease {
  const path = uri === undefined ? undefined : pathOf(uri);
  if (path !== undefined && name === undefined && isDefinitionsFile(path))
    throw new TieError(`${path} holds definitions. Give the "name" of the tie to open.`);
  const isNew = mayBeNew && !trait && path !== undefined && isNewCsv(path);
  if (path !== undefined && !isNew && !hasCachedIndex(path)) prepareToScan(path);
  if (path !== undefined && !isNew && name !== undefined) checkReadable(path);
  const classOf = (file: string): TieClass => (isNew ? Csv : classFor(file, trait));
  const detected = path === undefined || name !== undefined ? undefined : classOf(path);
  const Class = name === undefined ? detected : registry.named(name);
  if (!Class) throw new TieError('To open a tie, give the "uri" of a file, or a "class".');
  if (Class.about.needsTrust && !trusted) throw needsTrust(Class.about.name);
  const tie = create(Class, {
    ...editorDefaultsOf(Class.about, name),
    ...options,
    ...(path && { file: path }),
  });
  return { tie, locked: undefined, outdated: undefined, replaced: new Emitter(), release: () => tie.close() };
}

function* viewLease(
  { class: name = '', options, sources = {} }: OpenParams,
  workspace: Workspace,
): Work<Lease> {
  const Class = registry.named(name);
  const { trusted } = workspace.trust;
  if (Class.about.needsTrust && !trusted) throw needsTrust(Class.about.name);
  const taken: Lease[] = [];
  const leases: Record<string, Lease | Lease[]> = {};
  try {
    for (const [option, given] of Object.entries(sources)) {
      const first = taken.length;
      for (const source of [given].flat()) taken.push(yield* leaseFor(source, workspace));
      leases[option] = Array.isArray(given) ? taken.slice(first) : taken[first];
    }
    for (const { tie } of taken) yield* tie.table.loadColumns();
  } catch (error) {
    for (const lease of taken) lease.release();
    throw error;
  }
  return new ViewLease(Class, { ...editorDefaultsOf(Class.about, name), ...options }, leases);
}

function wholeLease(params: OpenParams, workspace: Workspace): Work<Lease> {
  const { uri, name } = params;
  if (params.sources) return viewLease(params, workspace);
  if (uri && typeof name === 'string') return workspace.file(pathOf(uri)).lease(name);
  return done(directLease(params, workspace.trust.trusted));
}

/** Finds or makes the tie that `ties/open` names. */
export function* leaseFor(params: OpenParams, workspace: Workspace): Work<Lease> {
  const lease = yield* wholeLease(params, workspace);
  return params.select ? new SelectionLease(lease, params.select) : lease;
}
