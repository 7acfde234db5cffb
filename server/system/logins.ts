import fs from 'node:fs';
import { endianness } from 'node:os';
import { join } from 'node:path';
import { isRunning, quietly } from '../storage/disk';

/** Where a login record keeps its type and its process, and how long it is. */
export interface LoginLayout {
  size: number;
  type: number;
  pid: number;
}

export const GLIBC: LoginLayout = {
  size: ['arm64', 's390x', 'loong64'].includes(process.arch) ? 400 : 384,
  type: 0,
  pid: 4,
};
const DARWIN: LoginLayout = { size: 628, type: 296, pid: 292 };
const USER_PROCESS = 7;
const SESSIONS = '/run/systemd/sessions';

/** The logins in a utmp file whose process still runs, as `who` counts them. */
export function countLogins(records: Buffer, { size, type, pid }: LoginLayout): number {
  const view = new DataView(records.buffer, records.byteOffset, records.length);
  const little = endianness() === 'LE';
  let count = 0;
  for (let at = 0; at + size <= records.length; at += size) {
    if (view.getInt16(at + type, little) === USER_PROCESS && isRunning(view.getInt32(at + pid, little)))
      count++;
  }
  return count;
}

function inFile(path: string, layout: LoginLayout): number | undefined {
  return quietly(() => countLogins(fs.readFileSync(path), layout));
}

/** Newer Linux systems have no utmp file, and leave the count to systemd. */
function inSystemd(): number | undefined {
  return quietly(
    () =>
      fs
        .readdirSync(SESSIONS)
        .filter((name) => !name.includes('.'))
        .map((name) => fs.readFileSync(join(SESSIONS, name), 'utf8'))
        .filter((session) => /^CLASS=user/m.test(session) && !/^STATE=closing/m.test(session)).length,
  );
}

/** Null where the system does not tell. */
export function loggedInUsers(): number | null {
  if (process.platform === 'linux') return inFile('/var/run/utmp', GLIBC) ?? inSystemd() ?? 0;
  return (process.platform === 'darwin' ? inFile('/var/run/utmpx', DARWIN) : undefined) ?? null;
}
