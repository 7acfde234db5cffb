import { availableParallelism } from 'node:os';
import Mocha from 'mocha';

export interface Tally {
  passed: number;
  failed: number;
}

/** Only a guard against hangs: no test depends on how quick the machine is. */
const TIMEOUT_MS = 180_000;
export const JOBS = Number(process.env.TIES_JOBS ?? Math.min(availableParallelism(), 4));

/** How often a test that failed is tried again, in the layers whose timing is that of VS Code or Wine. */
export const RETRIES = Number(process.env.TIES_RETRIES ?? (process.env.CI ? 2 : 0));

/** `watch` may listen to the run. */
export function runMocha(
  files: string[],
  grep?: string,
  options: Mocha.MochaOptions = {},
  watch?: (runner: Mocha.Runner) => void,
): Promise<Tally> {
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
    watch?.(runner);
  });
}

/** Each failure that is tried again is printed, so that it is seen even if the run passes. */
export function runWithRetries(files: string[], grep?: string): Promise<Tally> {
  const report = (test: Mocha.Test, error: Error): void =>
    console.log(`Flaky: ${test.fullTitle()}\n${error.message}`);
  return runMocha(files, grep, { retries: RETRIES }, (runner) => runner.on('retry', report));
}

/** Runs the files on every core. Many tests wait for other processes, so there is one more job than cores. */
export function runInParallel(files: string[], grep?: string): Promise<Tally> {
  if (files.length === 1 || JOBS === 1) return runMocha(files, grep);
  return runMocha(files, grep, { parallel: true, jobs: JOBS + 1, require: ['tsx/cjs'] });
}
