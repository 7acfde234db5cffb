import type { JSONPath, Node } from 'jsonc-parser';
import { z } from 'zod';
import { layersOf, meaningOf, type OptionMeaning } from '../core/option-types';
import type { About } from '../core/tied';
import { COMMON_KEYS, type Definition, propertiesOf } from './document';

type Schema = z.core.$ZodType;

/** A value in a definition that stands for something: a file, a tie, a column, a query… */
export interface OptionPlace extends OptionMeaning {
  /** The option that it is, or is part of. */
  option: string;
  node: Node;
}

/** The schemas that a value may follow: a union's members, each without its wrappers. */
export function formsOf(schema: Schema): Schema[] {
  const core = layersOf(schema).at(-1) ?? schema;
  return core instanceof z.ZodUnion ? core.options.flatMap(formsOf) : [core];
}

/** The keys of an object that follows the schema. */
export function keysOf(schema: Schema | undefined): Record<string, Schema> {
  const object = schema && formsOf(schema).find((form) => form instanceof z.ZodObject);
  return (object?.shape as Record<string, Schema> | undefined) ?? {};
}

function below(schema: Schema, step: string | number): Schema | undefined {
  if (typeof step === 'number') return formsOf(schema).find((form) => form instanceof z.ZodArray)?.element;
  const keys = keysOf(schema);
  return Object.hasOwn(keys, step) ? keys[step] : undefined;
}

export function schemaAt({ options }: About, path: JSONPath): Schema | undefined {
  return path.reduce<Schema | undefined>((schema, step) => schema && below(schema, step), options);
}

/** In a user's own class, `file` and `from` mean what they mean in ours. */
export function meaningAt(about: About, path: JSONPath, own: boolean): OptionMeaning {
  const schema = schemaAt(about, path);
  const usual =
    own && path.length === 1 ? { file: 'file' as const, from: 'tie' as const }[path[0] as 'file'] : undefined;
  return { role: usual, ...(schema && meaningOf(schema)) };
}

export function optionPlaces({ value }: Definition, about: About, own: boolean): OptionPlace[] {
  const visit = (node: Node, path: JSONPath): OptionPlace[] => {
    const meaning = meaningAt(about, path, own);
    if (meaning.role) return [{ ...meaning, option: String(path[0]), node }];
    if (!schemaAt(about, path)) return [];
    if (node.type === 'array')
      return (node.children ?? []).flatMap((child, index) => visit(child, [...path, index]));
    return propertiesOf(node).flatMap(({ name, value: inner }) =>
      inner ? visit(inner, [...path, name]) : [],
    );
  };
  return propertiesOf(value).flatMap(({ name, value: node }) =>
    node && !Object.hasOwn(COMMON_KEYS, name) ? visit(node, [name]) : [],
  );
}
