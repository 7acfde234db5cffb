import assert from 'node:assert/strict';
import { execFileSync, execSync } from 'node:child_process';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { version } from '../../package.json';
import { buildTypes } from '../../scripts/build';
import { filesBelow, ROOT } from '../../scripts/project';
import { scratchFolder } from '../support/scratch';

/** npm takes the packages from its cache, where installing the project has put them. */
const env = {
  ...process.env,
  npm_config_offline: 'true',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
};
const sh = (command, cwd) => execSync(command, { cwd, env, encoding: 'utf8', stdio: 'pipe' }).trim();
const pack = (folder) => {
  const destination = scratchFolder();
  sh(`npm pack --ignore-scripts --pack-destination "${destination}" "${folder}"`, destination);
  return join(destination, fs.readdirSync(destination)[0]);
};

/** It packs a copy without scripts, as other tests are using the bundles that a script would write anew. */
function tarball() {
  buildTypes();
  const manifest = JSON.parse(fs.readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const folder = scratchFolder({ 'package.json': JSON.stringify({ ...manifest, scripts: {} }) });
  for (const name of ['.npmignore', 'dist', 'docs', 'server'])
    fs.cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  return pack(folder);
}

/** A repository with the files as they are now, committed or not. */
function repository() {
  const folder = scratchFolder();
  for (const name of sh('git ls-files --cached --others --exclude-standard', ROOT).split('\n')) {
    if (!fs.existsSync(join(ROOT, name))) continue;
    fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
    fs.copyFileSync(join(ROOT, name), join(folder, name));
  }
  sh(
    'git init -q && git add -A && git -c user.name=Test -c user.email=test@example.org commit -qm All',
    folder,
  );
  return `git+${pathToFileURL(folder).href}`;
}

function install(source) {
  const folder = scratchFolder({ 'package.json': '{ "type": "module" }' });
  fs.cpSync(join(ROOT, 'examples'), folder, { recursive: true });
  sh(`npm install "${pack(join(ROOT, 'node_modules/zod'))}" "${source}"`, folder);
  return folder;
}

/** What the compiler finds wrong with the manual's samples, as the installed package has them. */
function typeErrors(folder) {
  const pages = filesBelow(join(folder, 'node_modules/ties/docs'), '.md').map((page) =>
    fs.readFileSync(page, 'utf8'),
  );
  const samples = pages.flatMap((page) =>
    [...page.matchAll(/^```[jt]s\n([^]*?)^```/gm)].map(([, code]) => code),
  );
  const mistakes = `import { Csv, Sorted, tie, Value } from 'ties';
    // @ts-expect-error A cell is text.
    const price: number = tie(Csv, 'a.csv', { header: true })[0].price;
    // @ts-expect-error There is no such option.
    tie(Csv, 'a.csv', { heading: true });
    // @ts-expect-error It holds numbers.
    tie(Sorted, 'number').push('one');
    // @ts-expect-error It holds a number.
    tie(Value, 1).value.length;
    const given: string[] = tie(Sorted<string>, 'number');
    const priced: string = tie(Csv<string[] & { price: string }>, 'a.csv')[0].price;
    const rows: string[][] = tie(Csv, 'a.csv', { header: true });`;
  const codes = [...samples.filter((code) => code.includes("from 'ties'")), mistakes];
  assert.ok(codes.length > 8);
  const files = codes.map((code, at) => (fs.writeFileSync(join(folder, `${at}.ts`), code), `${at}.ts`));
  const typeRoots = [join(ROOT, 'node_modules/@types')];
  const compilerOptions = {
    strict: true,
    noEmit: true,
    target: 'es2022',
    lib: ['esnext'],
    module: 'nodenext',
    skipLibCheck: true,
    types: ['node'],
    typeRoots,
  };
  fs.writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }));
  try {
    return execFileSync(process.execPath, [require.resolve('typescript/bin/tsc')], {
      cwd: folder,
      encoding: 'utf8',
    });
  } catch (error) {
    return error.stdout;
  }
}

describe('the package, installed outside the checkout', function () {
  this.timeout(600_000);

  for (const [title, source] of Object.entries({
    'from its tarball': tarball,
    'from a git URL': repository,
  })) {
    it(`works ${title}`, () => {
      const folder = install(source());
      assert.deepEqual(
        ['ties', 'ties-language-server'].map((name) => sh(`npx ${name} --version`, folder)),
        [version, version],
      );
      assert.match(sh('npx ties select orders.csv city=Oslo --columns city', folder), /^city(\nOslo)+$/);
      // A class of one's own runs in a worker.
      assert.match(
        sh('npx ties select ties.jsonc --name diskSpace --trust', folder),
        /^free,total\n[\d.]+,[\d.]+$/,
      );
      fs.writeFileSync(
        join(folder, 'use.cjs'),
        "const { Csv, tie } = require('ties'); tie(Csv, 'new.csv').push([1]);",
      );
      sh('node use.cjs', folder);
      assert.equal(fs.readFileSync(join(folder, 'new.csv'), 'utf8'), '1\n');
      assert.ok(fs.existsSync(join(folder, 'node_modules/ties/dist/types/server/index.d.ts')));
      if (source === tarball) assert.equal(typeErrors(folder), '');
    });
  }
});
