import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Metafile } from 'esbuild';
import { ROOT } from './project';

const INNER_NOTICES: Partial<Record<string, string[]>> = { pako: ['lib/zlib/README'] };

/** The licence of every package that has code or data in a bundle, and of those that are `copied` as they are. */
export function notices(metafiles: Metafile[], copied: string[]): string {
  const inputs = metafiles.flatMap(({ outputs }) =>
    Object.values(outputs).flatMap((out) => Object.keys(out.inputs)),
  );
  const folders = inputs.flatMap(
    (path) => /^(?!\(disabled\)).*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
  );
  folders.push(...copied.map((name) => `node_modules/${name}`));
  const entries = [...new Set(folders.map((folder) => notice(join(ROOT, folder))))].sort();
  return ['Ties bundles the following packages.', ...entries].join(`\n\n${'-'.repeat(78)}\n\n`) + '\n';
}

function notice(folder: string): string {
  const read = (name: string): string => readFileSync(join(folder, name), 'utf8').trim();
  const { name, version, license } = JSON.parse(read('package.json')) as Record<string, string>;
  const texts = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  // Some packages hold code of others, whose terms stand in a file below.
  const inner = INNER_NOTICES[name] ?? [];
  return [`${name} ${version} (${license})`, ...[...texts, ...inner].map(read)].join('\n\n');
}
