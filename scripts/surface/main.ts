/** Fails if something that was released is gone or takes less. With `--release`, it adds today's surface to the list. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, runScript } from '../project';
import { brokenFacts } from './compare';
import { manifestFacts } from './manifests';
import { typeFacts } from './types';

const REPORT = join(ROOT, 'docs', 'released-surface.txt');

export function surfaceOf(root: string): string[] {
  const manual = ['library.md', 'mail-library.md', 'definitions.md'].map((page) =>
    readFileSync(join(root, 'docs', page), 'utf8'),
  );
  return [...new Set([...typeFacts(root, manual.join('\n')), ...manifestFacts(root)])].sort();
}

if (require.main === module) {
  runScript(async () => {
    const current = surfaceOf(ROOT);
    const broken = brokenFacts(readFileSync(REPORT, 'utf8').trimEnd().split('\n'), current);
    if (broken.length > 0) throw new Error(`This was released, and no longer holds:\n${broken.join('\n')}`);
    if (process.argv.includes('--release')) writeFileSync(REPORT, `${current.join('\n')}\n`);
  });
}
