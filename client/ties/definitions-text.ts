/** Changes to the text of a definitions file. They leave every other character as it is, comments too. */
import {
  applyEdits,
  createScanner,
  findNodeAtLocation,
  type JSONPath,
  type Node,
  parseTree,
  stripComments,
} from 'jsonc-parser';

const endOf = (node: Node): number => node.offset + node.length;

function oneLine(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(oneLine).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const entries = Object.entries(value).filter(([, inner]) => inner !== undefined);
  return entries.length
    ? `{ ${entries.map(([key, inner]) => `${JSON.stringify(key)}: ${oneLine(inner)}`).join(', ')} }`
    : '{}';
}

/** The blanks before `offset`, if nothing else stands before it on its line. */
function indentAt(text: string, offset: number): string | undefined {
  return /(?:^|\n)([ \t]*)$/.exec(text.slice(text.lastIndexOf('\n', offset - 1) + 1, offset))?.[1];
}

/** Where the comma after a property is; -1 if it has none. */
function commaAfter(text: string, property: Node): number {
  const scanner = createScanner(text, true);
  scanner.setPosition(endOf(property));
  scanner.scan();
  return text[scanner.getTokenOffset()] === ',' ? scanner.getTokenOffset() : -1;
}

function append(text: string, object: Node, entry: string, depth: number): string {
  const lineBreak = text.includes('\r\n') ? '\r\n' : '\n';
  const step = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const last = object.children?.at(-1);
  const close = endOf(object) - 1;
  const offset = text.slice(0, close).trimEnd().length;
  const indent = last ? indentAt(text, last.offset) : step.repeat(depth + 1);
  // After a line comment, the entry needs a line of its own.
  const alone = indent !== undefined || /\/\/[^\n]*$/.test(text.slice(last ? endOf(last) : 0, offset));
  const trailing = last && commaAfter(text, last) >= 0;
  const closing = !last && !text.slice(offset, close).includes('\n') ? lineBreak + step.repeat(depth) : '';
  const content = `${alone ? lineBreak + (indent ?? step.repeat(depth + 1)) : ' '}${entry}${trailing ? ',' : ''}${closing}`;
  const added = applyEdits(text, [{ offset, length: 0, content }]);
  return last && !trailing ? applyEdits(added, [{ offset: endOf(last), length: 0, content: ',' }]) : added;
}

function remove(text: string, property: Node): string {
  const siblings = property.parent?.children ?? [];
  const before = siblings[siblings.indexOf(property) - 1] as Node | undefined;
  const own = commaAfter(text, property);
  const comma = own < 0 && before ? commaAfter(text, before) : own;
  // The blanks before it go too, but a line break that ends a comment only if another follows.
  const lastOnLine = /^,?[ \t]*\r?\n/.test(text.slice(endOf(property)));
  const [blanks] = (lastOnLine ? /(?:\r?\n)?[ \t]*$/ : /[ \t]*$/).exec(text.slice(0, property.offset)) ?? [
    '',
  ];
  return applyEdits(text, [
    { offset: property.offset - blanks.length, length: property.length + blanks.length, content: '' },
    ...(comma < 0 ? [] : [{ offset: comma, length: 1, content: '' }]),
  ]);
}

/** Sets the value at `path`, or with undefined removes it. */
export function withValue(given: string, path: string[], value: unknown): string {
  const text = stripComments(given).trim() ? given : `${given}${/[^\n]$/.test(given) ? '\n' : ''}{}\n`;
  const root = parseTree(text, [], { allowTrailingComma: true });
  const at = (way: JSONPath): Node | undefined => root && findNodeAtLocation(root, way);
  const [old, owner] = [at(path), at(path.slice(0, -1))];
  if (value === undefined) return old?.parent ? remove(text, old.parent) : given;
  if (old) return applyEdits(text, [{ offset: old.offset, length: old.length, content: oneLine(value) }]);
  if (!owner && path.length > 1) return withValue(withValue(text, path.slice(0, -1), {}), path, value);
  if (owner?.type !== 'object' || text[endOf(owner) - 1] !== '}')
    throw new Error('The definitions file is not valid JSON. Mend it first.');
  return append(text, owner, `${JSON.stringify(path.at(-1))}: ${oneLine(value)}`, path.length - 1);
}
