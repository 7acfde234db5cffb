import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { Csv, Mbox, MboxById, Select, tie, tieAsync, tied, untie } from '../../../server';
import { eventually } from '../../support/eventually';
import { records } from '../../support/mail';
import { read } from '../../support/other-programs';
import { scratchFile } from '../../support/scratch';

const numbers = (count) => `n\n${Array.from({ length: count }, (_, n) => `${n}\n`).join('')}`;

describe('a program that awaits', () => {
  const MAIL = records('spam1', 'spam2', 'keep1', 'spam3', 'keep2');
  const isSpam = async ({ subject }) => (await setImmediate(), subject.startsWith('spam'));

  for (const [title, loop] of Object.entries({
    'by index': async (box) => {
      for (let index = 0; index < box.length; index++) if (await isSpam(box[index])) delete box[index];
    },
    'all at once': (box) =>
      Promise.all(box.map(async (one, index) => (await isSpam(one)) && delete box[index])),
    'by indexOf': async (box) => {
      for (const one of box) if (await isSpam(one)) delete box[box.indexOf(one)];
    },
    'through a selection': async (box) => {
      const [all, byId] = [tie(Select, box), tie(MboxById, box)];
      for (let index = 0; index < all.length; index++)
        if (await isSpam(all[index])) delete byId[all[index].id];
    },
  })) {
    it(`deletes the mail that it looked at, ${title}`, async () => {
      const path = scratchFile('box', MAIL);
      const box = tie(Mbox, path, { access: 'rw' });
      await loop(box);
      assert.deepEqual([box.length, tied(box).message(-1).subject], [5, 'keep2']);
      tied(box).save();
      assert.deepEqual([box.length, read(path)], [2, records('keep1', 'keep2')]);
      untie(box);
    });
  }

  it('costs few saves, and the last one still comes by itself', async () => {
    const path = scratchFile('t.csv', numbers(50));
    using rows = tie(Csv, path, { header: true });
    const versions = new Set();
    for (const row of rows) {
      row.n = await Promise.resolve('x');
      versions.add(read(path));
    }
    assert.ok(versions.size < 10, `${versions.size} saves`);
    await eventually(() => assert.doesNotMatch(read(path), /\d/));
  });

  it('has its last stores saved when it ends', () => {
    const path = scratchFile('t.csv', numbers(10));
    const program = `
      const { Csv, tie } = require(process.argv[1]);
      (async () => { for (const row of tie(Csv, process.argv[2], { header: true })) row.n = await 'x'; })();`;
    execFileSync(process.execPath, ['-e', program, join(__dirname, '../../../dist/library.js'), path]);
    assert.equal(read(path), `n\n${'x\n'.repeat(10)}`);
  });

  it('opens, reads and saves while other work runs', async () => {
    const path = scratchFile('t.csv', numbers(10_000));
    let turns = 0;
    const timer = setInterval(() => turns++, 0);
    let sum = 0;
    {
      await using rows = await tieAsync(Csv, path, { header: true });
      for await (const row of rows) sum += Number(row.n);
      clearInterval(timer);
      rows[0].n = 'first';
    }
    assert.deepEqual([turns > 0, sum, read(path).slice(0, 8)], [true, 49_995_000, 'n\nfirst\n']);
  });

  it('is stopped by its signal, and loses no store', async () => {
    const path = scratchFile('t.csv', numbers(1000));
    const control = new AbortController();
    const { signal } = control;
    const rows = await tieAsync(Csv, path, { header: true, signal });
    const seen = [];
    await assert.rejects(
      async () => {
        for await (const row of tied(rows).iterate({ signal })) if (seen.push(row.n) === 2) control.abort();
      },
      { name: 'AbortError' },
    );
    rows[0].n = 'kept';
    await assert.rejects(tied(rows).saveAsync({ signal }), { name: 'AbortError' });
    await assert.rejects(tieAsync(Csv, path, { signal }), { name: 'AbortError' });
    untie(rows);
    assert.deepEqual([seen, read(path).slice(0, 7)], [['0', '1'], 'n\nkept\n']);
  });
});
