import { execFileSync, execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { cached } from './cache';
import { nodeFromConda } from './programs';
import { filesBelow, ROOT } from './project';

interface Release {
  version: string;
  /** Packages to add, for what the install scripts would have compiled. */
  extra?: string;
  /** The Node that it needs, where ours may be too old. */
  node?: number;
  /** What it needs to run tests in its extension host. */
  hostFlags: string[];
}

/** code-server is VS Code's workbench and extension host, from npm. The oldest is our `engines.vscode`. */
const RELEASES: Record<string, Release | undefined> = {
  oldest: { version: '4.100.3', extra: 'argon2@0.44', hostFlags: [] },
  newest: { version: '4.139.1', node: 24, hostFlags: ['--vscode-option', 'enable-smoke-test-driver'] },
};

function npm(command: string, cwd: string): void {
  execSync(`npm ${command} --ignore-scripts --no-audit --no-fund --loglevel=error`, { cwd, stdio: 'pipe' });
}

function unpack(spec: string, folder: string): void {
  npm(`pack ${spec}`, folder);
  const [archive] = readdirSync(folder);
  execFileSync('tar', ['-xzf', archive, '--strip-components=1'], { cwd: folder });
  rmSync(join(folder, archive));
}

/** Finding files needs ripgrep, which older releases download from elsewhere in an install script. */
function addRipgrep(folder: string): void {
  const own = join(folder, 'lib/vscode/node_modules/@vscode/ripgrep');
  if (!existsSync(join(own, 'lib/postinstall.js'))) return;
  const into = join(own, 'packed');
  mkdirSync(into);
  unpack(`@vscode/ripgrep-${process.platform}-${process.arch}@1.18.0`, into);
  renameSync(join(into, 'bin'), join(own, 'bin'));
  for (const name of readdirSync(join(own, 'bin'))) chmodSync(join(own, 'bin', name), 0o755);
}

function addLogger(folder: string): void {
  const target = join(folder, 'lib/vscode/node_modules/@vscode/spdlog/index.js');
  const source = readFileSync(join(ROOT, 'scripts', 'plain-logger.cjs'), 'utf8');
  if (existsSync(target) && readFileSync(target, 'utf8') !== source) writeFileSync(target, source);
}

async function installRelease({ version, extra }: Release): Promise<string> {
  const installed = await cached(`vscode-${version}`, (folder) => {
    unpack(`code-server@${version}`, folder);
    for (const part of ['.', 'lib/vscode', 'lib/vscode/extensions'])
      npm('install --omit=dev', join(folder, part));
    if (extra) npm(`install --omit=dev ${extra}`, folder);
    addRipgrep(folder);
    for (const script of filesBelow(join(folder, 'lib/vscode/extensions/git'), '.sh'))
      chmodSync(script, 0o755);
  });
  addLogger(installed);
  return installed;
}

/** A Node that is new enough for the release. */
async function nodeFor({ node: major }: Release): Promise<string> {
  if (!major || parseInt(process.versions.node) >= major) return process.execPath;
  return process.env.TIES_NODE ?? join(await nodeFromConda(String(major), 'TIES_NODE'), 'bin', 'node');
}

/** Installs the release that TIES_VSCODE names, unless it is there. */
export async function installCodeServer(): Promise<{ release: Release; entry: string; node: string }> {
  const release = RELEASES[process.env.TIES_VSCODE ?? 'oldest'];
  if (!release) throw new Error(`TIES_VSCODE must be ${Object.keys(RELEASES).join(' or ')}.`);
  const entry = join(await installRelease(release), 'out', 'node', 'entry.js');
  return { release, entry, node: await nodeFor(release) };
}

export interface CodeServerOptions {
  /** The folder for its settings, extensions and logs. */
  home: string;
  vsix?: string;
  /** Without one, anybody on this machine can connect. */
  password?: string;
  /** Leaves Workspace Trust on. */
  askTrust?: boolean;
  /** Lets it run tests in its extension host. The newest release then shows no notifications. */
  hostTests?: boolean;
}

export interface CodeServer {
  /** Such as `http://127.0.0.1:41234`. */
  address: string;
  pid: number;
  stop(): Promise<void>;
}

/** The user's settings are read when a window opens. The machine's overrule them, and are watched. */
export function writeSettings(
  home: string,
  settings: Record<string, unknown>,
  scope: 'User' | 'Machine' = 'User',
): void {
  const file = join(home, 'data', scope, 'settings.json');
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, JSON.stringify(settings, null, 2));
}

/** Starts VS Code on a free port of 127.0.0.1. It ends with this process at the latest. */
export async function startCodeServer({
  home,
  vsix,
  password,
  askTrust,
  hostTests,
}: CodeServerOptions): Promise<CodeServer> {
  const { release, entry, node } = await installCodeServer();
  const common = [entry, '--user-data-dir', join(home, 'data'), '--extensions-dir', join(home, 'extensions')];
  // A surrounding VS Code, npm or tsx must not steer it, and code-server lets PORT overrule its address.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(VSCODE_|CODE_SERVER_|npm_|NODE_OPTIONS$|PORT$|HASHED_PASSWORD$)/.test(name),
  );
  const env = {
    ...Object.fromEntries(inherited),
    EXTENSIONS_GALLERY: '{}',
    XDG_CONFIG_HOME: join(home, 'config'),
    XDG_DATA_HOME: join(home, 'share'),
    PASSWORD: password,
  };
  if (vsix) execFileSync(node, [...common, '--install-extension', vsix, '--force'], { env, stdio: 'pipe' });

  const flags = [
    ...['--bind-addr', '127.0.0.1:0', '--auth', password ? 'password' : 'none'],
    ...['--disable-telemetry', '--disable-update-check', '--disable-proxy'],
    ...(askTrust ? [] : ['--disable-workspace-trust']),
    ...(hostTests ? release.hostFlags : []),
  ];
  const child = spawn(node, [...common, ...flags], {
    env,
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const ended = once(child, 'exit');
  const pid = child.pid ?? NaN;
  const kill = (): void => {
    process.off('exit', kill);
    if (child.exitCode !== null || child.signalCode) return;
    if (process.platform === 'win32') execFileSync('taskkill', ['/pid', String(pid), '/t', '/f']);
    else process.kill(-pid, 'SIGKILL');
  };
  // It must have ended before another listener removes its folder.
  process.prependListener('exit', kill);

  const address = await new Promise<string>((resolve, reject) => {
    let output = '';
    const read = (chunk: Buffer): void => {
      output = (output + chunk.toString()).slice(-10_000);
      const found = /listening on (http:\/\/127\.0\.0\.1:\d+)\//.exec(output);
      if (found) resolve(found[1]);
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    ended.then(() => reject(new Error(`code-server did not start:\n${output}`)), reject);
  });
  return {
    address,
    pid,
    stop: async () => {
      kill();
      await ended;
    },
  };
}

// By default a signal ends the process with no 'exit' event, which would leave the server running.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => process.exit(130));
