/** Lists the commands, settings and definitions schema as facts, one to a line. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

interface Schema {
  $ref?: string;
  type?: string | string[];
  const?: unknown;
  enum?: unknown[];
  default?: unknown;
  required?: string[];
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  items?: Schema;
  anyOf?: Schema[];
  oneOf?: Schema[];
  allOf?: Schema[];
  if?: Schema;
  then?: Schema;
  [limit: string]: unknown;
}

const LIMITS = ['minimum', 'exclusiveMinimum', 'maximum', 'minLength', 'maxLength', 'minItems', 'maxItems'];

function* schemaFacts(schema: Schema | boolean, path: string): Generator<string, void> {
  if (typeof schema === 'boolean') return;
  const values = schema.enum ?? ('const' in schema ? [schema.const] : undefined);
  if (values) yield `${path} has [${values.map((value) => JSON.stringify(value)).join(' ')}]`;
  for (const type of values ? [] : [schema.type ?? []].flat()) {
    const limits = LIMITS.filter((limit) => limit in schema).map(
      (limit) => `${limit}=${String(schema[limit])}`,
    );
    yield `${path}: ${type} needs [${limits.join(' ')}]`;
  }
  if ('default' in schema) yield `${path} defaults to ${JSON.stringify(schema.default)}`;
  if (schema.properties) yield `${path} needs [${(schema.required ?? []).toSorted().join(' ')}]`;
  if (schema.properties) yield `${path} has [${Object.keys(schema.properties).join(' ')}]`;
  for (const [name, inner] of Object.entries(schema.properties ?? {}))
    yield* schemaFacts(inner, `${path}.${name}`);
  if (typeof schema.additionalProperties === 'object')
    yield* schemaFacts(schema.additionalProperties, `${path}.*`);
  if (schema.items) yield* schemaFacts(schema.items, `${path}[]`);
  for (const inner of [schema.anyOf, schema.oneOf, schema.allOf].flatMap((list) => list ?? []))
    yield* schemaFacts(inner, path);
  if (!schema.if || !schema.then) return;
  const names = schema.if.properties?.class;
  const first = String(names?.enum?.[0] ?? names?.const);
  yield* schemaFacts(names ?? {}, `definitions ${first}.class`);
  yield* schemaFacts(schema.then, `definitions ${first}`);
}

interface Manifest {
  bin: Record<string, string>;
  contributes: {
    commands: { command: string }[];
    customEditors: { viewType: string }[];
    configuration: { properties: Record<string, Schema> };
  };
}

export function manifestFacts(root: string): string[] {
  const read = (path: string): unknown => JSON.parse(readFileSync(join(root, path), 'utf8'));
  const { bin, contributes } = read('package.json') as Manifest;
  return [
    ...Object.keys(bin).map((name) => `program ${name}`),
    ...contributes.commands.map(({ command }) => `command ${command}`),
    ...contributes.customEditors.map(({ viewType }) => `editor ${viewType}`),
    ...Object.entries(contributes.configuration.properties).flatMap(([name, one]) => [
      ...schemaFacts(one, `setting ${name}`),
    ]),
    ...schemaFacts(read('docs/ties.schema.json') as Schema, 'definitions file'),
  ];
}
