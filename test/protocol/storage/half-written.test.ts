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
        await server().select(tie, { query }),
        await server().select(tie, { query, sort: [{ by: 0 }] }),
        ...(name === 'box.mbox' ? [await server().request('ties/mail/list', { id: tie.id, query })] : []),
      ];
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
    });
  }
});
