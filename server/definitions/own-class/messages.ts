/** What passes between the server and the worker that runs a user's module. */

/** What the worker is asked to do. */
export type HostRequest =
  | { action: 'start' }
  | { action: 'load'; path: string }
  /** `ties` lists the options that name another tie. */
  | { action: 'create'; id: number; options: Record<string, unknown>; ties: string[] }
  | { action: 'call'; id: number; method: string; given: unknown[] }
  | { action: 'forget'; id: number };

/** What can be copied of a class's `about`. Its options are a JSON Schema. */
export interface ClassDescription {
  about: { name: string; summary: string } & Record<string, unknown>;
  schema?: Record<string, unknown>;
}

export interface InstanceDescription {
  methods: string[];
  shape: unknown;
  writable: unknown;
}

/** The way to a value inside a source: an instance, its option, and then keys. */
export type Path = [id: number, option: string, ...keys: string[]];

/** What a user's class does to the tie that it comes from. */
export type SourceRequest = { path: Path } & (
  | { action: 'get' | 'keys' }
  | { action: 'has' | 'delete'; key: string }
  | { action: 'set'; key: string; value: unknown }
  | { action: 'call'; key: string; given: unknown[] }
  /** The length of an array, and some of its elements. */
  | { action: 'page'; start: number }
);

/** A value of a source. Plain data is copied, and for anything else the worker makes a stand-in. */
export type SourceValue =
  | { kind: 'data'; value: unknown }
  | { kind: 'function' }
  | { kind: 'array' }
  | { kind: 'object' }
  /** A row comes with all that can be read of it, which spares a call for each cell. */
  | { kind: 'row'; isList: boolean; values: Record<string, unknown> };

export interface SourcePage {
  /** Left out while the array is still being read, or has no end. */
  length?: number;
  values: SourceValue[];
}

/** A copy of a value that can cross to another thread, whatever proxies and methods it has. */
export function toData(value: unknown, parents: unknown[] = []): unknown {
  if (typeof value === 'function' || typeof value === 'symbol' || parents.includes(value)) return undefined;
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Date || ArrayBuffer.isView(value)) return value;
  const inner = (item: unknown): unknown => toData(item, [...parents, value]);
  if (Array.isArray(value)) return Array.from(value, inner);
  const { toJSON } = value as { toJSON?: unknown };
  if (typeof toJSON === 'function') return inner(toJSON.call(value));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, inner(item)]));
}
