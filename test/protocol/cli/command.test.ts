import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { eml, records } from '../../support/mail';
import { scratchFolder } from '../../support/scratch';

const CLI = join(__dirname, '../../../dist/cli.js');
const STOCK = 'name,city,price\npen,Oslo,3\nink,Lima,12\npad,Oslo,5\n';
const FILES = {
  'stock.csv': STOCK,
  'ragged.csv': 'a,b\r\n"one\r\ntwo",1\r\nshort\r\n3,4\r\n5,6\r\n7,8,9\r\n',
  'in.mbox': records('a', 'b', 'c'),
  'mail/cur/1': eml('in'),
  'mail/.Sent/cur/2': eml('out'),
  'own.mjs': 'export default class { fetch() { return "ran"; } }',
  'ties.jsonc': `{ "ties": {
    "stock": { "class": "Csv", "file": "stock.csv" },
    "oslo": { "class": "Select", "from": "stock", "query": "city=Oslo" },
    "own": { "class": "./own.mjs" },
    "slip": { "class": "Select", "from": "stok" } } }`,
};

function ties(args, input = '') {
  return new Promise((resolve) => {
    const child = execFile(
      process.execPath,
      [CLI, ...args],
      { cwd: scratchFolder(FILES) },
      (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
    child.stdin.on('error', () => {}).end(input);
  });
}

describe('the ties command', () => {
  for (const [line, stdout, code = 0, input] of [
    ['select stock.csv city=Oslo --sort price --reverse --columns price,Name', 'price,name\n5,pad\n3,pen\n'],
    ['select stock.csv -city=Oslo --to jsonl', '{"name":"ink","city":"Lima","price":"12"}\n'],
    ['select - n>1 --to tsv', 'k\tn\nb\t2\n', 0, 'k;n\na;1\nb;2\n'],
    ['select in.mbox -subject:b --to mbox', records('a', 'c')],
    ['select ties.jsonc price>4 --name oslo', 'name,city,price\npad,Oslo,5\n'],
    ['select ties.jsonc --name own --trust', 'value\nran\n'],
    ['select mail --class MailDirectory --columns subject', 'subject\nin\nout\n'],
    ['diff stock.csv stock.csv', ''],
    [
      'diff - stock.csv --on name',
      'change,name,city,price,before\nchanged,pen,Oslo,3,"{""price"":""4""}"\nadded,ink,Lima,12,\n',
      1,
      'name,city,price\npad,Oslo,5\npen,Oslo,4\n',
    ],
    ['check stock.csv in.mbox', ''],
    [
      'check ragged.csv',
      'ragged.csv:4: 1 cell where 2 are expected.\nragged.csv:7: 3 cells where 2 are expected.\n',
      1,
    ],
    ['check ties.jsonc --trust', 'ties.jsonc:5: There is no tie "stok". Did you mean "stock"?\n', 1],
  ]) {
    it(`runs ${line}`, async () =>
      assert.deepEqual(await ties(line.split(' '), input), { code, stdout, stderr: '' }));
  }

  for (const [line, message] of [
    ['select stock.csv city=Oslo price>1', /in quotes/],
    ['selct stock.csv', /Did you mean "select"\?/],
    ['select stock.csv --colums name', /Did you mean "--columns"\?/],
    ['select stock.csv --sort prize', /Did you mean "price"\?/],
    ['diff stock.csv stock.csv --on nmae', /Did you mean "name"\?/],
    ['select stock.csv --to mbox', /is not a mailbox/],
    ['select ties.jsonc --name own', /needs the flag --trust/],
    ['check missing.csv', /missing\.csv: there is no such file/],
  ]) {
    it(`refuses ${line}`, async () => {
      const { code, stdout, stderr } = await ties(line.split(' '));
      assert.deepEqual([code, stdout], [2, '']);
      assert.match(stderr, message);
      assert.equal(stderr.trimEnd().split('\n').length, 1);
    });
  }

  const log = (first: number): string =>
    `day,n\n2024-01-01,${first}\nday,n,a,b\n${'2024-01-02,7,x,y\n'.repeat(4)}`;
  const lengths = (title: string, unit: string): string =>
    `${title}\n\nid,length\n,[${unit}]\n1,5.5\n2,6.5\n`;
  for (const [what, old, now, expected] of [
    ['rows above the header', log(5), log(6), 1],
    ['units', lengths('May', 'm'), lengths('May', 'cm'), 1],
    ['titles', lengths('May', 'm'), lengths('June', 'm'), 0],
  ] as const) {
    it(`exits with ${expected} if only ${what} differ`, async () => {
      const { code, stderr } = await ties(
        ['diff', '-', join(scratchFolder({ 'new.csv': now }), 'new.csv')],
        old,
      );
      assert.deepEqual([code, /differ in units or rows/.test(stderr)], [expected, expected === 1]);
    });
  }

  it('says when it lists only the inbox of a Maildir', async () => {
    const { stdout, stderr } = await ties(['select', 'mail', '--columns', 'subject']);
    assert.equal(stdout, 'subject\nin\n');
    assert.match(stderr, /Only the inbox of mail is read/);
  });

  it('fails if its output is partial, and says so once', async () => {
    const cut = gzipSync(STOCK).subarray(0, -6);
    for (const line of ['select - --from csv.gz', 'diff - stock.csv --from csv.gz']) {
      const { code, stderr } = await ties(line.split(' '), cut);
      assert.deepEqual([code, stderr.match(/cut off/g)?.length], [2, 1]);
    }
  });

  it('says of tables that they differ although its pipe closes', async () => {
    const table = (word: string): string => `a,b\n${`1,${word}\n`.repeat(50_000)}`;
    const cwd = scratchFolder({ 'old.csv': table('old'), 'new.csv': table('new') });
    const child = spawn(process.execPath, [CLI, 'diff', 'old.csv', 'new.csv', '--on', 'a'], { cwd });
    child.stdout.once('data', () => child.stdout.destroy());
    assert.equal((await once(child, 'close'))[0], 1);
  });

  (process.platform === 'win32' ? it.skip : it)(
    'removes its copy of the input when the terminal hangs up',
    async () => {
      const TMPDIR = scratchFolder();
      const child = spawn(process.execPath, [CLI, 'select', '-'], { env: { ...process.env, TMPDIR } });
      child.stdin.end(`a,b\n${'1,2\n'.repeat(100_000)}`);
      await once(child.stdout, 'readable');
      child.kill('SIGHUP');
      await once(child, 'exit');
      assert.deepEqual(readdirSync(TMPDIR), []);
    },
  );

  it('is quiet when its pipe closes', async () => {
    const cwd = scratchFolder({ 'long.csv': `a,b\n${'1,2\n'.repeat(500_000)}` });
    const child = spawn(process.execPath, [CLI, 'select', 'long.csv'], { cwd });
    let complaints = '';
    child.stderr.on('data', (text) => (complaints += text));
    child.stdout.once('data', () => child.stdout.destroy());
    const [code] = await once(child, 'close');
    assert.deepEqual([code, complaints], [0, '']);
  });
});
