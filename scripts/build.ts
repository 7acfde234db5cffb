import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { build as esbuild, type BuildOptions, context, type Metafile, type Plugin } from 'esbuild';
import { buildKernels } from './kernels';
import { notices } from './notices';
import { filesBelow, ROOT, runScript } from './project';

const DIST = join(ROOT, 'dist');

export const FOR_NODE: BuildOptions = {
  absWorkingDir: ROOT,
  bundle: true,
  platform: 'node',
  format: 'cjs',
  target: 'node20.19',
  // The `main` of jsonc-parser and its kin is a UMD module, whose requires cannot be bundled.
  mainFields: ['module', 'main'],
  external: ['vscode'],
};

/** The packages that server/base/packages.ts loads on demand. */
const ON_DEMAND = [
  ...readFileSync(join(ROOT, 'server/base/packages.ts'), 'utf8').matchAll(/require\('(.+?)'\)/g),
].map(([, name]) => name);
const fileOfPackage = (name: string): string => `packages/${name.replace(/\W+/g, '-').replace(/^-/, '')}`;

/** Leaves those packages in their own files. The library holds them all, so that a program can bundle it. */
const packagesApart: Plugin = {
  name: 'packages-apart',
  setup(bundler) {
    bundler.onResolve({ filter: /^[^.]/ }, ({ path, importer }) =>
      importer === join(ROOT, 'server/base/packages.ts')
        ? { path: `./${fileOfPackage(path)}.js`, external: true }
        : undefined,
    );
    // Nothing asks zod for its messages in other languages, which are half of it.
    bundler.onLoad({ filter: /zod.v4.locales.index\.js$/ }, () => ({
      contents: "export { default as en } from './en.js';",
    }));
  },
};

/** Each task's code is a file of its own, so that a worker starts without parsing the readers of every format. */
const WORKER: BuildOptions = {
  ...FOR_NODE,
  entryPoints: { 'worker/main': 'server/worker.ts' },
  format: 'esm',
  splitting: true,
  chunkNames: 'worker/[name]-[hash]',
  outExtension: { '.js': '.mjs' },
  minify: true,
  plugins: [packagesApart],
  // The source and its libraries count on these two, as the other bundles have them.
  banner: {
    js: `import { createRequire as _createRequire } from 'node:module';
import { fileURLToPath as _fileURLToPath } from 'node:url';
const require = _createRequire(new URL('..', import.meta.url));
const __dirname = _fileURLToPath(new URL('..', import.meta.url));`,
  },
};

function bundles(): BuildOptions[] {
  const pages = filesBelow(join(ROOT, 'client', 'webview'), '.ts').filter(
    (path) => basename(path) === 'main.ts',
  );
  return [
    { ...FOR_NODE, entryPoints: { extension: 'client/extension.ts' }, minify: true },
    // It keeps its names, for the stacks in the log.
    {
      ...FOR_NODE,
      entryPoints: { server: 'server/main.ts' },
      banner: { js: '#!/usr/bin/env node' },
      minifyWhitespace: true,
      lineLimit: 200,
      plugins: [packagesApart],
    },
    {
      ...FOR_NODE,
      entryPoints: { cli: 'server/cli/main.ts' },
      banner: { js: '#!/usr/bin/env node' },
      minify: true,
      keepNames: true,
      plugins: [packagesApart],
    },
    WORKER,
    {
      ...FOR_NODE,
      entryPoints: Object.fromEntries(ON_DEMAND.map((name) => [fileOfPackage(name), name])),
      minify: true,
    },
    // Users' own classes declare their options with zod, so the library shares their copy.
    { ...FOR_NODE, entryPoints: { library: 'server/index.ts' }, external: ['zod'] },
    {
      absWorkingDir: ROOT,
      entryPoints: Object.fromEntries(pages.map((path) => [`webview/${basename(dirname(path))}`, path])),
      bundle: true,
      minify: true,
      target: 'chrome120',
      loader: { '.ttf': 'dataurl' },
    },
  ];
}

/** The addon that takes fcntl locks. Windows needs none. */
const ADDON = 'fs-native-extensions';
const ADDON_PLATFORMS = ['linux-x64', 'linux-arm64', 'darwin-x64', 'darwin-arm64'];

function copyAddon(): void {
  mkdirSync(join(DIST, 'native'), { recursive: true });
  for (const platform of ADDON_PLATFORMS) {
    const target = join(DIST, 'native', `${platform}.node`);
    // Writing over a copy that a running process has loaded would crash that process.
    rmSync(target, { force: true });
    copyFileSync(join(ROOT, 'node_modules', ADDON, 'prebuilds', platform, `${ADDON}.node`), target);
  }
}

/** The workers' files are named by their content, so those of earlier builds would pile up. */
function removeOldChunks(metafiles: Metafile[]): void {
  const written = metafiles.flatMap(({ outputs }) => Object.keys(outputs).map((path) => join(ROOT, path)));
  for (const path of filesBelow(join(DIST, 'worker'), '.mjs')) {
    if (!written.includes(path)) rmSync(path, { force: true });
  }
}

/** Writes every bundle to dist/. */
export async function build(): Promise<void> {
  await buildKernels(join(DIST, 'kernels.wasm'));
  const results = await Promise.all(
    bundles().map((options) => esbuild({ ...options, outdir: DIST, metafile: true, legalComments: 'none' })),
  );
  for (const program of ['server.js', 'cli.js']) chmodSync(join(DIST, program), 0o755);
  // A wrapper and not a second bundle, so that `import` and `require` see the same ties.
  writeFileSync(join(DIST, 'library.mjs'), "export * from './library.js';\n");
  copyAddon();
  copyFileSync(require.resolve('@duckdb/duckdb-wasm/dist/duckdb-eh.wasm'), join(DIST, 'duckdb.wasm'));
  const metafiles = results.map(({ metafile }) => metafile);
  removeOldChunks(metafiles);
  // The kernels hold a little of AssemblyScript's library.
  writeFileSync(join(DIST, 'THIRD-PARTY-NOTICES.txt'), notices(metafiles, [ADDON, 'assemblyscript']));
}

/** Builds with source maps, and again at every change. The task in .vscode/tasks.json waits for these two lines. */
async function watch(): Promise<void> {
  await build();
  const all = bundles();
  let [building, started] = [0, 0];
  const announce: Plugin = {
    name: 'announce',
    setup(bundler) {
      bundler.onStart(() => {
        started++;
        if (building++ === 0) console.log('Building…');
      });
      bundler.onEnd(() => {
        if (--building === 0 && started >= all.length) console.log('Watching for changes.');
      });
    },
  };
  for (const options of all) {
    const debuggable = {
      minify: false,
      minifyWhitespace: false,
      sourcemap: 'inline',
      logLevel: 'warning',
    } as const;
    await (
      await context({
        ...options,
        ...debuggable,
        outdir: DIST,
        plugins: [...(options.plugins ?? []), announce],
      })
    ).watch();
  }
  await new Promise(() => {});
}

export function buildTypes(): void {
  rmSync(join(DIST, 'types'), { recursive: true, force: true });
  const tsc = require.resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.library.json'], { cwd: ROOT, stdio: 'inherit' });
  writeFileSync(join(DIST, 'library.d.ts'), "export * from './types/server/index';\n");
  writeFileSync(join(DIST, 'library.d.mts'), "export * from './library.js';\n");
}

if (require.main === module) {
  runScript(async () => {
    if (process.argv.includes('--watch')) return watch();
    await build();
    if (process.argv.includes('--types')) buildTypes();
  });
}
