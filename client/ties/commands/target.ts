import * as vscode from 'vscode';
import type { LiveTie } from '../live-tie';
import type { TreeNode } from '../tree/nodes';
import { choose } from './asking';
import type { Services } from './services';

/** What a command is given: a node of the tree, a definitions file's URI and a name, or else what a menu passes. */
export type Argument = TreeNode | { uri: string | vscode.Uri; name: string } | vscode.Uri | undefined;

/** The tie that a command is about: the given one, the active editor's, or one that the user picks among those that fit. */
export async function targetOf(
  { catalog, editors }: Services,
  argument: Argument,
  title: string,
  fits?: (tie: LiveTie) => boolean | Promise<boolean>,
): Promise<LiveTie> {
  if (argument && 'tie' in argument) return argument.tie;
  if (argument && 'name' in argument)
    return catalog.find(vscode.Uri.parse(argument.uri.toString()), argument.name);
  const { uri, name } = editors.active?.document.address ?? {};
  const active = uri && name !== undefined ? await catalog.find(uri, name) : undefined;
  if (active && ((await fits?.(active)) ?? true)) return active;
  await catalog.ready;
  const { ties, files } = catalog;
  const verdicts = await Promise.all(ties.map(async (tie) => (await fits?.(tie)) ?? true));
  const items = ties
    .filter((_, at) => verdicts[at])
    .map((tie) => ({
      label: tie.name,
      description: [
        tie.definition.class,
        ...(files.length > 1 ? [vscode.workspace.asRelativePath(tie.uri)] : []),
      ].join(' · '),
      value: tie,
    }));
  if (items.length === 0)
    throw new Error(`"${title}" applies to none of the workspace's ties. Run "Ties: New Tie" to define one.`);
  return choose(title, 'Choose a tie', items);
}
