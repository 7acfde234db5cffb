import { findNodeAtOffset, getNodePath, type Node } from 'jsonc-parser';
import type { Hover } from 'vscode-languageserver/node';
import type { Work } from '../../../base/work';
import { findColumn } from '../../../core/columns';
import type { OptionReference } from '../../../definitions/class-reference';
import { classSpan, type ResolvedDefinition, referencesOf } from '../../../definitions/resolve';
import { hoverOf, literal, touches } from '../features';
import type { Draft } from './draft';
import { keysAt } from './keys';
import { mentionAt } from './names';
import { previewOf } from './preview';

/** A hover that came later would come too late. It says that its count is partial. */
const PATIENCE_MS = 500;

export function describeOption({ type, required, default: usual }: OptionReference): string {
  return [type, required && 'required', usual !== undefined && `default ${JSON.stringify(usual)}`]
    .filter(Boolean)
    .join('; ');
}

function* tieHover({ graph, document }: Draft, name: string, node: Node): Work<Hover | undefined> {
  const recipe = graph.recipe(name);
  if (!recipe) return undefined;
  const { className = '', description = '' } = recipe.definition;
  const { made, cause = '' } = graph.outcome(name);
  const preview = made ? yield* previewOf(made.tie, performance.now() + PATIENCE_MS) : literal(cause, 1000);
  return hoverOf(
    document,
    node,
    `**${literal(name)}**: ${literal(className)}`,
    literal(description, 1000),
    preview,
  );
}

function* columnHover(
  { graph, document }: Draft,
  recipe: ResolvedDefinition,
  node: Node,
): Work<Hover | undefined> {
  const { of = 'from' } = recipe.places.find((place) => place.node === node) ?? {};
  const from = referencesOf(recipe).find(({ option }) => option === of);
  const tie = from && graph.outcome(from.name).made?.tie;
  const columns = graph.sourceOf(recipe, of)?.columns ?? [];
  const column = typeof node.value === 'number' ? node.value : findColumn(columns, String(node.value));
  if (!tie || !(column in columns)) return undefined;
  return hoverOf(document, node, yield* previewOf(tie, performance.now() + PATIENCE_MS, column));
}

export function* hover(draft: Draft, offset: number): Work<Hover | undefined> {
  const { graph, document } = draft;
  const mention = mentionAt(graph, offset);
  if (mention) return yield* tieHover(draft, mention.name, mention.node);
  const recipe = graph.all.find(({ definition }) => touches(definition.whole, offset));
  const node = recipe && findNodeAtOffset(recipe.definition.whole, offset, true);
  if (!recipe || !node) return undefined;
  const { about, Class, definition, places } = recipe;
  if (Class && node === classSpan(definition)) {
    const perl = about.perl && `In Perl: ${about.perl.join(', ')}`;
    return hoverOf(document, node, `**${literal(about.name)}**`, about.summary, perl);
  }
  const isKey = node.parent?.type === 'property' && node.parent.children?.[0] === node;
  const owner = isKey ? node.parent?.parent : undefined;
  if (
    places.some(
      ({ role, node: at }) => (role === 'column' && at === node) || (role === 'patterns' && at === owner),
    )
  )
    return yield* columnHover(draft, recipe, node);
  const option = owner && keysAt(graph, getNodePath(owner)).find(({ name }) => name === node.value);
  return (
    option &&
    hoverOf(document, node, `**${literal(option.name)}** (${describeOption(option)})`, option.description)
  );
}
