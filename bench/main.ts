/** npm run bench -- [--megabytes 1000] [--runs 3] [--no-peers] [PATTERN]: prints a Markdown table. */
import { existsSync, readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { build } from '../scripts/build';
import { runScript } from '../scripts/project';
import { TestServer } from '../test/support/server';
import { type Sample, sample } from './samples';
import { type Trial, TRIALS } from './trials';

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];
const spelled = (seconds: number): string =>
  seconds < 1 ? `${Math.round(seconds * 1000)} ms` : `${seconds.toFixed(2)} s`;

/** The most memory that the process has had, which only Linux tells. */
function peakMegabytes({ child }: TestServer): number {
  const status = `/proc/${child.pid}/status`;
  return existsSync(status)
    ? (Number(/VmHWM:\s*(\d+)/.exec(readFileSync(status, 'utf8'))?.[1]) * 1024) / 1e6
    : NaN;
}

async function measure({ run }: Trial, file: Sample): Promise<{ seconds: number; megabytes: number }> {
  const server = await TestServer.start();
  try {
    return { seconds: await run(server, file), megabytes: peakMegabytes(server) };
  } finally {
    await server.stop();
  }
}

async function rowFor(trial: Trial, file: Sample, runs: number, withPeers: boolean): Promise<string[]> {
  const { name, peer, target, megabytes: limit } = trial;
  const [ours, theirs, memory]: number[][] = [[], [], []];
  // In turns, so that a slow spell of the machine falls on both.
  for (let run = 0; run < runs; run++) {
    if (peer && withPeers) theirs.push((await peer.seconds(file)) ?? NaN);
    const { seconds, megabytes } = await measure(trial, file);
    ours.push(seconds);
    memory.push(megabytes);
  }
  const figure = median(ours) / (peer ? median(theirs) : 1);
  const verdict = (met: boolean): string => (met ? 'met' : '**missed**');
  const peak = Math.round(Math.max(...memory));
  const compared = !Number.isNaN(figure);
  return [
    name,
    spelled(median(ours)),
    peer && withPeers ? `${peer.name} ${compared ? spelled(median(theirs)) : 'is missing'}` : '',
    peer && compared ? `${figure.toFixed(2)} ×` : '',
    target && compared ? `${peer ? `${target} ×` : spelled(target)}: ${verdict(figure <= target)}` : '',
    Number.isNaN(peak) ? '' : `${peak}${limit ? ` of ${limit}: ${verdict(peak <= limit)}` : ''}`,
  ];
}

runScript(async () => {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      megabytes: { type: 'string', default: '1000' },
      runs: { type: 'string', default: '3' },
      'no-peers': { type: 'boolean' },
    },
  });
  // The memory targets are those of a gigabyte.
  const trials = TRIALS.filter(({ name }) => new RegExp(positionals[0] ?? '', 'i').test(name)).map((trial) =>
    values.megabytes === '1000' ? trial : { ...trial, megabytes: undefined },
  );
  if (trials.length === 0) throw new Error(`No trial's name matches "${positionals[0]}".`);
  await build();
  const files: Sample[] = [];
  for (const { shape } of trials) files.push(await sample(shape, Number(values.megabytes)));
  const print = (cells: string[]): void => console.log(`| ${cells.join(' | ')} |`);
  console.log(`${values.megabytes} MB, Node ${process.version}, ${cpus().length} × ${cpus()[0].model}\n`);
  print(['Work', 'Ties', 'Peer', 'Ratio', 'Target', 'Peak MB']);
  print(Array(6).fill('---'));
  for (const [at, trial] of trials.entries())
    print(await rowFor(trial, files[at], Number(values.runs), !values['no-peers']));
});
