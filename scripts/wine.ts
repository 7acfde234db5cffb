/** Runs Windows Node under Wine. Wine gives Windows' paths, sharing modes and refused renames. */
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, readSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { nodeFromConda } from './programs';

/** The oldest line of Node that Ties supports. */
const NODE_VERSION = '20.20.0';
const COPY_OUTPUT_MS = 500;

/** Wine sees the whole file system as drive Z. */
export function windowsPath(path: string): string {
  return `Z:${path.replaceAll('/', '\\')}`;
}

/** The `node.exe` that the user names, or else the one that conda-forge builds. */
async function windowsNode(): Promise<string> {
  if (process.env.TIES_WINDOWS_NODE) return process.env.TIES_WINDOWS_NODE;
  return join(await nodeFromConda(NODE_VERSION, 'TIES_WINDOWS_NODE', 'win-64'), 'node.exe');
}

/** Gives the function that prints what has been added to the file since its last call. */
function follower(fd: number): () => void {
  let position = 0;
  return () => {
    for (;;) {
      const buffer = Buffer.alloc(1 << 16);
      const length = readSync(fd, buffer, 0, buffer.length, position);
      if (length === 0) return;
      process.stdout.write(buffer.subarray(0, length));
      position += length;
    }
  };
}

/** Runs a script in a Windows of its own, which is thrown away afterwards, and gives the exit code. */
export async function runInWine(script: string): Promise<number> {
  const node = await windowsNode();
  const home = mkdtempSync(join(tmpdir(), 'ties-wine-'));
  const env = {
    ...process.env,
    WINEPREFIX: join(home, 'prefix'),
    WINEDEBUG: '-all',
    // Wine would otherwise offer to download its .NET and its browser.
    WINEDLLOVERRIDES: 'mscoree,mshtml=',
    LC_ALL: 'C.UTF-8',
  };
  // Node cannot write to a Unix pipe under Wine, so its output goes through a file.
  const output = openSync(join(home, 'output'), 'a+');
  const print = follower(output);
  const timer = setInterval(print, COPY_OUTPUT_MS);
  try {
    execFileSync('wine', ['wineboot', '--init'], { env, stdio: 'ignore' });
    execFileSync('wine', ['winecfg', '-v', 'win10'], { env, stdio: 'ignore' });
    const child = spawn('wine', [node, windowsPath(script)], { env, stdio: ['ignore', output, output] });
    for (const signal of ['SIGINT', 'SIGTERM'] as const) process.once(signal, () => child.kill());
    const [code] = (await once(child, 'exit')) as [number | null];
    return code ?? 1;
  } finally {
    clearInterval(timer);
    print();
    closeSync(output);
    // These end the processes of our own prefix, and no others.
    spawnSync('wineserver', ['-k'], { env });
    spawnSync('wineserver', ['-w'], { env });
    rmSync(home, { recursive: true, force: true });
  }
}
