import type { Node } from 'jsonc-parser';
import type { TextEdit } from 'vscode-languageserver/node';
import { TieError } from '../../../base/errors';
import type { TieGraph } from '../../../definitions/graph';
import { referencesOf } from '../../../definitions/resolve';
import { rangeOf, touches } from '../features';
import type { Draft } from './draft';

/** A place where a tie's name is written. */
export interface Mention {
  name: string;
  node: Node;
  declares: boolean;
}

function mentionsIn(graph: TieGraph): Mention[] {
  return graph.all.flatMap((recipe) => [
    { name: recipe.definition.name, node: recipe.definition.key, declares: true },
    ...referencesOf(recipe).map(({ name, node }) => ({ name, node, declares: false })),
  ]);
}

export function mentionAt(graph: TieGraph, offset: number): Mention | undefined {
  return mentionsIn(graph).find(({ node }) => touches(node, offset));
}

/** Every mention of the name that is at `offset`. */
export function mentionsLike(graph: TieGraph, offset: number): Mention[] {
  const wanted = mentionAt(graph, offset)?.name;
  return mentionsIn(graph).filter(({ name }) => name === wanted);
}

export function rename({ graph, document }: Draft, offset: number, name: string): TextEdit[] | undefined {
  const mentions = mentionsLike(graph, offset);
  if (mentions.length === 0) return undefined;
  if (!name.trim()) throw new TieError('A tie needs a name.');
  if (name !== mentions[0].name && graph.recipe(name))
    throw new TieError(`There is a tie "${name}" already.`);
  return mentions.map(({ node }) => ({ range: rangeOf(document, node), newText: JSON.stringify(name) }));
}
