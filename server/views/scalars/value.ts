import { z } from 'zod';
import { TiedScalar } from '../../core/shapes/scalar';
import type { About } from '../../core/tied';

const Options = z.strictObject({ value: z.unknown().optional().describe('Its first value.') });

export class Value<T = unknown> extends TiedScalar<T> {
  static readonly about = {
    name: 'Value',
    summary: 'A value in memory, to be shown and coupled.',
    options: Options,
    positional: ['value'],
  } as const satisfies About;

  private value: T;

  constructor({ value }: z.output<typeof Options>) {
    super();
    this.value = value as T;
  }

  fetch(): T {
    return this.value;
  }

  override store(value: T): void {
    this.value = value;
    this.changed();
  }
}
