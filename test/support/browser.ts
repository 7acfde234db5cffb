import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';
import { type Browser, chromium } from 'playwright-core';
import { cached } from '../../scripts/cache';

const PACKED = join(__dirname, '../../node_modules/@sparticuz/chromium/bin');
const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  join(process.env.PROGRAMFILES ?? '', 'Google/Chrome/Application/chrome.exe'),
];

function installedBrowser(): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return [...NAMES.flatMap((name) => folders.map((folder) => join(folder, name))), ...PLACES].find(
    existsSync,
  );
}

/** The Chromium inside @sparticuz/chromium, with the libraries that a bare Linux may lack. */
async function packagedBrowser(): Promise<{ executablePath: string; env: NodeJS.ProcessEnv }> {
  if (process.platform !== 'linux')
    throw new Error('Install Chrome or Chromium, or name one in TIES_BROWSER.');
  const folder = await cached('chromium-147', (into) => {
    const unpack = (name: string) => brotliDecompressSync(readFileSync(join(PACKED, `${name}.br`)));
    writeFileSync(join(into, 'chromium'), unpack('chromium'), { mode: 0o755 });
    for (const name of ['al2023.tar', 'swiftshader.tar'])
      execFileSync('tar', ['-xf', '-'], { cwd: into, input: unpack(name) });
  });
  const env = { ...process.env, LD_LIBRARY_PATH: join(folder, 'lib') };
  return { executablePath: join(folder, 'chromium'), env };
}

/** A headless browser that can reach 127.0.0.1 and nothing else. */
export async function launchBrowser(): Promise<Browser> {
  const executablePath = process.env.TIES_BROWSER ?? installedBrowser();
  return chromium.launch({
    ...(executablePath ? { executablePath } : await packagedBrowser()),
    ignoreDefaultArgs: ['--hide-scrollbars'],
    args: [
      '--disable-gpu',
      '--disable-background-networking',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  });
}
