import assert from 'node:assert/strict';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { eventually } from '../../support/eventually';
import { read } from '../../support/other-programs';
import { scratchFile, scratchFolder } from '../../support/scratch';
import { uriOf, useServer } from '../../support/server';
import { trials } from '../../support/trials';

const store = (row: number, value: string) => ({ op: 'store', row, column: 0, value }) as const;

describe('the history of several files', () => {
  const server = useServer();
  const cities = async (tie) => (await server().rows(tie)).map(([city]) => city);

  function sales() {
    const folder = scratchFolder({ 'in/1.csv': 'city,n\nOlso,1\n', 'in/2.csv': 'city,n\nOlso,2\n' });
    const at = (name: string): string => join(folder, 'in', name);
    const params = { class: 'Concat', options: { files: at('*.csv') } };
    const open = async (backup?: string) =>
      server().settled(await server().request('ties/open', { ...params, backup }));
    return { at, open };
  }

  it('undoes and redoes whole steps, from whichever tab and through a backup', () => {
    const actions = fc.constantFrom('both', 'both', 'one', 'undo', 'undo', 'redo', 'save', 'restart');
    const trial = async (steps: [string, number][]): Promise<void> => {
      const { at, open } = sales();
      const openAll = async (backup?: string) => [
        await open(backup),
        await server().open(at('1.csv')),
        await server().open(at('2.csv')),
      ];
      let ties = await openAll();
      /** What the steps that changed both files wrote. */
      const joint = new Set<string>();
      for (const [number, [action, tab]] of steps.entries()) {
        const tie = ties[tab];
        if (action === 'both')
          await server().edit(ties[0], store(0, `both${number}`), store(1, `both${number}`));
        else if (action === 'one') await server().edit(tie, store(0, `one${number}`));
        else if (action === 'save') await server().save(ties[0]);
        else if (action === 'restart') {
          const [backup, before] = [uriOf(scratchFile('backup')), await cities(ties[0])];
          await server().request('ties/backup', { id: ties[0].id, uri: backup });
          for (const one of ties) await server().request('ties/close', one);
          ties = await openAll(backup);
          assert.deepEqual(await cities(ties[0]), before);
        } else {
          const refused = (error: Error) => assert.match(error.message, /has been changed elsewhere since/);
          await server().request(`ties/${action}`, { id: tie.id }).catch(refused);
        }
        const now = await cities(ties[0]);
        if (action === 'both') joint.add(`both${number}`);
        // Where one file shows a joint step, the other shows it too, or a step that came after it.
        const turn = (city): number => Number(/\d+/.exec(city)?.[0] ?? -1);
        for (const [one, other] of [now, now.toReversed()])
          assert.ok(
            !joint.has(one) || other === one || (!joint.has(other) && turn(other) > turn(one)),
            now.join(),
          );
      }
      for (const one of ties) await server().request('ties/close', one);
    };
    const steps = fc.array(fc.tuple(actions, fc.nat(2)), { maxLength: 14, size: 'max' });
    return fc.assert(
      fc.asyncProperty(steps, trial),
      trials({
        seed: 1,
        numRuns: 60,
      }),
    );
  });

  it('says what Overwrite would lose in each file, and overwrites no file that it did not name', async () => {
    const { at, open } = sales();
    const all = await open();
    await server().edit(all, store(0, 'Oslo'), store(1, 'Oslo'));
    fs.writeFileSync(at('1.csv'), 'city,n\nRome,1\n');
    fs.writeFileSync(at('2.csv'), 'city,n\n');
    await assert.rejects(server().save(all), /1\.csv.*lose 1 row .*“Rome,1”.*2\.csv.*bring back 1 row/s);
    await server().request('ties/save', { id: all.id, overwrite: true });
    await server().edit(all, store(0, 'Bern'));
    fs.writeFileSync(at('1.csv'), 'city,n\nRome,1\n');
    await assert.rejects(server().save(all), /1\.csv/);
    await server().edit(all, store(1, 'Bern'));
    fs.writeFileSync(at('2.csv'), 'city,n\nUnseen,2\n');
    await assert.rejects(server().request('ties/save', { id: all.id, overwrite: true }), /“Unseen,2”/);
    assert.deepEqual([read(at('1.csv')), read(at('2.csv'))], ['city,n\nBern,1\n', 'city,n\nUnseen,2\n']);
  });

  it('restores the files that a backup fits, and gives the edited rows of the others', async () => {
    const { at, open } = sales();
    const [first, backup] = [await open(), uriOf(scratchFile('backup'))];
    await server().edit(first, store(0, 'Oslo'), store(1, 'Bern'));
    await server().request('ties/backup', { id: first.id, uri: backup });
    await server().request('ties/close', first);
    fs.renameSync(at('2.csv'), at('3.csv'));
    const again = await open(backup);
    assert.deepEqual(await cities(again), ['Oslo', 'Olso']);
    assert.match(again.warnings.join(), /2\.csv: it is no longer part of/);
    const { rows, backups } = await server().request('ties/recover', {
      backup: again.unrestored[0],
      into: uriOf(scratchFolder()),
    });
    const path = fileURLToPath(rows[0]);
    assert.deepEqual([basename(path), read(path), backups], ['2 (unsaved rows).csv', 'city,n\nBern,2\n', []]);
  });

  it('shows once a file that is renamed while it has edits, and under its new name after a revert', async () => {
    const { at, open } = sales();
    const all = await open();
    await server().edit(all, store(0, 'Oslo'));
    fs.renameSync(at('1.csv'), at('3.csv'));
    await eventually(async () =>
      assert.match(JSON.stringify((await server().settled(all)).problems), /under a new name/),
    );
    assert.deepEqual((await cities(all)).sort(), ['Olso', 'Oslo']);
    await server().request('ties/revert', all);
    assert.deepEqual(
      (await server().rows(all)).map((cells) => cells.at(-1)),
      ['2.csv', '3.csv'],
    );
  });

  it('replaces once in a file that is present twice', async () => {
    const part = { uri: uriOf(sales().at('1.csv')) };
    const all = await server().request('ties/open', { class: 'Concat', sources: { from: [part, part] } });
    await server().settled(all);
    await server().request('ties/replace', {
      id: all.id,
      search: { text: 'Olso' },
      replacement: 'Olso City',
    });
    assert.deepEqual(await cities(all), ['Olso City', 'Olso City']);
  });

  // Nothing is asked meanwhile, as a request would itself look at the disk.
  for (const kind of ['a file', 'a glob']) {
    it(`tells unasked of ${kind} whose folder is removed and made again`, async () => {
      const { at, open } = sales();
      const { id } = kind === 'a file' ? await server().open(at('1.csv')) : await open();
      const told = (check) =>
        eventually(() => assert.ok(check(server().changes.findLast((info) => info.id === id))));
      fs.rmSync(at(''), { recursive: true });
      await told(({ problems }) => problems.length > 0);
      fs.mkdirSync(at(''));
      for (const size of [3, 4]) {
        fs.writeFileSync(at('1.csv'), `city,n\n${'Rome,1\n'.repeat(size)}`);
        await told((info) => info.size === size && info.problems.length === 0);
      }
    });
  }
});
