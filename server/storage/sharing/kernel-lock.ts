/**
 * The advisory lock that the system keeps for an open file: `fcntl` on Linux, and `flock` on macOS, where the
 * two kinds exclude each other. Windows has only mandatory locks, which the system enforces by itself.
 */
import fs from 'node:fs';
import { join } from 'node:path';
import { codeOf } from '../../base/errors';
import { quietly } from '../disk';

/** The part of the `fs-native-extensions` addon that is used. A length of 0 stands for the whole file. */
interface Addon {
  tryLock(fd: number, offset: number, length: number, exclusive: boolean): void;
}

const PLATFORM = `${process.platform}-${process.arch}`;

/** The build copies the addon beside the bundles. Source that runs unbundled finds it in its package. */
const ADDON_PATHS = [
  join(__dirname, 'native', `${PLATFORM}.node`),
  join(
    __dirname,
    '../../../node_modules/fs-native-extensions/prebuilds',
    PLATFORM,
    'fs-native-extensions.node',
  ),
];

let loaded: { addon?: Addon } | undefined;

function loadAddon(): Addon | undefined {
  const path = ADDON_PATHS.find((one) => fs.existsSync(one));
  if (path === undefined) return undefined;
  const module = { exports: {} };
  process.dlopen(module, path);
  return module.exports as Addon;
}

function addon(): Addon | undefined {
  loaded ??= { addon: process.platform === 'win32' ? undefined : quietly(loadAddon) };
  return loaded.addon;
}

/** Whether this system has such locks, but Ties cannot take them. */
export function lacksKernelLocks(): boolean {
  return process.platform !== 'win32' && !addon();
}

/** Gives false if another program holds a lock on the file. Closing `fd` releases the lock. */
export function tryKernelLock(fd: number, kind: 'shared' | 'exclusive'): boolean {
  try {
    addon()?.tryLock(fd, 0, 0, kind === 'exclusive');
    return true;
  } catch (error) {
    // Any other error says that the file system has no locks, so no other program holds one either.
    return !['EAGAIN', 'EACCES'].includes(codeOf(error) ?? '');
  }
}
