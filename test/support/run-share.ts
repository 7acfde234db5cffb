/** Runs one share of the test files, in a process that `runInShares` starts. */
import { runMocha } from './run-mocha';
import type { Outcome } from './run-shares';

const [grep, ...files] = process.argv.slice(2);
const outcomes: Outcome[] = [];
const note = (passed: boolean) => (test: Mocha.Runnable) =>
  outcomes.push({ file: test.file ?? test.parent?.file, title: test.fullTitle(), passed });

runMocha(files, grep || undefined, {}, (runner) =>
  runner.on('pass', note(true)).on('fail', note(false)),
).then(() => process.send(outcomes, () => process.exit()));
