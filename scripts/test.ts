import { existsSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { parseArgs } from 'node:util';
import { inCodeServer, inDesktop } from '../test/support/extension-host';
import { runMocha, type Tally } from '../test/support/run-mocha';
import { build } from './build';
import { packVsix } from './package';
import { filesBelow, ROOT, runScript } from './project';

const LAYERS = ['unit', 'protocol', 'corpus', 'extension', 'ui'];

/** The test files of a layer, of a folder, or the file itself. */
function filesOf(target: string): string[] {
  const path = LAYERS.includes(target) ? join(ROOT, 'test', target) : resolve(target);
  if (!LAYERS.includes(target) && !existsSync(path)) {
    throw new Error(`"${target}" is not a file, a folder or one of ${LAYERS.join(', ')}.`);
  }
  return path.endsWith('.ts') ? [path] : filesBelow(path, '.test.ts');
}

runScript(async () => {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      grep: { type: 'string', short: 'g' },
      newest: { type: 'boolean' },
      desktop: { type: 'boolean' },
    },
  });
  if (values.newest) process.env.TIES_VSCODE = 'newest';
  const files = (positionals.length ? positionals : LAYERS).flatMap(filesOf);
  const total: Tally = { passed: 0, failed: 0 };
  let built: Promise<void> | undefined;

  for (const layer of LAYERS) {
    const own = files.filter((file) => file.startsWith(join(ROOT, 'test', layer) + sep));
    if (!own.length) continue;
    if (layer !== 'unit') await (built ??= build());
    if (layer === 'ui') await packVsix();
    console.log(`\n== ${layer} ==`);
    const inHost = values.desktop ? inDesktop : inCodeServer;
    const { passed, failed } = await (layer === 'extension' ? inHost : runMocha)(own, values.grep);
    total.passed += passed;
    total.failed += failed;
  }
  const code = total.failed || !total.passed ? 1 : 0;
  process.stdout.write(`${total.passed} passed, ${total.failed} failed\n`, () => process.exit(code));
});
