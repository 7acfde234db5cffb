/** Fetches the programs that the tests need and npm does not have. */
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { cached } from './cache';

export const IS_ROOT = process.getuid?.() === 0;

export function hasProgram(name: string): boolean {
  return !spawnSync(name, ['--version']).error;
}

function apt(...words: string[]): void {
  const command = ['env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq', ...words];
  const [program, ...rest] = IS_ROOT ? command : ['sudo', ...command];
  execFileSync(program, rest, { stdio: ['ignore', 'ignore', 'inherit'] });
}

/** Installs packages of the system, on Debian and its kin. */
export function installPackages(names: string[]): void {
  console.log(`Installing ${names.join(', ')} with apt…`);
  apt('update');
  apt('install', '-y', '--no-install-recommends', ...names);
}

/** Gives the cache folder that holds conda-forge's build of Node. `variable` lets the user name another Node. */
export async function nodeFromConda(version: string, variable: string, platform?: 'win-64'): Promise<string> {
  const folder = await cached(`node-${version}-${platform ?? 'native'}`, (partial) => {
    const channel = ['--override-channels', '--channel', 'conda-forge'];
    const foreign = platform ? ['--platform', platform, '--no-deps'] : [];
    const target = ['--prefix', join(partial, 'node'), `nodejs=${version}`];
    const words = ['create', '--yes', '--quiet', ...channel, ...foreign, ...target];
    const { error, status } = spawnSync('micromamba', words, { stdio: ['ignore', 'ignore', 'inherit'] });
    if (status === 0) return;
    const cause = error ? 'micromamba is not installed' : 'micromamba failed';
    throw new Error(`Cannot fetch Node ${version}: ${cause}. You may name your own Node in ${variable}.`);
  });
  return join(folder, 'node');
}
