import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import wabt from 'wabt';
import { ROOT, runScript } from './project';

async function assembled(path: string): Promise<string> {
  const module = (await wabt()).parseWat(path, readFileSync(join(ROOT, path), 'utf8'));
  module.validate();
  return `"${Buffer.from(module.toBinary({}).buffer).toString('base64')}"\n`;
}

/** The files that are made from others, by their paths. They are committed, and a test holds them current. */
export async function generated(): Promise<Record<string, string>> {
  return { 'server/classes/csv/marks.json': await assembled('server/classes/csv/marks.wat') };
}

if (require.main === module) {
  runScript(async () => {
    for (const [path, text] of Object.entries(await generated())) writeFileSync(join(ROOT, path), text);
  });
}
