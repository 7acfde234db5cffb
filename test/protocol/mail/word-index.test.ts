import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { Maildir, Mbox, tie, tied } from '../../../server';
import { finish } from '../../../server/base/work';
import { lacksClues } from '../../../server/mail/word-index/lookup';
import { folders } from '../../../server/storage/folders';
import { eventually } from '../../support/eventually';
import { attachment, eml, ENRON_PST, maildir, multipart, record, records } from '../../support/mail';
import { DELETE, useMailServer } from '../../support/mail-server';
import { scratchFile, scratchFolder } from '../../support/scratch';
import { TestServer, useServer } from '../../support/server';
import { seedOr } from '../../support/trials';

const WORDS = ['alpha', 'Straße', 'strasse', 'café', 'cafe', 'βήτα', '東京都', 'x2024', 'don’t', 'omega'];
const QUERIES = [
  ...WORDS,
  ...['lph', 'STRASSE', 'caf*', '"alpha omega"', '京都', "don't", '2024', '-alpha', 'alpha OR omega', 'read'],
  ...[
    'subject:omega',
    'from:cafe',
    'with:alpha',
    'body:βητα',
    'filename:omega',
    'has:attachment',
    'content:alpha',
  ],
];

const filesBelow = (path: string): string[] =>
  (fs.readdirSync(path, { recursive: true }) as string[])
    .map((name) => join(path, name))
    .filter((file) => fs.statSync(file).isFile());

function message(seed: number): Parameters<typeof eml> {
  const [a, b, c, d] = [1, 10, 100, 1000].map((place) => WORDS[Math.floor(seed / place) % WORDS.length]);
  const fields = { From: `${d} <ann@example.org>`, 'Message-ID': '<same@example.org>' };
  const text = `Content-Type: text/${seed % 3 ? 'plain' : 'html'}; charset=utf-8\n\n${b} ${c}`;
  const parts = seed % 4 ? [text] : [text, attachment(`${a}.txt`, d, 'text/plain; charset=utf-8')];
  return [a, ...multipart('mixed', parts, fields)];
}

/** How another program stores these messages. Where it rewrites one, the size stays. */
const STORES = {
  mbox: {
    make: (seeds: number[]) =>
      scratchFile('box.mbox', seeds.map((seed) => record(...message(seed))).join('')),
    add: (path: string, seed: number) => fs.appendFileSync(path, record(...message(seed))),
    files: (path: string) => [path],
  },
  Maildir: {
    make: (seeds: number[]) =>
      maildir(Object.fromEntries(seeds.map((seed, at) => [`cur/${at}:2,`, eml(...message(seed))]))),
    add: (path: string, seed: number) =>
      fs.writeFileSync(join(path, 'new', `x${filesBelow(path).length}-${seed}`), eml(...message(seed))),
    files: (path: string) => filesBelow(join(path, 'cur')),
  },
};

const ACTIONS = [
  'index',
  'index',
  'flag',
  'label',
  'subject',
  'delete',
  'save',
  'undo',
  'add',
  'rewrite',
  'reopen',
  'damage',
];

describe('the search index', () => {
  const storage = scratchFolder();
  const { server, open, list, subjects, change } = useMailServer({ storage });
  const plain = useServer({ storage: scratchFolder() });
  const index = ({ id }: { id: number }, more = {}) => server().request('ties/mail/index', { id, ...more });
  const found = async (box: { id: number }, query: string) =>
    (await subjects(await list(box, { query }))).sort();
  afterEach(() => server().request('ties/mail/clearCache', {}));

  for (const [kind, store] of Object.entries(STORES)) {
    it(`changes no answer in ${kind}, through edits, saves and outside changes`, async () => {
      const steps = fc.array(fc.tuple(fc.constantFrom(...ACTIONS), fc.nat(9999)), {
        minLength: 10,
        maxLength: 10,
      });
      const trial = async (seeds: number[], actions: [string, number][]): Promise<void> => {
        // The server without an index has a copy of the mailbox, to which all the same is done.
        const sides = [server(), plain()].map((one) => ({ one, path: store.make(seeds), id: 0 }));
        for (const side of sides) side.id = (await side.one.open(side.path)).id;
        await index(sides[0], { attachments: true });
        for (const [action, seed] of actions) {
          if (action === 'index') await index(sides[0], { existing: seed % 2 === 0 });
          if (action === 'damage') damage(filesBelow(storage), seed);
          const answers = [];
          for (const side of sides) {
            await act(side, action, seed);
            answers.push(await answersOf(side));
          }
          assert.deepEqual(answers[0], answers[1], `after ${action}`);
        }
        for (const { one, id } of sides) await one.request('ties/close', { id });
        await server().request('ties/mail/clearCache', {});
      };
      const act = async (
        side: { one: TestServer; path: string; id: number },
        action: string,
        seed: number,
      ) => {
        const { one, path, id } = side;
        const { size } = await one.settled({ id });
        const rows = size ? [seed % size] : [];
        const changes = {
          flag: { kind: 'mark', flags: { read: true } },
          label: { kind: 'label', add: [WORDS[seed % WORDS.length]] },
          subject: { kind: 'field', name: 'Subject', value: WORDS[seed % WORDS.length] },
          delete: DELETE,
        };
        if (action in changes) await one.request('ties/mail/change', { id, rows, change: changes[action] });
        if (action === 'undo') await one.request('ties/undo', { id });
        if (/save|add|rewrite|reopen/.test(action)) await one.save({ id });
        if (action === 'add') store.add(path, seed);
        for (const file of action === 'rewrite' ? store.files(path) : [])
          fs.writeFileSync(file, fs.readFileSync(file, 'latin1').replaceAll('alpha', 'omega'), 'latin1');
        if (/add|rewrite/.test(action)) await one.request('ties/revert', { id });
        if (action !== 'reopen') return;
        await one.request('ties/close', { id });
        side.id = (await one.open(path)).id;
      };
      const answersOf = async ({ one, id }: { one: TestServer; id: number }) => {
        const answers = {};
        for (const query of QUERIES) {
          const made = await one.select({ id }, { query, columns: ['from', 'subject', 'size', 'flags'] });
          answers[query] = (await one.rows(made)).map(String).sort();
          await one.request('ties/close', { id: made.id });
        }
        return answers;
      };
      const seeds = fc.array(fc.nat(9999), { minLength: 6, maxLength: 10 });
      await fc.assert(fc.asyncProperty(seeds, steps, trial), {
        seed: seedOr(26),
        numRuns: Math.ceil(Number(process.env.TIES_RUNS ?? 40) / 10),
      });
    });
  }

  for (const name of ['cur/2:2,', '2.eml']) {
    it(`does not believe what it has of ${name} once that is rewritten, with its old size and time`, async () => {
      const files = { [name.replace('2', '1')]: eml('one', {}, 'alpha\n'), [name]: '' };
      const path = name.startsWith('cur') ? maildir(files) : scratchFolder(files);
      const forge = (text: string) => {
        fs.writeFileSync(join(path, name), eml('two', {}, text));
        fs.utimesSync(join(path, name), 1e9, 1e9);
      };
      forge('omega\n');
      const box = await server().open(path);
      await index(box);
      assert.deepEqual(await found(box, 'alpha'), ['one']);
      forge('alpha\n');
      // The server may have seen the file before its time was put back. It then refuses to read it, until it looks again.
      assert.deepEqual(await eventually(() => found(box, 'alpha')), ['one', 'two']);
    });
  }

  it('spares a search in another process from reading the messages that lack the word', async () => {
    const path = maildir({ 'cur/1:2,': eml('one', {}, 'alpha\n'), 'cur/2:2,': eml('two', {}, 'omega\n') });
    const mbox = scratchFile('box.mbox', record('one', {}, 'alpha\n') + record('two', {}, 'omega\n'));
    for (const mailbox of [path, mbox]) {
      await index(await server().open(mailbox));
      using messages = tie(mailbox === path ? Maildir : Mbox, mailbox);
      const { table } = tied(messages);
      finish(table.load());
      const rows = [table.row(0), table.row(1)];
      folders.cache = join(storage, 'cache');
      const lacks = lacksClues(['lph']);
      assert.deepEqual(rows.map(lacks), [false, true]);
      folders.cache = undefined;
    }
  });

  it('reads only new mail, and nothing for a flag, a label or a deletion', async () => {
    const box = await open(records('a', 'b', 'c', 'd'));
    assert.equal((await index(box)).added, 4);
    await change(box, { rows: [0] }, { kind: 'mark', flags: { flagged: true } });
    await change(box, { rows: [1] }, { kind: 'label', add: ['Work'] });
    await change(box, { rows: [2] }, DELETE);
    await server().save(box);
    fs.appendFileSync(box.path, records('e'));
    await server().request('ties/revert', { id: box.id });
    assert.deepEqual({ ...(await index(box)), bytes: 0 }, { messages: 4, added: 1, bytes: 0 });
  });

  it('is made again when it is damaged', async () => {
    const box = await open(records('a', 'b'));
    await index(box);
    for (const file of filesBelow(storage)) fs.truncateSync(file, fs.statSync(file).size - 1);
    assert.equal((await index(box)).added, 2);
  });

  it('is made only when it is asked for, is private, and is cleared with the cache', async () => {
    const box = await open(records('a'));
    assert.equal((await index(box, { existing: true })).messages, 0);
    assert.deepEqual(filesBelow(storage), []);
    const { bytes } = await index(box);
    if (process.platform !== 'win32')
      for (const file of filesBelow(storage)) assert.equal(fs.statSync(file).mode & 0o077, 0);
    assert.deepEqual(await server().request('ties/mail/clearCache', {}), { bytes });
    assert.deepEqual(filesBelow(storage), []);
  });

  it('is shared by two servers and the command, and by a directory and its folders', async () => {
    const path = scratchFolder({ 'a.mbox': records('a', 'b'), 'files/1.eml': eml('c') });
    const other = await TestServer.start({ storage });
    try {
      const { id } = await other.open(path);
      await Promise.all([other.request('ties/mail/index', { id }), index(await server().open(path))]);
    } finally {
      await other.stop();
    }
    const command = [join(__dirname, '../../../dist/cli.js'), 'index', join(path, 'a.mbox')];
    const output = execFileSync(process.execPath, command, {
      env: { ...process.env, TIES_STORAGE: storage },
    });
    assert.match(String(output), /^Messages: 2, of which 0 were read/);
    assert.deepEqual(await found(await server().open(path), '"text of c"'), ['c']);
  });

  it('keeps the converted messages of a .pst file, and converts those again that are damaged', async () => {
    const path = scratchFile('mail.pst', fs.readFileSync(ENRON_PST));
    const read = async () => {
      const box = await server().open(path);
      const answer = [await server().rows(box), await found(box, 'meeting')];
      await index(box);
      await server().request('ties/close', { id: box.id });
      return answer;
    };
    const first = await read();
    const kept = filesBelow(storage).find((file) => file.includes('converted'))!;
    const { ino, size } = fs.statSync(kept);
    assert.deepEqual(await read(), first);
    assert.equal(fs.statSync(kept).ino, ino, 'It was written again, so messages were converted again.');
    damage([kept], size >> 1);
    assert.deepEqual(await read(), first);
  });
});

function damage(files: string[], seed: number): void {
  const file = files[seed % files.length];
  if (!file) return;
  const bytes = fs.readFileSync(file);
  bytes[seed % bytes.length] ^= 0x55;
  fs.writeFileSync(file, bytes);
}
