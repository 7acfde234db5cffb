import assert from 'node:assert/strict';
import { appendFileSync } from 'node:fs';
import { eventually } from '../../support/eventually';
import { record } from '../../support/mail';
import { scratchFile } from '../../support/scratch';
import { useServer } from '../../support/server';

describe('a record that another program writes in two parts', () => {
  const server = useServer();
  const message = record('b', {}, 'The needle.\n');

  for (const [name, whole, first, second, query] of [
    ['log.csv', 'path,status\n/a,500\n/b,200\n', '/c,5', '03\n', 'status>=500'],
    ['log.jsonl', '{"status":500}\n{"status":200}\n', '{"path":"/c",', '"status":503}\n', 'status>=500'],
    ['log.fv', 'N:\n=\nN:500\n=\nN:200\n=\n', 'N:5', '03\n=\n', 'N>=500'],
    [
      'box.mbox',
      record('a', {}, 'needle\n') + record('z'),
      message.slice(0, -9),
      message.slice(-9),
      'needle',
    ],
  ]) {
    it(`is tested again by the filters and lists of ${name}`, async () => {
      const path = scratchFile(name, whole);
      const tie = await server().open(path);
      const views = [
        await server().select(tie, { query, steady: true }),
        await server().select(tie, { query, sort: [{ by: 0 }], steady: true }),
        ...(name === 'box.mbox' ? [await server().request('ties/mail/list', { id: tie.id, query })] : []),
      ];
      const { numbering } = tie.options;
      const sizesAre = (rows: number, found: number) =>
        eventually(async () => {
          const infos = await Promise.all([tie, ...views].map((one) => server().settled(one)));
          assert.deepEqual(
            infos.map(({ size }) => size),
            [rows, ...views.map(() => found)],
          );
        });
      appendFileSync(path, first);
      await sizesAre(3, 1);
      appendFileSync(path, second);
      await sizesAre(3, 2);
      assert.equal((await server().settled(tie)).options.numbering, numbering);
    });
  }

  it('leaves a list that it no longer fits, and comes into a filter of a filter', async () => {
    const path = scratchFile('box.mbox', record('a'));
    const tie = await server().open(path);
    const list = await server().request('ties/mail/list', { id: tie.id, query: '-needle' });
    const all = await server().select(tie, { query: 'from:ann' });
    const inner = await server().request('ties/select', { id: all.id, query: 'needle', steady: true });
    const sizesAre = (...sizes: number[]) =>
      eventually(async () => {
        const infos = await Promise.all([list, inner].map((one) => server().settled(one)));
        assert.deepEqual(
          infos.map(({ size }) => size),
          sizes,
        );
      });
    appendFileSync(path, message.slice(0, -9));
    await sizesAre(2, 0);
    appendFileSync(path, message.slice(-9));
    await sizesAre(1, 1);
  });
});
