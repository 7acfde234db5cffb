import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from './build';
import { startCodeServer, writeSettings } from './code-server';
import { packVsix } from './package';
import { ROOT, runScript, VSIX } from './project';

const EXAMPLES = join(ROOT, 'examples');

/** On Windows `code` is a batch file, which only a shell can run. */
function desktopCode(...args: string[]): boolean {
  const shell = process.platform === 'win32';
  return spawnSync('code', shell ? args.map((arg) => `"${arg}"`) : args, { shell }).status === 0;
}

async function serve(): Promise<void> {
  await packVsix();
  const home = mkdtempSync(join(tmpdir(), 'ties-start-'));
  writeSettings(home, { 'files.autoSave': 'off', 'workbench.startupEditor': 'none' });
  const password = process.env.PASSWORD || randomBytes(12).toString('hex');
  const { address } = await startCodeServer({ home, vsix: VSIX, password });
  process.on('exit', () => rmSync(home, { recursive: true, force: true, maxRetries: 3 }));
  console.log(`\nOpen      ${address}/?folder=${encodeURIComponent(EXAMPLES).replaceAll('%2F', '/')}`);
  console.log(`Password  ${password}\n\nCtrl+C stops it.`);
}

runScript(async () => {
  await build();
  if (desktopCode('--version') && desktopCode(`--extensionDevelopmentPath=${ROOT}`, EXAMPLES)) {
    console.log(`Opened ${EXAMPLES} in VS Code.`);
  } else await serve();
});
