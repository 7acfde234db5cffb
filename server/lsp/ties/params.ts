import { z } from 'zod';
import { MAX_FETCH } from '../../../shared/core-requests';
import type { Edit } from '../../../shared/table';
import { TieError } from '../../base/errors';
import { Reading } from '../../core/column-reading';

const index = z.int().min(0);
const cell = z.union([z.string(), z.number(), z.boolean(), z.null(), z.array(z.string())]);
const range = { row: index, count: index };
const op = <Name extends string, Shape extends z.ZodRawShape>(name: Name, shape: Shape) =>
  z.object({ op: z.literal(name), ...shape });

export const Edits: z.ZodType<{ edits: Edit[]; revision?: number }> = z.object({
  revision: index.optional(),
  edits: z.array(
    z.discriminatedUnion('op', [
      op('store', { row: index, column: index, value: cell }),
      op('splice', { row: index, remove: index.default(0), rows: z.array(z.array(cell)).default([]) }),
      op('delete', { row: index }),
      op('fill', {
        ...range,
        columns: z.array(index),
        values: z.array(cell),
        readings: z.array(Reading.nullable()).optional(),
      }),
      op('duplicate', range),
      op('move', { ...range, to: index }),
      op('insertColumn', { column: index, name: z.string() }),
      op('removeColumn', { column: index }),
      op('renameColumn', { column: index, name: z.string() }),
      op('moveColumn', { column: index, to: index }),
      op('applySort', {}),
      op('change', { ...range, change: z.unknown() }),
    ]),
  ),
});

export const Page = z.object({ start: index, count: index.max(MAX_FETCH), revision: index.optional() });

export const FollowRangesParams = z.object({ revision: index, ranges: z.array(z.object(range)) });

/** Other editors speak this protocol too, so what can reach a file is checked. */
export function checked<T>(schema: z.ZodType<T>, params: unknown, tie: string): T {
  const parsed = schema.safeParse(params);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new TieError(`The request for ${tie} has a wrong "${path.join('.')}". ${message}.`);
}
