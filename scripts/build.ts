import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { build as esbuild, type BuildOptions } from 'esbuild';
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

function bundles(): BuildOptions[] {
  const pages = filesBelow(join(ROOT, 'client', 'webview'), '.ts').filter(
    (path) => basename(path) === 'main.ts',
  );
  return [
    { ...FOR_NODE, entryPoints: { extension: 'client/extension.ts' }, minify: true },
    { ...FOR_NODE, entryPoints: { server: 'server/main.ts' }, banner: { js: '#!/usr/bin/env node' } },
    // Users' own classes declare their options with zod, so the library shares their copy.
    { ...FOR_NODE, entryPoints: { library: 'server/index.ts' }, external: ['zod'] },
    {
      absWorkingDir: ROOT,
      entryPoints: Object.fromEntries(pages.map((path) => [`webview/${basename(dirname(path))}`, path])),
      bundle: true,
      minify: true,
      target: 'chrome120',
      loader: { '.ttf': 'file' },
      assetNames: 'webview/[name]',
    },
  ];
}

/** Writes every bundle to dist/. */
export async function build(): Promise<void> {
  const results = await Promise.all(
    bundles().map((options) => esbuild({ ...options, outdir: DIST, metafile: true, legalComments: 'none' })),
  );
  chmodSync(join(DIST, 'server.js'), 0o755);
  // A wrapper and not a second bundle, so that `import` and `require` see the same ties.
  writeFileSync(join(DIST, 'library.mjs'), "export * from './library.js';\n");
  writeFileSync(join(DIST, 'THIRD-PARTY-NOTICES.txt'), notices(results.map(({ metafile }) => metafile)));
}

function buildTypes(): void {
  rmSync(join(DIST, 'types'), { recursive: true, force: true });
  const tsc = require.resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.library.json'], { cwd: ROOT, stdio: 'inherit' });
  writeFileSync(join(DIST, 'library.d.ts'), "export * from './types/index';\n");
  writeFileSync(join(DIST, 'library.d.mts'), "export * from './library.js';\n");
}

if (require.main === module) {
  runScript(async () => {
    await build();
    if (process.argv.includes('--types')) buildTypes();
  });
}
