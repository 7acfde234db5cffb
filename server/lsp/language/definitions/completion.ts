import {
  createScanner,
  findNodeAtLocation,
  getLocation,
  parseTree,
  stripComments,
  type SyntaxKind,
} from 'jsonc-parser';
import type { CompletionItem } from 'vscode-languageserver/node';
import { propertiesOf, type Span } from '../../../definitions/document';
import { quietly } from '../../../storage/disk';
import { rangeOf, touches } from '../features';
import type { Draft } from './draft';
import { definitionSnippets, type SnippetPlace } from './snippets';
import { type Suggestion, suggestKeys, suggestValues } from './suggestions';

const END: SyntaxKind = 17;

/** The string or the bare word that is being typed; an empty span where there is none, and nothing in a comment. */
function typedAt(text: string, offset: number): Span | undefined {
  for (const scanner = createScanner(text); scanner.scan() !== END && scanner.getTokenOffset() < offset;) {
    const span = { offset: scanner.getTokenOffset(), length: scanner.getTokenLength() };
    if (!touches(span, offset)) continue;
    const token = text.slice(span.offset, span.offset + span.length);
    if (/^\/[/*]/.test(token)) return undefined;
    if (!/^["\w]/.test(token)) break;
    // A string that is not closed yet runs to the end of its line.
    if (token[0] === '"' && !/^"(?:[^"\\]|\\.)*"$/.test(token))
      return { ...span, length: offset - span.offset };
    return token[0] === '"' && offset === span.offset + span.length ? undefined : span;
  }
  return { offset, length: 0 };
}

const escaped = (text: string): string => JSON.stringify(text).slice(1, -1);

/** What a new definition needs around it at this place, or undefined if none can stand there. */
function aroundDefinition(text: string, span: Span): SnippetPlace['around'] | undefined {
  const before = stripComments(text.slice(0, span.offset)).trim();
  const after = stripComments(text.slice(span.offset + span.length)).trim();
  if (!before && !after) return ['{\n\t"ties": {\n\t\t', ',\n\t},\n}\n'];
  const { path, isAtPropertyKey } = getLocation(text, span.offset + span.length);
  const isNewName = isAtPropertyKey && path.length === 2 && path[0] === 'ties' && !after.startsWith(':');
  if (!isNewName || !/[{,]$/.test(before)) return undefined;
  return ['', after.startsWith('"') ? ',' : ''];
}

export function complete({ graph, document }: Draft, offset: number, snippets: boolean): CompletionItem[] {
  const text = document.getText();
  const span = typedAt(text, offset);
  if (!span) return [];
  const quoted = span.length > 0 && text[span.offset] === '"';
  const around = snippets ? aroundDefinition(text, span) : undefined;
  const names = [...graph.document.ties.keys()];
  if (around) return definitionSnippets({ range: rangeOf(document, span), quoted, names, around });
  const raw = quoted ? text.slice(span.offset + 1, offset) : '';
  const before = quietly(() => JSON.parse(`"${raw}"`) as string) ?? raw;
  const { path, isAtPropertyKey } = getLocation(text, offset);
  const suffix = isAtPropertyKey && !/^\s*:/.test(text.slice(span.offset + span.length)) ? ': ' : '';

  const item = ({ value, typed, label = String(value), ...rest }: Suggestion, at: number): CompletionItem => {
    const shown = { ...rest, label, sortText: String(at).padStart(5, '0') };
    if (typed === undefined || !quoted) {
      const filterText = quoted ? `"${label}"` : label;
      return {
        ...shown,
        filterText,
        textEdit: { range: rangeOf(document, span), newText: JSON.stringify(value) + suffix },
      };
    }
    const { length } = escaped(before.slice(before.length - typed));
    return {
      ...shown,
      textEdit: {
        range: rangeOf(document, { offset: offset - length, length }),
        newText: escaped(String(value)),
      },
    };
  };

  if (!isAtPropertyKey) return suggestValues(graph, path, before).map(item);
  const root = parseTree(text);
  const owner = path.slice(0, -1);
  const others = propertiesOf(root && findNodeAtLocation(root, owner)).filter(
    ({ key }) => !touches(key, offset),
  );
  return suggestKeys(graph, owner)
    .filter(({ value }) => !others.some(({ name }) => name === value))
    .map(item);
}
