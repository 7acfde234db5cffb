import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { type CodeServer, startCodeServer } from '../../scripts/code-server';
import { VSIX } from '../../scripts/project';
import { launchBrowser } from './browser';
import { PATIENCE_MS } from './eventually';
import { Workbench } from './workbench';

export interface WindowOptions {
  /** Opens the workspace in Restricted Mode. */
  untrusted?: boolean;
  settings?: Record<string, unknown>;
  /** Files that are there before the window opens, by their path in the workspace. */
  files?: Record<string, string | Uint8Array>;
  /** Runs after the files are written and before the window opens. */
  prepare?: (workspace: string) => unknown;
}

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'ties-ui-')));
const servers = new Map<string, Promise<CodeServer>>();
let browser: Promise<Browser> | undefined;

after(async () => {
  await (await browser)?.close();
  for (const server of servers.values()) await (await server).stop();
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
});

/**
 * Call it in a `describe`. Its tests share one window on a scratch workspace, in a VS Code that has only
 * the VSIX installed. After each test the editors are closed, and a failure leaves a screenshot.
 */
export function useVsCode({ untrusted, settings, files = {}, prepare }: WindowOptions = {}): Workbench {
  const home = join(scratch, untrusted ? 'untrusted' : 'trusted');
  const code = new Workbench(home, join(mkdtempSync(join(scratch, 'window-')), 'workspace'));

  before(async function () {
    this.timeout(900_000); // The first run installs VS Code.
    mkdirSync(code.workspace);
    for (const [name, content] of Object.entries(files)) code.write(name, content);
    await prepare?.(code.workspace);
    code.configure(settings ?? {});
    if (!servers.has(home)) servers.set(home, startCodeServer({ home, vsix: VSIX, askTrust: untrusted }));
    const server = await servers.get(home)!;
    const context = await (
      await (browser ??= launchBrowser())
    ).newContext({
      viewport: { width: 1280, height: 800 },
      permissions: ['clipboard-read', 'clipboard-write'],
      locale: 'en-US',
    });
    context.setDefaultTimeout(PATIENCE_MS);
    await code.attach(await context.newPage(), server);
  });

  afterEach(async function () {
    if (this.currentTest?.state === 'failed') await code.screenshot(`failed ${this.currentTest.title}`);
    await code.closeEditors();
  });

  after(() => code.detach());
  return code;
}
