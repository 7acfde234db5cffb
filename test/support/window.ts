import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { type CodeServer, startCodeServer } from '../../scripts/code-server';
import { VSIX } from '../../scripts/project';
import { launchBrowser } from './browser';
import { PATIENCE_MS } from './eventually';
import { scratchFolder } from './scratch';
import { WINDOW_SIZE, Workbench } from './workbench';

const MAC_BROWSER =
  'Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/147.0.0.0 Safari/537.36';

export interface WindowOptions {
  /** The name of the workspace's folder. */
  name?: string;
  /** Opens the workspace in Restricted Mode. */
  untrusted?: boolean;
  /** The browser says that it runs on a Mac. */
  mac?: boolean;
  /** The browser's time zone, such as `Asia/Tokyo`. */
  timeZone?: string;
  settings?: Record<string, unknown>;
  /** Files that are there before the window opens, by their path in the workspace. */
  files?: Record<string, string | Uint8Array>;
  /** Runs after the files are written and before the window opens. */
  prepare?: (workspace: string) => unknown;
}

/** Whether any window will do that has the usual settings. */
function isUsual({ name, untrusted, mac, timeZone, settings }: WindowOptions): boolean {
  return [name, untrusted, mac, timeZone, settings].every((option) => option === undefined);
}

/** A browser and a VS Code that has only the VSIX installed. Both start with the first window. */
export class Desk {
  private readonly scratch = scratchFolder();
  private readonly servers = new Map<string, Promise<CodeServer>>();
  private browser?: Promise<Browser>;
  private spare?: Workbench;

  /** A window on a scratch workspace, and the function that opens it. */
  window(options: WindowOptions): [Workbench, () => Promise<void>] {
    const { name = 'workspace', untrusted, settings = {}, files = {}, prepare } = options;
    const home = join(this.scratch, untrusted ? 'untrusted' : 'trusted');
    const parent = isUsual(options)
      ? join(this.scratch, 'usual')
      : mkdtempSync(join(this.scratch, 'window-'));
    const code = new Workbench(home, join(parent, name));
    const open = async (): Promise<void> => {
      if (this.spare?.workspace !== code.workspace) await this.closeSpare();
      const { spare } = this;
      this.spare = undefined;
      code.configure(settings);
      if (spare) await code.takeOver(spare);
      else rmSync(parent, { recursive: true, force: true });
      mkdirSync(code.workspace, { recursive: true });
      for (const [path, content] of Object.entries(files)) code.write(path, content);
      await prepare?.(code.workspace);
      if (spare) await code.waitForExplorer();
      else await this.openAnew(code, home, options);
    };
    return [code, open];
  }

  private async openAnew(code: Workbench, home: string, options: WindowOptions): Promise<void> {
    if (!this.servers.has(home))
      this.servers.set(home, startCodeServer({ home, vsix: VSIX, askTrust: options.untrusted }));
    const server = await this.servers.get(home)!;
    const browser = await (this.browser ??= launchBrowser());
    const context = await browser.newContext({
      viewport: WINDOW_SIZE,
      permissions: ['clipboard-read', 'clipboard-write'],
      locale: 'en-US',
      // Otherwise code-server compresses all of VS Code's script for each window.
      extraHTTPHeaders: { 'Accept-Encoding': 'identity' },
      userAgent: options.mac ? MAC_BROWSER : undefined,
      timezoneId: options.timeZone,
    });
    context.setDefaultTimeout(PATIENCE_MS);
    await code.attach(await context.newPage(), server);
  }

  /** Leaves a window open for the next tests that can use it, since opening one takes as long as several tests. */
  keep(code: Workbench): void {
    this.spare = code;
  }

  private async closeSpare(): Promise<void> {
    await this.spare?.detach();
    this.spare = undefined;
  }

  async close(): Promise<void> {
    await (await this.browser)?.close();
    for (const server of this.servers.values()) await (await server).stop();
  }
}

/** For scripts: runs `work` in a window of its own. */
export async function withWindow<T>(
  options: WindowOptions,
  work: (code: Workbench) => Promise<T>,
): Promise<T> {
  const desk = new Desk();
  try {
    const [code, open] = desk.window(options);
    await open();
    return await work(code);
  } finally {
    await desk.close();
  }
}
