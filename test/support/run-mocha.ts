import { availableParallelism } from 'node:os';
import Mocha from 'mocha';

export interface Tally {
  passed: number;
  failed: number;
}

/** Only a guard against hangs: no test depends on how quick the machine is. */
const TIMEOUT_MS = 180_000;
/** Many tests wait for other processes, so there is one more job than cores. */
const JOBS = Number(process.env.TIES_JOBS ?? Math.min(availableParallelism(), 4) + 1);
const IN_WORKERS = { parallel: true, jobs: Math.max(JOBS, 2), require: ['tsx/cjs'] };

/** How often a test that failed is tried again, in the layers whose timing is that of VS Code or Wine. */
const RETRIES = Number(process.env.TIES_RETRIES ?? (process.env.CI ? 2 : 0));

/** Listens to a run. */
type Watch = (runner: Mocha.Runner) => void;

export function runMocha(
  files: string[],
  grep?: string,
  options: Mocha.MochaOptions = {},
  watch?: Watch,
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

/** Runs the files on every core. Each job takes the next file when it is free. */
export function runInParallel(files: string[], grep?: string, watch?: Watch): Promise<Tally> {
  return runMocha(files, grep, files.length === 1 || JOBS === 1 ? {} : IN_WORKERS, watch);
}

interface Outcome {
  /** It is left out where the fault was not in one file. */
  file?: string;
  title: string;
  passed: boolean;
}

const failuresIn = (outcomes: Outcome[]): Outcome[] => outcomes.filter(({ passed }) => !passed);

/**
 * For tests that share a window with the others of their file. On a busy machine VS Code may move the focus late, which
 * closes a menu under the pointer. So a file with a failure is run again by itself, and a test that passes only then is
 * named as flaky.
 */
export async function runWithFileRetries(files: string[], grep?: string): Promise<Tally> {
  let outcomes: Outcome[] = [];
  const note = (passed: boolean) => (test: Mocha.Runnable) =>
    outcomes.push({ file: test.file, title: test.fullTitle(), passed });
  const watch: Watch = (runner) => runner.on('pass', note(true)).on('fail', note(false));

  await runInParallel(files, grep, watch);
  const firstFailures = failuresIn(outcomes);
  for (let retry = 0; retry < RETRIES; retry++) {
    for (const again of new Set(failuresIn(outcomes).flatMap(({ file }) => file ?? []))) {
      console.log(`\n== again: ${again} ==`);
      outcomes = outcomes.filter(({ file }) => file !== again);
      // A process loads a file only once.
      await runMocha([again], grep, IN_WORKERS, watch);
    }
  }
  const failures = failuresIn(outcomes);
  for (const { title } of firstFailures) {
    if (!failures.some((failure) => failure.title === title)) console.log(`Flaky: ${title}`);
  }
  return { passed: outcomes.length - failures.length, failed: failures.length };
}
