/** Finds the programs that have a file open for writing. Only Linux tells, and only of the user's own processes. */
import fs from 'node:fs';
import { basename } from 'node:path';
import { codeOf } from '../../base/errors';
import { quietly } from '../disk';
import { lockDescriptors } from './locks';

export interface Writer {
  pid: number;
  program: string;
  /** It will go on at the offset that it has reached, wherever the end of the file is by then. */
  keepsOffset: boolean;
}

export interface Writers {
  found: Writer[];
  /** Some processes could not be looked at, so there may be more. */
  partial: boolean;
}

const ACCESS_MODE = 0o3;

/** `file` may be one that `path` named until it was replaced. */
export function writersOf(path: string, file: fs.Stats): Writers {
  const names = process.platform === 'linux' ? quietly(() => fs.readdirSync('/proc')) : undefined;
  const writers: Writers = { found: [], partial: !names };
  for (const pid of (names ?? []).map(Number).filter(Boolean)) {
    try {
      for (const fd of fs.readdirSync(`/proc/${pid}/fd`).map(Number)) {
        const writer = quietly(() => writerAt(pid, fd, basename(path), file));
        if (writer) writers.found.push(writer);
      }
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') writers.partial = true;
    }
  }
  return writers;
}

function writerAt(pid: number, fd: number, name: string, file: fs.Stats): Writer | undefined {
  if (pid === process.pid && lockDescriptors.has(fd)) return undefined;
  const link = `/proc/${pid}/fd/${fd}`;
  // The name is tested first, because asking for the status of a file on a dead network drive hangs.
  const target = fs.readlinkSync(link);
  const mayBeOurs = target.includes(name) || (file.nlink > 1 && target.startsWith('/'));
  if (!mayBeOurs) return undefined;
  const { dev, ino } = fs.statSync(link);
  if (dev !== file.dev || ino !== file.ino) return undefined;

  const details = fs.readFileSync(`/proc/${pid}/fdinfo/${fd}`, 'latin1');
  const flags = parseInt(/^flags:\s*(\d+)/m.exec(details)?.[1] ?? '0', 8);
  const offset = Number(/^pos:\s*(\d+)/m.exec(details)?.[1]);
  const access = flags & ACCESS_MODE;
  if (access === fs.constants.O_RDONLY) return undefined;
  const appends = (flags & fs.constants.O_APPEND) !== 0;
  return {
    pid,
    program: fs.readFileSync(`/proc/${pid}/comm`, 'utf8').trim(),
    keepsOffset: !appends && offset > 0 && (access === fs.constants.O_WRONLY || offset >= file.size),
  };
}
