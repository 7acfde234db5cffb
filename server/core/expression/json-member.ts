import { type Node, type ParseError, parseTree } from 'jsonc-parser';
import { numberIn } from './arithmetic';

/** An object stays the text that it is, and an integer keeps all its digits. */
function valueOf(node: Node, json: string): unknown {
  const written = json.slice(node.offset, node.offset + node.length);
  if (node.type === 'object') return written;
  if (node.type === 'array') return node.children?.map((child) => valueOf(child, json));
  return node.type === 'number' ? numberIn(written) : node.value;
}

/** A member of the JSON object that a text holds, as a nested value of JSON Lines or Parquet does. Else it is null. */
export function jsonMember(json: string, name: string): unknown {
  if (!json.startsWith('{')) return null;
  const errors: ParseError[] = [];
  const members = parseTree(json, errors)?.children?.map(({ children = [] }) => children);
  const value = members?.findLast(([key]) => key.value === name)?.at(1);
  return value && errors.length === 0 ? valueOf(value, json) : null;
}

function pathsIn(node: Node): string[][] {
  if (node.type !== 'object') return [[]];
  return (node.children ?? []).flatMap(({ children: [key, value] = [] }) =>
    pathsIn(value).map((path) => [String(key.value), ...path]),
  );
}

/** The names that lead to each value inside the JSON object that a text holds. Any other text has none. */
export function pathsInJson(json: string): string[][] {
  const errors: ParseError[] = [];
  const root = json.startsWith('{') ? parseTree(json, errors) : undefined;
  return root && errors.length === 0 ? pathsIn(root) : [];
}
