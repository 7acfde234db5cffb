import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import type { Cleaning } from '../../../shared/view-requests';
import { scratchFile } from '../../support/scratch';
import { uriOf, useServer } from '../../support/server';

describe('cleaning over the protocol', () => {
  const server = useServer();
  const lines = async (tie: { id: number }) =>
    [(await server().settled(tie)).columns, ...(await server().rows(tie))].map((cells) => cells.join('|'));
  const file = (text: string) => ({ uri: uriOf(scratchFile('t.csv', text)), options: { header: true } });

  it("stores copied cells of a view of several files in each file's own spelling", async () => {
    const from = [
      file('k;v;d\na;2,5;13/03/2024\nb;1,125;02/03/2024\nc;;\n'),
      file('k,v,d\nd,2.5,03/13/2024\ne,2.5,03/14/2024\n'),
    ];
    const view = await server().settled(
      await server().request('ties/open', { class: 'Concat', sources: { from } }),
    );
    const values = ['b', '1,125', '02/03/2024'];
    const part = { id: view.id, rows: [{ row: 1, count: 1 }], columns: [0, 1, 2] };
    const { readings } = await server().request('ties/copy', { ...part, format: 'tsv' });
    const edits = [
      { op: 'fill' as const, row: 2, count: 2, columns: [0, 1, 2], values, readings: readings?.[0] },
    ];
    await server().request('ties/edit', { id: view.id, edits });
    assert.deepEqual(
      (await server().rows(view)).slice(2).map((cells) => cells.slice(0, 3).join('|')),
      ['b|1,125|02/03/2024', 'b|1.125|2024-03-02', 'e|2.5|03/14/2024'],
    );
  });

  for (const [cleaning, columns, text, changed, expected] of [
    [{ kind: 'trim' }, [0], 'a,b\n x ,1 \ny,2\n', 1, 'a,b\nx,1 \ny,2\n'],
    [
      { kind: 'title' },
      [0],
      "a,b\nANNE-marie o'neil's McDonald,1\n",
      1,
      "a,b\nAnne-Marie O'Neil's McDonald,1\n",
    ],
    [{ kind: 'duplicateRows', columns: [0] }, [0], 'a,b\n,1\nx,2\n,3\nx,4\n', 1, 'a,b\n,1\nx,2\n,3\n'],
    [{ kind: 'fillEmpty' }, [0], 'a,b\n,0\nx,1\n\n,2\n', 1, 'a,b\n,0\nx,1\n\nx,2\n'],
    [{ kind: 'emptyRows' }, [0], 'a,b\n,\n,1\n\n', 2, 'a,b\n,1\n'],
    [{ kind: 'duplicateRows', columns: [0] }, [0], 'a,b\nx,1\nX,2\nx,3\n', 1, 'a,b\nx,1\nX,2\n'],
    [{ kind: 'split', separator: ' ' }, [0], 'a,b\nx  y,1\nz,2\n', 3, 'a,a_1,a_2,b\nx  y,x,y,1\nz,z,,2\n'],
    [
      { kind: 'split', separator: ' ', only: 'first' },
      [0],
      'a,b\nx  y z,1\nw,2\n',
      3,
      'a,a_1,a_2,b\nx  y z,x,y z,1\nw,w,,2\n',
    ],
    [
      { kind: 'split', separator: '--', only: 'last' },
      [0],
      'a,b\nx--y--z,1\n',
      2,
      'a,a_1,a_2,b\nx--y--z,x--y,z,1\n',
    ],
    [{ kind: 'merge', separator: '-' }, [0, 1], 'a,b\nx,1\n,2\n', 2, 'a,b,a_b\nx,1,x-1\n,2,2\n'],
    [
      { kind: 'dates', form: '2024-12-31' },
      [0],
      'a,b\n13/01/2024,1\n02/03/2024 9:05 PM,2\n2024-05,3\n',
      2,
      'a,b\n2024-01-13,1\n2024-03-02 21:05,2\n2024-05,3\n',
    ],
    [
      { kind: 'numbers', form: '1234.56' },
      [0],
      'a;b\n1.250;1\n(0,50);2\n007;3\n',
      2,
      'a;b\n1250;1\n-0.50;2\n007;3\n',
    ],
    [
      { kind: 'series', seeds: 2 },
      [0, 1, 2],
      'a,b,c\n2024-01-31,A-08,0.1\n2024-02-29,A-09,0.2\n,,\n',
      3,
      'a,b,c\n2024-01-31,A-08,0.1\n2024-02-29,A-09,0.2\n2024-03-31,A-10,0.3\n',
    ],
  ] as [Cleaning, number[], string, number, string][]) {
    it(`cleans by ${cleaning.kind} in one step, and counts first`, async () => {
      const path = scratchFile('t.csv', text);
      const tie = await server().open(path, { options: { header: true } });
      const params = { id: tie.id, areas: [{ row: 0, count: tie.size, columns }], cleaning };
      const counted = await server().request('ties/clean', { ...params, count: true });
      assert.deepEqual([counted.cells + counted.rows, counted.tie.dirty], [changed, false]);
      await assert.rejects(
        server().request('ties/clean', { ...params, expected: changed + 1 }),
        /nothing was done/,
      );
      await server().request('ties/clean', params);
      await server().save(tie);
      assert.equal(readFileSync(path, 'utf8'), expected);
      await server().request('ties/undo', { id: tie.id });
      await server().save(tie);
      assert.equal(readFileSync(path, 'utf8'), text);
    });
  }

  for (const [cleaning, text, guessed, reading, expected] of [
    [
      { kind: 'dates', form: '2024-12-31' },
      '05/03/2024|13/01/2024',
      'order',
      { order: 'day' },
      '2024-03-05|2024-01-13',
    ],
    [
      { kind: 'dates', form: '2024-12-31' },
      '05/03/2024|01/13/2024',
      'order',
      { order: 'day' },
      '2024-03-05|2024-01-13',
    ],
    [{ kind: 'numbers', form: '1234.56' }, '1,250|1,5', 'decimal', { decimal: '.' }, '1250|1.5'],
  ]) {
    it(`says that it guessed at ${text}, and takes the answer for that column alone`, async () => {
      const { uri, options } = file(`a|b\n${text}\n`);
      const { id } = await server().request('ties/open', { uri, options: { ...options, separator: '|' } });
      const params = { id, areas: [{ row: 0, count: 1, columns: [0, 1] }], cleaning };
      assert.equal((await server().request('ties/clean', { ...params, count: true })).guessed, guessed);
      const made = await server().request('ties/clean', { ...params, cleaning: { ...cleaning, reading } });
      assert.deepEqual([made.guessed, await lines({ id })], [undefined, ['a|b', expected]]);
    });
  }

  it('asks for the order of each form of date that does not show its own', async () => {
    const dates = ['04/13/2024', '04/05/2024', '03.04.2024', '13-01-2024', '02-01-2024'];
    const { id } = await server().settled(
      await server().request('ties/open', file(`a\n${dates.join('\n')}\n`)),
    );
    const cleaning = { kind: 'dates', form: '2024-12-31' } as const;
    const params = { id, areas: [{ row: 0, count: 5, columns: [0] }], cleaning };
    const { doubts } = await server().request('ties/clean', params);
    assert.deepEqual(
      doubts.map(({ example }) => example),
      ['03.04.2024'],
    );
    assert.deepEqual(await lines({ id }), [
      'a',
      '2024-04-13',
      '2024-04-05',
      '03.04.2024',
      '2024-01-13',
      '2024-01-02',
    ]);
    await server().request('ties/undo', { id });
    await server().request('ties/clean', {
      ...params,
      cleaning: { ...cleaning, orders: { [doubts[0].form]: 'day' } },
    });
    assert.equal((await lines({ id }))[3], '2024-04-03');
  });

  it('cleans many rows of a sorted and filtered view, and restores that from a backup', async () => {
    const text = (upper: boolean) =>
      `n,s\n${Array.from({ length: 3000 }, (_, n) => `${n},${upper && n % 3 ? 'X' : 'x'}${n % 3}-${n}\n`).join('')}`;
    const path = scratchFile('t.csv', text(false));
    const tie = await server().open(path);
    const view = await server().select(tie, { query: '-s:x0', sort: [{ by: 'n', reverse: true }] });
    await server().request('ties/clean', {
      id: view.id,
      areas: [{ row: 0, count: view.size, columns: [1] }],
      cleaning: { kind: 'upper' },
    });
    const backup = uriOf(scratchFile('backup'));
    await server().request('ties/backup', { id: tie.id, uri: backup });
    for (const { id } of [view, tie]) await server().request('ties/close', { id });
    await server().save(await server().open(path, { backup }));
    assert.equal(readFileSync(path, 'utf8'), text(true));
  });

  it('says which duplicate rows take a value of their own with them', async () => {
    const tie = await server().request('ties/open', file('mail,phone\na,\nb,1\na,2\nb,1\nb,\n'));
    const { rows, notes } = await server().request('ties/clean', {
      id: tie.id,
      areas: [{ row: 0, count: 5, columns: [0] }],
      cleaning: { kind: 'duplicateRows', columns: [0] },
      count: true,
    });
    assert.deepEqual([rows, notes], [3, ['Row 3 goes with a value in "phone" that row 1 does not have.']]);
  });
});
