import { z } from 'zod';
import type { ColumnReading } from '../../shared/grid-requests';

export type { ColumnReading };

export const Reading = z.strictObject({
  as: z.enum(['text', 'number', 'date', 'time']).optional().describe('What the column holds.'),
  decimal: z.enum(['.', ',']).optional().describe('The decimal mark of its numbers.'),
  order: z.enum(['day', 'month', 'year']).optional().describe('What comes first in a date such as 01/02/03.'),
  negative: z.enum(['debit', 'credit']).optional().describe('Which of DR and CR marks a negative amount.'),
}) satisfies z.ZodType<ColumnReading>;

export const ReadingsOption = z
  .record(z.string(), Reading)
  .optional()
  .describe('How the named columns are read as numbers or dates, in place of what is detected.');

export type Readings = z.output<typeof ReadingsOption>;
