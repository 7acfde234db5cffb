// What a person waits for in the real editor. `npm run bench:editor -- FILE.csv` uses that file instead of a generated gigabyte.
import { existsSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { build } from '../scripts/build';
import { packVsix } from '../scripts/package';
import { runScript } from '../scripts/project';
import { GridView } from '../test/support/grid';
import { withWindow } from '../test/support/window';
import type { Workbench } from '../test/support/workbench';
import { JUMP, SCROLL, STOPWATCH } from './editor-probes';
import { sample } from './samples';

const RUNS = 5;
const JUMPS = 100;
const IDLE_SECONDS = 30;

function report(what: string, times: number[]): void {
  const sorted = times.toSorted((a, b) => a - b);
  const at = (share: number): string => sorted[Math.ceil(share * sorted.length) - 1].toFixed(0);
  console.log(`| ${what} | ${at(0.5)} ms | ${at(1)} ms | ${times.length} |`);
}

/** VS Code's own figure, which covers loading the bundle and `activate`. */
async function activation(code: Workbench): Promise<number> {
  await code.reload();
  await code.command('Developer: Show Running Extensions');
  const row = code.page.locator('.runtime-extensions-editor .monaco-list-row').filter({ hasText: /^Ties/ });
  const time = Number(/(\d+)ms/.exec(await row.locator('.activation-time').innerText())![1]);
  await code.closeEditors();
  return time;
}

const FRAME_LOADED = "performance.timeOrigin + performance.getEntriesByType('navigation')[0].responseEnd";

/**
 * From the click in the Explorer to the frame that shows the first cells, and to the final number of rows. The third
 * figure is the part of the first that comes after VS Code has loaded the empty page which it then fills with ours.
 */
async function opening(code: Workbench, grid: GridView, name: string): Promise<number[]> {
  await code.closeEditors();
  await code.page.locator('.explorer-folders-view').getByText(name, { exact: true }).click();
  await grid.says(/^[\d,]+ rows?,/);
  const clicked = await code.page.evaluate<number>('marks.click');
  const outer = (await grid.inside()).parentFrame()!;
  await outer.waitForFunction(() => 'all' in Reflect.get(globalThis, 'marks'));
  const { first, all } = await outer.evaluate<Record<string, number>>('marks');
  const loaded = await (await grid.inside()).evaluate<number>(FRAME_LOADED);
  return [first - clicked, all - clicked, first - loaded];
}

/** The time that all threads of a process have run. Only Linux tells it so finely. */
function cpuMs(pid: number): number {
  const threads = readdirSync(`/proc/${pid}/task`);
  return threads.reduce(
    (sum, id) => sum + parseInt(readFileSync(`/proc/${pid}/task/${id}/schedstat`, 'utf8')) / 1e6,
    0,
  );
}

async function idle(code: Workbench, what: string): Promise<void> {
  const pid = code.languageServers.pids().at(-1)!;
  if (!existsSync(`/proc/${pid}/schedstat`)) return console.log(`${what}: not measured on this system.`);
  // The garbage of the work before is collected first.
  await setTimeout(15_000);
  const before = cpuMs(pid);
  await setTimeout(IDLE_SECONDS * 1000);
  console.log(`${what}: the server used ${(cpuMs(pid) - before).toFixed(1)} ms of CPU in ${IDLE_SECONDS} s.`);
}

async function repeat<T>(measure: () => Promise<T>): Promise<T[]> {
  const results: T[] = [];
  while (results.length < RUNS) results.push(await measure());
  return results;
}

async function measure(code: Workbench): Promise<void> {
  const grid = new GridView(code);
  await code.page.context().addInitScript(STOPWATCH);
  console.log(`\n${(statSync(code.path('big.csv')).size / 1e6).toFixed(0)} MB of CSV\n`);
  console.log('| Work | Median | Worst | Runs |\n|---|---|---|---|');
  report('activation', await repeat(() => activation(code)));
  const small = await repeat(() => opening(code, grid, 'small.csv'));
  report(
    'click to first rows, a file of two lines',
    small.map(([first]) => first),
  );
  const big = await repeat(() => opening(code, grid, 'big.csv'));
  report(
    'click to first rows',
    big.map(([first]) => first),
  );
  report(
    'of that, once VS Code has its empty page',
    big.map(([, , own]) => own),
  );
  report(
    'click to every row indexed',
    big.map(([, all]) => all),
  );
  const page = await grid.inside();
  report('jump of the scroll bar to drawn rows', await page.evaluate<number[]>(`(${JUMP})(${JUMPS})`));
  const { frames, blank } = await page.evaluate<{ frames: number[]; blank: number }>(`(${SCROLL})(600)`);
  report('frame while scrolling three rows a frame', frames);
  console.log(`\n${blank} of those ${frames.length} frames had a row that was not yet fetched.`);
  await idle(code, 'Idle with the file open');
  await code.blur();
  await idle(code, 'Idle and unfocused');
}

runScript(async () => {
  await build();
  await packVsix();
  const file = resolve(process.argv.at(2) ?? (await sample('csv', 1000)).path);
  const prepare = (workspace: string): void => symlinkSync(file, join(workspace, 'big.csv'));
  await withWindow({ files: { 'small.csv': 'id,name\n1,Ann\n' }, prepare }, measure);
});
