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

/** What a value that follows the schema stands for. */
export function roleOf(schema: Schema): OptionMeaning['role'] {
  return meaningOf(plainForm(schema)).role;
}

/** The keys of an object that follows the schema. */
export function keysOf(schema: Schema | undefined): Record<string, Schema> {
  const object = schema && formsOf(schema).find((form) => form instanceof z.ZodObject);
  return (object?.shape as Record<string, Schema> | undefined) ?? {};
}

function below(schema: Schema, step: string | number): Schema | undefined {
  if (typeof step === 'number') return formsOf(schema).find((form) => form instanceof z.ZodArray)?.element;
  const keys = keysOf(schema);
  if (Object.hasOwn(keys, step)) return keys[step];
  return formsOf(schema).find((form) => form instanceof z.ZodRecord)?.valueType;
}

export function schemaAt({ options }: About, path: JSONPath): Schema | undefined {
  return path.reduce<Schema | undefined>((schema, step) => schema && below(schema, step), options);
}

/** Of a union such as "a column, or an object", the member that a text would follow. */
function plainForm(schema: Schema): Schema {
  const core = layersOf(schema).at(-1) ?? schema;
  if (meaningOf(schema).role || !(core instanceof z.ZodUnion)) return schema;
  return core.options.map(plainForm).find((form) => meaningOf(form).role) ?? schema;
}

/** In a user's own class, `file` and `from` mean what they mean in ours. */
export function meaningAt(about: About, path: JSONPath, own: boolean): OptionMeaning {
  const schema = schemaAt(about, path);
  const usual =
    own && path.length === 1 ? { file: 'file' as const, from: 'tie' as const }[path[0] as 'file'] : undefined;
  return { role: usual, ...(schema && meaningOf(plainForm(schema))), ...(schema && meaningOf(schema)) };
}

export function optionPlaces({ value }: Definition, about: About, own: boolean): OptionPlace[] {
  const visit = (node: Node, path: JSONPath): OptionPlace[] => {
    const meaning = meaningAt(about, path, own);
    const schema = schemaAt(about, path);
    const hasParts = node.type === 'array' || node.type === 'object';
    // A list or an object follows another member of its union than a text does.
    if (meaning.role && !(hasParts && schema && plainForm(schema) !== schema))
      return [{ ...meaning, option: String(path[0]), node }];
    if (!schema) return [];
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
