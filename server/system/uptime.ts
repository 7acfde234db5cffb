import os from 'node:os';
import { z } from 'zod';
import { TiedScalar } from '../core/shapes/scalar';
import type { About } from '../core/tied';
import { loggedInUsers } from './logins';
import { Sampler } from './sampler';

export interface UptimeValue {
  /** Such as "3 days, 4:05". */
  uptime: string;
  seconds: number;
  users: number | null;
  load: { one: number | null; five: number | null; fifteen: number | null };
  asString: string;
}

export const UptimeOptions = z.strictObject({
  cacheSeconds: z
    .number()
    .min(0)
    .default(5)
    .describe('How old a sample may be before a fetch takes a new one.'),
});

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function sampleUptime(): UptimeValue {
  const seconds = Math.floor(os.uptime());
  const [days, hours, minutes] = [seconds / 86_400, (seconds / 3600) % 24, (seconds / 60) % 60].map(
    Math.floor,
  );
  const uptime = `${days ? `${counted(days, 'day')}, ` : ''}${hours}:${String(minutes).padStart(2, '0')}`;
  const users = loggedInUsers();
  // Windows has no load average, and Node reports zeros there.
  const loads = os.platform() === 'win32' ? [] : os.loadavg().map((load) => Math.round(load * 100) / 100);
  const [one = null, five = null, fifteen = null] = loads;
  const parts = [`up ${uptime}`];
  if (users !== null) parts.push(counted(users, 'user'));
  if (loads.length) parts.push(`load average: ${loads.map((load) => load.toFixed(2)).join(', ')}`);
  const load = Object.freeze({ one, five, fifteen });
  return Object.freeze({ uptime, seconds, users, load, asString: parts.join(', ') });
}

export class Uptime extends TiedScalar<UptimeValue> {
  static readonly about = {
    name: 'Uptime',
    summary: "The machine's uptime, logged-in users and load averages.",
    perl: ['Sys::uptime'],
    options: UptimeOptions,
    positional: ['cacheSeconds'],
    traits: ['polled'],
  } as const satisfies About;

  private readonly sampler: Sampler<UptimeValue>;

  constructor({ cacheSeconds }: z.output<typeof UptimeOptions>) {
    super();
    this.sampler = new Sampler(sampleUptime, cacheSeconds);
  }

  fetch(): UptimeValue {
    return this.sampler.value;
  }

  override refresh(): void {
    this.sampler.forget();
  }
}
