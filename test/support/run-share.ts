/** Runs one share of the test files, in a process that `runInShares` starts. */
import { runMocha } from './run-mocha';

const [grep, ...files] = process.argv.slice(2);
runMocha(files, grep || undefined).then((tally) => process.send(tally, () => process.exit()));
