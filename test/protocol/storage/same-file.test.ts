import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { tie, untie } from '../../../server';
import { eventually } from '../../support/eventually';
import { record } from '../../support/mail';
import { isWindows, itIf, patch, read, replace, touch } from '../../support/other-programs';
import { scratchFile, scratchFolder } from '../../support/scratch';
import { TestServer, uriOf, useServer } from '../../support/server';

const PEOPLE = 'name,age\nAnn,31\nBob,42\n';
const EDIT = { op: 'store', row: 0, column: 0, value: 'first' } as const;
const table = (rows) =>
  `id,note\n${Array.from({ length: rows }, (_, n) => `${n},${'x'.repeat(1000)}\n`).join('')}`;
const edited = (text) => text.replace('\n0,', '\nfirst,');

/** The first is hashed whole, the second is copied aside, the third is audited later, and the last is not copied. */
for (const rows of [20, 2000, 12_000, 70_000]) {
  describe(`a file of ${rows} kB`, () => {
    const server = useServer();
    const text = table(rows);
    /** A place that lies between the samples of a fingerprint. */
    const middle = text.indexOf('x', Math.floor(text.length / 62));
    let path;
    let file;
    beforeEach(async () => {
      path = scratchFile('t.csv', text);
      file = await server().open(path);
    });
    afterEach(async () => {
      await server().request('ties/close', { id: file.id });
      fs.rmSync(path);
    });
    const rowAtMiddle = async () => {
      const start = text.slice(0, middle).split('\n').length - 2;
      return (await server().request('ties/fetch', { id: file.id, start, count: 1 })).rows[0][1];
    };

    it('keeps its edits when it is touched', async () => {
      await server().edit(file, EDIT);
      touch(path);
      await server().save(file);
      assert.ok(read(path) === edited(text));
    });

    // Windows keeps a file that is too large to copy open while it has edits, so nothing can replace it.
    itIf(!isWindows || rows < 64_000)('keeps its edits through a checkout there and back', async () => {
      await server().edit(file, EDIT);
      replace(path, PEOPLE);
      await eventually(async () => assert.equal((await server().settled(file)).conflict, true));
      replace(path, text);
      await eventually(async () => assert.equal((await server().settled(file)).conflict, undefined));
      await server().save(file);
      assert.ok(read(path) === edited(text));
    });

    it('shows a change in the middle that comes with an append', async () => {
      patch(path, middle, 'Y');
      fs.appendFileSync(path, 'last,row\n');
      await eventually(async () => {
        assert.equal((await server().settled(file)).size, rows + 1);
        assert.match(await rowAtMiddle(), /Y/);
        assert.ok(server().changes.findLast(({ id }) => id === file.id).revision > file.revision);
      });
    });

    it('does not save over a change in the middle, with or without an append', async () => {
      await server().edit(file, EDIT);
      patch(path, middle, 'Y');
      touch(path);
      await assert.rejects(server().save(file), { data: { code: 'conflict' } });
      fs.appendFileSync(path, 'last,row\n');
      await assert.rejects(server().save(file), { data: { code: 'conflict' } });
    });

    it('takes its backup after a touch or a checkout, but not after a change that keeps its size', async () => {
      const backup = uriOf(scratchFile('backup'));
      await server().request('ties/backup', { id: file.id, uri: backup, follow: true });
      await server().edit(file, EDIT);
      await server().request('ties/close', { id: file.id });
      patch(path, middle, 'Y');
      await assert.rejects(server().open(path, { backup }), /has changed since/);
      replace(path, text);
      touch(path);
      file = await server().open(path, { backup });
      await server().save(file);
      assert.ok(read(path) === edited(text));
    });
  });
}

describe('a file that is only shown', () => {
  const server = useServer();

  it('can be replaced and deleted by other programs', async () => {
    const path = scratchFile('t.csv', PEOPLE);
    const file = await server().open(path);
    await server().rows(file);
    await eventually(() => replace(path, PEOPLE.replace('31', '32')));
    await eventually(async () => assert.deepEqual((await server().rows(file))[0], ['Ann', '32']));
    fs.rmSync(path);
    await eventually(async () =>
      assert.match(JSON.stringify(await server().settled(file)), /deleted or moved/),
    );
  });

  it('is saved while another program has it open for reading', async () => {
    const path = scratchFile('t.csv', PEOPLE);
    const file = await server().edit(await server().open(path), EDIT);
    const reader = fs.openSync(path, 'r');
    await server()
      .save(file)
      .finally(() => fs.closeSync(reader));
    assert.equal(read(path), PEOPLE.replace('Ann', 'first'));
  });

  itIf(isWindows)(
    'is one file in any letter case, and is not saved under a name that Windows reserves',
    async () => {
      const path = scratchFile('t.csv', PEOPLE);
      const { id } = await server().edit(await server().open(path), EDIT);
      assert.equal((await server().open(path[0].toLowerCase() + path.slice(1).toUpperCase())).dirty, true);
      const uri = uriOf(join(scratchFolder(), 'aux.tar.csv'));
      await assert.rejects(server().request('ties/save', { id, uri }), /Windows does not allow that name/);
    },
  );

  it('is saved under a path of more than 260 characters', async () => {
    const name = `${'a long folder/'.repeat(22)}t.csv`;
    const path = join(scratchFolder({ [name]: PEOPLE }), name);
    await server().save(await server().edit(await server().open(path), EDIT));
    assert.equal(read(path), PEOPLE.replace('Ann', 'first'));
  });
});

describe('a loop in the library over a file that is replaced meanwhile', () => {
  const csv = (word) => Array.from({ length: 3000 }, (_, n) => `${word},${n}\n`).join('');
  const loops = {
    'for of': (array, visit) => {
      for (const element of array) visit(element);
    },
    entries: (array, visit) => {
      for (const [, element] of array.entries()) visit(element);
    },
    forEach: (array, visit) => array.forEach(visit),
    map: (array, visit) => array.map(visit),
    reduce: (array, visit) => array.reduce((_, element) => visit(element), 0),
    findIndex: (array, visit) => array.findIndex((element) => void visit(element)),
  };
  const sources = {
    Csv: { text: csv, word: (row) => row[0] },
    Mbox: { text: (word) => record(word).repeat(30), word: (message) => message.subject },
  };

  for (const [className, { text, word }] of Object.entries(sources)) {
    for (const [name, loop] of Object.entries(loops)) {
      it(`throws, and sees nothing of the new file: ${name} on ${className}`, async () => {
        const path = scratchFile('data', text('old'));
        const array = tie(className, path);
        const seen = [];
        const visit = (element) => {
          if (seen.push(word(element)) === 3) fs.writeFileSync(path, text('newer'));
        };
        assert.throws(() => loop(array, visit), /was replaced while|has rewritten it/);
        assert.deepEqual([...new Set(seen)], ['old']);
        assert.equal(word(array[0]), 'newer');
        untie(array);
      });
    }
  }
});

describe('an export', () => {
  const server = useServer();
  const ties = {
    people: { class: 'Csv', file: 'people.csv' },
    adults: { class: 'Select', from: 'people', query: 'age>17' },
    ages: { class: 'Cavity', from: 'adults', key: 'age', step: 10 },
    queue: { class: 'Virtual', file: 'queue.virtual' },
    sorted: { class: 'Sorted', from: 'queue' },
  };
  const files = {
    'people.csv': PEOPLE,
    'queue.virtual': 'ties-virtual 1\n0\t0\t"b"\t"a"\n',
    'ties.jsonc': JSON.stringify({ ties }),
  };

  for (const [name, source] of [
    ['ages', 'people.csv'],
    ['queue', 'queue.virtual'],
    ['sorted', 'queue.virtual'],
    ['adults', 'ties.jsonc'],
  ]) {
    it(`of ${name}, or of a view of it, never lands on ${source} under any name`, async () => {
      const folder = scratchFolder(files);
      const [path, link] = [join(folder, source), join(folder, 'link')];
      fs.linkSync(path, link);
      const opened = await server().open(join(folder, 'ties.jsonc'), { name });
      for (const { id } of [opened, await server().select(opened, {})]) {
        const exportTo = (target) =>
          server().request('ties/export', { id, uri: uriOf(target), format: 'csv' });
        for (const target of [path, link])
          await assert.rejects(exportTo(target), /the rows come from that file/);
        assert.equal((await exportTo(join(folder, 'elsewhere.csv'))).rows, opened.size);
      }
      assert.equal(read(path), files[source]);
    });
  }
});

describe('with no room', () => {
  it('for a working copy or for undo data, says so in the reply, and saves all the same', async () => {
    const missing = join(scratchFolder(), 'missing');
    const server = await TestServer.start({ env: { TMPDIR: missing, TEMP: missing, TMP: missing } });
    try {
      const path = scratchFile('t.csv', PEOPLE);
      const file = await server.edit(await server.open(path), { op: 'delete', row: 0 });
      assert.match(file.warnings.join(), /^Cannot keep a working copy of .*t\.csv: there is no such/);
      const { warnings, problems } = await server.save(file);
      assert.match(warnings.join(), /^Cannot keep the undo history of .* can no longer be undone\.$/);
      assert.deepEqual(
        [problems, read(path)],
        [[{ code: 'safeguard', message: warnings[0] }], 'name,age\nBob,42\n'],
      );
    } finally {
      await server.stop();
    }
  });

  it('for a backup, says so at the edit, and no longer once there is room', async () => {
    const server = await TestServer.start();
    try {
      const folder = join(scratchFolder(), 'backups');
      const file = await server.open(scratchFile('t.csv', PEOPLE));
      await server.request('ties/backup', { id: file.id, uri: uriOf(join(folder, 'one')), follow: true });
      fs.rmSync(folder, { recursive: true });
      fs.writeFileSync(folder, '');
      assert.match((await server.edit(file, EDIT)).warnings.join(), /^Cannot back up the unsaved edits of/);
      fs.rmSync(folder);
      assert.equal((await server.edit(file, { ...EDIT, value: 'again' })).warnings, undefined);
    } finally {
      await server.stop();
    }
  });
});
