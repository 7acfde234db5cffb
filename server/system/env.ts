import { z } from 'zod';
import { TiedHash } from '../core/shapes/hash';
import type { About } from '../core/tied';

export class Env extends TiedHash<string> {
  static readonly about = {
    name: 'Env',
    summary: 'The environment, read-only.',
    options: z.strictObject({}),
    needsTrust: true,
  } as const satisfies About;

  fetch(name: string): string | undefined {
    return Object.hasOwn(process.env, name) ? process.env[name] : undefined;
  }

  keys(): string[] {
    return Object.keys(process.env).sort();
  }
}
