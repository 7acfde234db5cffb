import { z } from 'zod';
import { type Tied, tiedBehind } from './tied';

/** What an option means to a definitions file, which resolves, checks and completes it accordingly. */
export type Role = 'file' | 'tie' | 'column' | 'query' | 'patterns' | 'expression';

export function roleOf(schema: z.ZodType): Role | undefined {
  return schema.meta()?.role as Role | undefined;
}

/** In a definition, a path is relative to the definitions file. */
export function fileOption(description: string): z.ZodString {
  return z.string().min(1).meta({ role: 'file', description });
}

/** Another tie: its name in a definition, the tied value in the library. */
export function tieOption(description: string): z.ZodType<Tied, object> {
  return z
    .custom<object>((value) => tiedBehind(value) !== undefined, 'expected a tie')
    .transform((value) => tiedBehind(value) as Tied)
    .meta({ role: 'tie', description });
}

/** A column of the `from` tie, by name or index. */
export function columnOption(description: string): z.ZodType<string | number, string | number> {
  return z.union([z.string(), z.int().min(0)]).meta({ role: 'column', description });
}

export function queryOption(description: string): z.ZodString {
  return z.string().meta({ role: 'query', description });
}
