/** Inside the server: does what a user's class asks of the tie that it comes from. */
import { heldRowOf, isObject } from '../../core/rows/held-rows';
import { tiedBehind } from '../../core/tied';
import { type SourcePage, type SourceRequest, type SourceValue, toData } from './messages';

/** So many elements are sent at once, if the source knows them already. */
const PAGE_SIZE = 256;

function describe(value: unknown): SourceValue {
  if (typeof value === 'function') return { kind: 'function' };
  if (!isObject(value) || value instanceof Date || ArrayBuffer.isView(value)) return { kind: 'data', value };
  const held = heldRowOf(value);
  if (!held) return { kind: Array.isArray(value) ? 'array' : 'object' };
  if (!Array.isArray(value))
    return { kind: 'row', isList: false, values: toData(value) as Record<string, unknown> };
  const { cells } = held;
  const named = held.home.names().map((name, column) => [name, cells[column]] as const);
  const values = Object.fromEntries<unknown>([
    ...named.reverse(),
    ...cells.entries(),
    ['length', cells.length],
  ]);
  return { kind: 'row', isList: true, values };
}

function pageOf(array: unknown[], start: number): SourcePage {
  const first = array[start];
  const table = tiedBehind(array)?.table;
  const known = table?.size ?? array.length;
  const rest = Array.from(
    { length: Math.min(PAGE_SIZE, known - start) - 1 },
    (_, offset) => array[start + offset + 1],
  );
  return {
    length: table?.complete === false ? undefined : array.length,
    values: [first, ...rest].map(describe),
  };
}

export function answerSource(sources: Record<string, unknown>, request: SourceRequest): unknown {
  const [, option, ...keys] = request.path;
  const value = keys.reduce((inner, key) => Reflect.get(inner as object, key) as unknown, sources[option]);
  const target = value as Record<string, unknown>;
  switch (request.action) {
    case 'get':
      return describe(value);
    case 'keys':
      return Object.keys(target);
    case 'has':
      return request.key in target;
    case 'delete':
      return Reflect.deleteProperty(target, request.key);
    case 'set':
      return Reflect.set(target, request.key, request.value);
    case 'call':
      return toData(Reflect.apply(target[request.key] as () => unknown, target, request.given));
    case 'page':
      return pageOf(value as unknown[], request.start);
  }
}
