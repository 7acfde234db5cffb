import * as vscode from 'vscode';
import type { OpenParams } from '../../../shared/core-requests';
import { answered, freeName } from '../commands/asking';
import { PendingDefinitions, stemOf } from '../commands/pending-definitions';
import type { Services } from '../commands/services';
import { chooseDefinitions, pathIn } from '../definitions-file';
import type { LiveTie } from '../live-tie';

function leavesOf(open: OpenParams): OpenParams[] {
  const sources = Object.values(open.sources ?? {}).flat();
  return sources.length > 0 ? sources.flatMap(leavesOf) : [open];
}

function firstSourceOf({ from }: Record<string, unknown>): string {
  return String([from].flat()[0]);
}

/** Writes the definitions of a view, and of all that it comes from. `nameFor` names the view itself. */
export async function defineView(
  services: Services,
  view: OpenParams,
  nameFor: (taken: string[], from: string) => string | Promise<string>,
  more: Record<string, unknown> = {},
): Promise<LiveTie> {
  const { server, catalog } = services;
  const leaves = leavesOf(view);
  const homes = [...new Set(leaves.flatMap(({ uri = '', name }) => (name === undefined ? [] : uri)))];
  if (homes.length > 1)
    throw new Error('This view uses ties of several definitions files, so no one file can define it.');
  if (leaves.some(({ uri }) => uri?.includes('/compared-copies/')))
    throw new Error('This view uses a passing copy of a file, so it cannot be kept. Export it instead.');
  const uri = homes.length
    ? vscode.Uri.parse(homes[0])
    : await answered(chooseDefinitions(catalog, vscode.Uri.parse(leaves[0].uri ?? '')));
  const classes = await server.request('ties/classes', {});
  const selection = classes.find(({ traits }) => traits.includes('selection'))?.name;
  const additions = new PendingDefinitions(services, uri);

  const definitionOf = (open: OpenParams): Record<string, unknown> => {
    if (open.select)
      return { class: selection, from: define({ ...open, select: undefined }), ...open.select };
    const sources = Object.entries(open.sources ?? {}).map(
      ([option, given]) => [option, Array.isArray(given) ? given.map(define) : define(given)] as const,
    );
    const { files } = open.options ?? {};
    const glob = typeof files === 'string' && { files: pathIn(uri, vscode.Uri.file(files)) };
    return { class: open.class, ...Object.fromEntries(sources), ...open.options, ...glob };
  };
  const define = (open: OpenParams): string => {
    if (open.select ?? open.sources) {
      const definition = definitionOf(open);
      const stem =
        open.uri && definition.files
          ? stemOf(vscode.Uri.parse(open.uri))
          : `${firstSourceOf(definition)}View`;
      return additions.add(freeName(stem, additions.taken), definition);
    }
    if (open.name !== undefined) return open.name;
    const file = vscode.Uri.parse(open.uri ?? '');
    const known = Object.keys(open.options ?? {}).length ? undefined : additions.tieOf(file);
    return (
      known?.name ??
      additions.addFile(file, open.class ?? '', open.options, freeName(stemOf(file), additions.taken))
    );
  };
  const definition = definitionOf(view);
  additions.add(await nameFor(additions.taken, firstSourceOf(definition)), {
    ...definition,
    ...more,
  });
  return additions.write();
}
