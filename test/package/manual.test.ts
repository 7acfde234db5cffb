import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { delimiter, dirname, join, relative } from 'node:path';
import { transformSync } from 'esbuild';
import { generated } from '../../scripts/generate';
import { filesBelow, ROOT } from '../../scripts/project';
import { scratchFolder } from '../support/scratch';
import { uriOf, useServer } from '../support/server';

const read = (path) => fs.readFileSync(path, 'utf8');
const PAGES = [join(ROOT, 'README.md'), ...filesBelow(join(ROOT, 'docs'), '.md')];

/** A copy of the examples in which the package is installed. */
function project() {
  const folder = scratchFolder();
  fs.cpSync(join(ROOT, 'examples'), folder, { recursive: true });
  const modules = join(folder, 'node_modules');
  fs.mkdirSync(join(modules, '.bin'), { recursive: true });
  fs.symlinkSync(ROOT, join(modules, 'ties'), 'junction');
  fs.symlinkSync(join(ROOT, 'node_modules/vscode-jsonrpc'), join(modules, 'vscode-jsonrpc'), 'junction');
  fs.symlinkSync(join(ROOT, 'dist/server.js'), join(modules, '.bin/ties-language-server'));
  return folder;
}

describe('the manual', () => {
  const server = useServer();

  for (const page of PAGES) {
    const samples = [...read(page).matchAll(/^```(js|ts|jsonc|sh)\n([^]*?)^```/gm)];
    for (const [at, [, language, code]] of samples.entries()) {
      if (language === 'sh' && !code.startsWith('ties ')) continue;
      it(`${relative(ROOT, page)}: sample ${at + 1} does what it says`, async () => {
        const folder = project();
        if (language === 'jsonc') {
          const path = join(folder, 'sample.ties.jsonc');
          fs.writeFileSync(path, code);
          const names = [...code.matchAll(/^ {4}"(\w+)": \{/gm)].map(([, name]) => name);
          assert.ok(names.length);
          const { ties } = await server().request('ties/definitions', { uri: uriOf(path) });
          assert.deepEqual(
            ties.map(({ name }) => name),
            names,
          );
          for (const name of names) {
            const tie = await server().open(path, { name });
            const [first] = await server().rows(tie, 1);
            assert.deepEqual(
              [name, tie.error, tie.problems, first.length],
              [name, undefined, [], tie.columns.length],
            );
          }
          return;
        }
        if (language === 'sh') {
          for (const line of code.trim().split('\n')) {
            const command = line.replace(/^ties/, `"${process.execPath}" "${join(ROOT, 'dist/cli.js')}"`);
            const { status, stderr } = spawnSync(command, { cwd: folder, shell: true, encoding: 'utf8' });
            assert.deepEqual([line, status, stderr], [line, 0, '']);
          }
          return;
        }
        fs.writeFileSync(
          join(folder, 'sample.mjs'),
          transformSync(code, { loader: language, target: 'node20' }).code,
        );
        const env = {
          ...process.env,
          PATH: [join(folder, 'node_modules/.bin'), process.env.PATH].join(delimiter),
        };
        const printed = execFileSync(process.execPath, ['sample.mjs'], {
          cwd: folder,
          env,
          encoding: 'utf8',
        }).split('\n');
        // A comment after a console.log is what that prints.
        for (const [, line] of code.matchAll(/console\.log\(.*\); \/\/ (.*)/g))
          assert.ok(printed.includes(line), `${line} is not in ${printed.join('\n')}`);
      });
    }
  }

  it('links only to files and headings that exist', () => {
    const anchors = (path) =>
      [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
    for (const page of PAGES) {
      for (const [link, file, anchor] of read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)) {
        const target = file ? join(dirname(page), file) : page;
        assert.ok(fs.existsSync(target) && (!anchor || anchors(target).includes(anchor)), `${page}: ${link}`);
      }
    }
  });

  it('is current where `npm run generate` writes it', async () => {
    for (const [path, text] of await generated()) assert.equal(read(join(ROOT, path)), text, path);
  });
});
