import { existsSync, statSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { parseArgs } from 'node:util';
import { findBrowser } from '../test/support/browser';
import { inCodeServer, inDesktop } from '../test/support/extension-host';
import { runInParallel, runWithFileRetries, type Tally } from '../test/support/run-mocha';
import { scratchFolder } from '../test/support/scratch';
import { build } from './build';
import { CACHE } from './cache';
import { installCodeServer } from './code-server';
import { packVsix } from './package';
import { filesBelow, ROOT, runScript } from './project';

/** The slow layers come first, so that no core is left with one of their files at the end. */
const LAYERS = ['package', 'stress', 'protocol', 'unit', 'corpus', 'extension', 'ui'];

/** The test files of a layer, of a folder, or the file itself. The large ones come first, as they tend to be slow. */
function filesOf(target: string): string[] {
  const path = LAYERS.includes(target) ? join(ROOT, 'test', target) : resolve(target);
  if (!LAYERS.includes(target) && !existsSync(path)) {
    throw new Error(`"${target}" is not a file, a folder or one of ${LAYERS.join(', ')}.`);
  }
  if (path.endsWith('.ts')) return [path];
  return filesBelow(path, '.test.ts').toSorted((a, b) => statSync(b).size - statSync(a).size);
}

type Run = (files: string[], grep?: string) => Promise<Tally>;

runScript(async () => {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      grep: { type: 'string', short: 'g' },
      newest: { type: 'boolean' },
      desktop: { type: 'boolean' },
    },
  });
  // Tests must neither use nor clear the search indexes of whoever runs them.
  Object.assign(process.env, { TIES_CACHE: CACHE, XDG_CACHE_HOME: scratchFolder() });
  delete process.env.TIES_STORAGE;
  if (values.newest) process.env.TIES_VSCODE = 'newest';
  const files = (positionals.length ? positionals : LAYERS).flatMap(filesOf);
  const filesIn = (...layers: string[]): string[] =>
    files.filter((file) => layers.some((layer) => file.startsWith(join(ROOT, 'test', layer) + sep)));
  const total: Tally = { passed: 0, failed: 0 };
  const runLayers = async (run: Run, ...layers: string[]): Promise<void> => {
    if (filesIn(...layers).length === 0) return;
    const { passed, failed } = await run(filesIn(...layers), values.grep);
    total.passed += passed;
    total.failed += failed;
  };

  await build();
  // The jobs would each install these, and only one program at a time can install a browser.
  const hasUi = filesIn('ui').length > 0;
  if (hasUi) process.env.TIES_BROWSER = findBrowser();
  if (hasUi || (filesIn('extension').length > 0 && !values.desktop)) await installCodeServer();
  // Nothing is fetched from here on. Reading these certificates takes longer than all the rest of Node's start.
  delete process.env.NODE_EXTRA_CA_CERTS;
  await Promise.all([
    runLayers(runInParallel, 'package', 'stress', 'protocol', 'unit', 'corpus'),
    hasUi && packVsix(),
  ]);
  // These come after the others, since VS Code on a busy machine is less sure to do things in their usual order.
  await Promise.all([
    runLayers(values.desktop ? inDesktop : inCodeServer, 'extension'),
    runLayers(runWithFileRetries, 'ui'),
  ]);
  const code = total.failed || !total.passed ? 1 : 0;
  process.stdout.write(`${total.passed} passed, ${total.failed} failed\n`, () => process.exit(code));
});
