import { fork } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import Mocha from 'mocha';

export interface Tally {
  passed: number;
  failed: number;
}

/** Only a guard against hangs: no test depends on how quick the machine is. */
const TIMEOUT_MS = 180_000;
const JOBS = Number(process.env.TIES_JOBS ?? Math.min(availableParallelism(), 4));

export function runMocha(files: string[], grep?: string, options: Mocha.MochaOptions = {}): Promise<Tally> {
  const mocha = new Mocha({
    timeout: TIMEOUT_MS,
    slow: 10_000,
    grep,
    forbidOnly: Boolean(process.env.CI),
    ...options,
  });
  for (const file of files) mocha.addFile(file);
  return new Promise((resolve) => {
    const runner = mocha.run((failed) => resolve({ passed: runner.stats?.passes ?? 0, failed }));
  });
}

/** Runs the files on every core. Many tests wait for other processes, so there is one more job than cores. */
export function runInParallel(files: string[], grep?: string): Promise<Tally> {
  if (files.length === 1 || JOBS === 1) return runMocha(files, grep);
  return runMocha(files, grep, { parallel: true, jobs: JOBS + 1, require: ['tsx/cjs'] });
}

async function runShare(files: string[], grep = ''): Promise<Tally> {
  const child = fork(join(__dirname, 'run-share.ts'), [grep, ...files], { silent: true });
  const output: Buffer[] = [];
  let tally: Tally = { passed: 0, failed: 1 };
  for (const stream of [child.stdout, child.stderr])
    stream?.on('data', (chunk: Buffer) => output.push(chunk));
  child.on('message', (message: Tally) => (tally = message));
  await once(child, 'close');
  process.stdout.write(Buffer.concat(output));
  return tally;
}

/** Gives each core one share of the files, for tests that start something costly once for all their files. */
export async function runInShares(files: string[], grep?: string): Promise<Tally> {
  if (files.length === 1 || JOBS === 1) return runMocha(files, grep);
  const shares = Array.from({ length: Math.min(JOBS, files.length) }, () => ({
    size: 0,
    files: [] as string[],
  }));
  for (const file of files.toSorted((a, b) => statSync(b).size - statSync(a).size)) {
    const lightest = shares.reduce((best, share) => (share.size < best.size ? share : best));
    lightest.files.push(file);
    lightest.size += statSync(file).size;
  }
  const tallies = await Promise.all(shares.map((share) => runShare(share.files.sort(), grep)));
  return tallies.reduce((all, one) => ({ passed: all.passed + one.passed, failed: all.failed + one.failed }));
}
