import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium } from 'playwright-core';
import { hasProgram, installPackages, IS_ROOT } from '../../scripts/programs';

/** The headless shell has no browser around its pages, so it takes the least time. */
const NAMES = [
  'chromium-headless-shell',
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
];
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

/** Root, as in a container, gets the system's Chromium installed. Anybody else is asked to install a browser. */
export function findBrowser(): string {
  if (process.env.TIES_BROWSER) return process.env.TIES_BROWSER;
  if (!installedBrowser() && IS_ROOT && hasProgram('apt-get'))
    installPackages(['chromium-headless-shell', 'fonts-dejavu-core']);
  const found = installedBrowser();
  if (!found)
    throw new Error('These tests need Chrome or Chromium. Install one, or name one in TIES_BROWSER.');
  return found;
}

/** A headless browser that can reach 127.0.0.1 and nothing else. */
export async function launchBrowser(): Promise<Browser> {
  return chromium.launch({
    executablePath: findBrowser(),
    ignoreDefaultArgs: ['--hide-scrollbars'],
    args: [
      '--disable-gpu',
      '--disable-background-networking',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  });
}
