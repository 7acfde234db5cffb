import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { FOR_NODE } from '../../scripts/build';
import { CACHE } from '../../scripts/cache';
import { startCodeServer, writeSettings } from '../../scripts/code-server';
import { ROOT } from '../../scripts/project';
import { launchBrowser } from './browser';
import type { Tally } from './run-mocha';
import { SETTINGS } from './settings';

type Launch = (paths: { home: string; workspace: string; suite: string }) => Promise<unknown>;

/** Only a guard against a window that never reports back. */
const TIMEOUT_MS = 900_000;

/** Runs test files inside a VS Code whose workspace is an empty scratch folder. */
async function runSuite(tests: string[], grep: string | undefined, launch: Launch): Promise<Tally> {
  const home = realpathSync(mkdtempSync(join(tmpdir(), 'ties-extension-')));
  try {
    const workspace = join(home, 'workspace');
    mkdirSync(workspace);
    writeSettings(home, SETTINGS);
    await build({
      ...FOR_NODE,
      entryPoints: {
        suite: join(__dirname, 'extension-entry.ts'),
        ...Object.fromEntries(tests.map((test, index) => [`test-${index}`, test])),
      },
      outdir: home,
      sourcemap: 'inline',
      alias: { mocha: require.resolve('mocha') },
      external: ['vscode', require.resolve('mocha')],
    });
    const files = tests.map((_, index) => join(home, `test-${index}.js`));
    writeFileSync(join(home, 'plan.json'), JSON.stringify({ files, grep }));
    await launch({ home, workspace, suite: join(home, 'suite.js') });
    const { tally, report } = JSON.parse(readFileSync(join(home, 'outcome.json'), 'utf8'));
    console.log(report);
    return tally;
  } finally {
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  }
}

export function inCodeServer(tests: string[], grep?: string): Promise<Tally> {
  return runSuite(tests, grep, async ({ home, workspace, suite }) => {
    const server = await startCodeServer({ home, hostTests: true });
    const browser = await launchBrowser();
    try {
      const page = await browser.newPage();
      const log: unknown[] = [];
      await page.exposeFunction('codeAutomationLog', (_type: string, parts: unknown[]) => log.push(...parts));
      await page.addInitScript('globalThis.codeAutomationExit = (code) => { globalThis.exitCode = code; }');
      const remote = server.address.replace('http', 'vscode-remote');
      const payload = JSON.stringify([
        ['extensionDevelopmentPath', remote + ROOT],
        ['extensionTestsPath', remote + suite],
      ]);
      await page.goto(`${server.address}/?${new URLSearchParams({ folder: workspace, payload })}`);
      await page.waitForFunction(() => 'exitCode' in globalThis, null, { timeout: TIMEOUT_MS, polling: 200 });
      if (await page.evaluate('exitCode'))
        throw new Error(`The extension suite broke off:\n${log.join('\n')}`);
    } finally {
      await browser.close();
      await server.stop();
    }
  });
}

export function inDesktop(tests: string[], grep?: string): Promise<Tally> {
  return runSuite(tests, grep, async ({ home, workspace, suite }) => {
    const { runTests } = await import('@vscode/test-electron');
    await runTests({
      cachePath: join(CACHE, 'desktop'),
      extensionDevelopmentPath: ROOT,
      extensionTestsPath: suite,
      launchArgs: [
        workspace,
        `--user-data-dir=${join(home, 'data')}`,
        `--extensions-dir=${join(home, 'extensions')}`,
      ],
    });
  });
}
