/** Runs tests that start something costly once for all their files, such as VS Code. */
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { JOBS, RETRIES, type Tally } from './run-mocha';

export interface Outcome {
  /** It is left out where the fault was not in one file. */
  file?: string;
  title: string;
  passed: boolean;
}

/** The output of a share that has the machine to itself is shown as it comes. */
async function runShare(files: string[], grep: string, isAlone: boolean): Promise<Outcome[]> {
  const child = fork(join(__dirname, 'run-share.ts'), [grep, ...files], { silent: !isAlone });
  const output: Buffer[] = [];
  let outcomes: Outcome[] = [{ title: 'The test process ended early.', passed: false }];
  for (const stream of [child.stdout, child.stderr])
    stream?.on('data', (chunk: Buffer) => output.push(chunk));
  child.on('message', (message: Outcome[]) => (outcomes = message));
  await once(child, 'close');
  process.stdout.write(Buffer.concat(output));
  return outcomes;
}

function sharesOf(files: string[]): string[][] {
  const shares = Array.from({ length: Math.min(JOBS, files.length) }, () => ({
    size: 0,
    files: [] as string[],
  }));
  for (const file of files.toSorted((a, b) => statSync(b).size - statSync(a).size)) {
    const lightest = shares.reduce((best, share) => (share.size < best.size ? share : best));
    lightest.files.push(file);
    lightest.size += statSync(file).size;
  }
  return shares.map((share) => share.files.sort());
}

const failuresIn = (outcomes: Outcome[]): Outcome[] => outcomes.filter(({ passed }) => !passed);

/**
 * Gives each core one share of the files. On a busy machine VS Code may move the focus late, which closes a menu under
 * the pointer. So a file with a failure is run again by itself, and a test that passes only then is named as flaky.
 */
export async function runInShares(files: string[], grep = ''): Promise<Tally> {
  const shares = sharesOf(files);
  let outcomes = (
    await Promise.all(shares.map((share) => runShare(share, grep, shares.length === 1)))
  ).flat();
  const firstFailures = failuresIn(outcomes);
  for (let retry = 0; retry < RETRIES; retry++) {
    const again = [...new Set(failuresIn(outcomes).flatMap(({ file }) => file ?? []))];
    if (again.length === 0) break;
    console.log(`\n== again: ${again.join(', ')} ==`);
    outcomes = [
      ...outcomes.filter(({ file }) => !again.includes(file)),
      ...(await runShare(again, grep, true)),
    ];
  }
  const failures = failuresIn(outcomes);
  for (const { title } of firstFailures) {
    if (!failures.some((failure) => failure.title === title)) console.log(`Flaky: ${title}`);
  }
  return { passed: outcomes.length - failures.length, failed: failures.length };
}
