/** Whole definitions to fill in, one for each class. They are made from the classes' options. */
import {
  type CompletionItem,
  CompletionItemKind,
  InsertTextFormat,
  type Range,
} from 'vscode-languageserver/node';
import { type OptionReference, usualFirst } from '../../../definitions/class-reference';
import { registry } from '../../../definitions/classes';

export interface SnippetPlace {
  range: Range;
  /** What is typed so far starts with a quote. */
  quoted: boolean;
  /** The ties that the file has. */
  names: string[];
  /** The text that stands before and after the definition, in snippet syntax. */
  around: [before: string, after: string];
}

const EMPTY_VALUES: Record<string, string | undefined> = { list: '[$]', object: '{ $ }' };

function choiceOf(stop: number, values: readonly unknown[]): string {
  const escaped = values.map((value) => String(value).replace(/[\\,|]/g, '\\$&'));
  return `\${${stop}|${escaped.join(',')}|}`;
}

function valueOf(option: OptionReference, stop: number, names: string[]): string {
  const { role, type, choices, examples = [] } = option;
  const listed = role === 'tie' ? names : [...examples, ...choices];
  const texts = listed.map((value) => JSON.stringify(value));
  if (texts.length && role !== 'expression') return choiceOf(stop, texts);
  if (role ?? type.includes('text')) return `"$${stop}"`;
  return (
    EMPTY_VALUES[type]?.replace('$', () => `$${stop}`) ?? `\${${stop}:${JSON.stringify(option.default ?? 0)}}`
  );
}

export function definitionSnippets({ range, quoted, names, around }: SnippetPlace): CompletionItem[] {
  return registry.classes.map(({ about }) => {
    const options = usualFirst(about)
      .filter(({ usual }) => usual)
      .map((option, at) => `, "${option.name}": ${valueOf(option, at + 2, names)}`);
    const name = about.name[0].toLowerCase() + about.name.slice(1);
    const definition = `"\${1:${name}}": { "class": "${about.name}"${options.join('')} }`;
    return {
      label: about.name,
      kind: CompletionItemKind.Snippet,
      detail: `A new ${about.name}`,
      documentation: about.summary,
      filterText: quoted ? `"${about.name}"` : about.name,
      insertTextFormat: InsertTextFormat.Snippet,
      textEdit: { range, newText: around[0] + definition + around[1] },
    };
  });
}
