import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium } from 'playwright-core';
import { cached } from '../../scripts/cache';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  join(process.env.PROGRAMFILES ?? '', 'Google/Chrome/Application/chrome.exe'),
];

function installedBrowser(): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return [...NAMES.flatMap((name) => folders.map((folder) => join(folder, name))), ...PLACES].find(existsSync);
}

/** The Chromium inside @sparticuz/chromium, with the libraries that a bare Linux may lack. */
async function packagedBrowser(): Promise<{ executablePath: string; env: NodeJS.ProcessEnv }> {
  if (process.platform !== 'linux') throw new Error('Install Chrome or Chromium, or name one in TIES_BROWSER.');
  const folder = await cached('chromium-147', async (into) => {
    const { default: packaged, inflate } = await import('@sparticuz/chromium');
    const before = process.env.TMPDIR;
    process.env.TMPDIR = into; // The only place that it unpacks to.
    try {
      await packaged.executablePath();
      await inflate(join(__dirname, '../../node_modules/@sparticuz/chromium/bin/al2023.tar.br'));
    } finally {
      if (before === undefined) delete process.env.TMPDIR;
      else process.env.TMPDIR = before;
    }
  });
  const env = { ...process.env, LD_LIBRARY_PATH: join(folder, 'al2023', 'lib') };
  return { executablePath: join(folder, 'chromium'), env };
}

/** A headless browser that can reach 127.0.0.1 and nothing else. */
export async function launchBrowser(): Promise<Browser> {
  const executablePath = process.env.TIES_BROWSER ?? installedBrowser();
  return chromium.launch({
    ...(executablePath ? { executablePath } : await packagedBrowser()),
    ignoreDefaultArgs: ['--hide-scrollbars'],
    args: ['--disable-gpu', '--disable-background-networking', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
}
