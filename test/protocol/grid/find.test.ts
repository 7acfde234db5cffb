import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { scratchFile } from '../../support/scratch';
import { useServer } from '../../support/server';
import { trials } from '../../support/trials';

describe('finding and replacing', () => {
  const server = useServer();
  const open = (content) => server().open(scratchFile('table.csv', content), { options: { header: true } });

  it('finds the next and the previous cell, and counts them, as a naive search of a sorted view does', async () => {
    const rows = Array.from({ length: 6000 }, (_, row) => [
      String((row * 7919) % 6007),
      row % 1999 ? 'x' : 'Hit',
      row % 2500 ? 'y' : 'a hit',
    ]);
    const tie = await open(`n,a,b\n${rows.join('\n')}\n`);
    const sorted = await server().select(tie, { sort: [{ by: 'n' }] });
    const views = [
      { id: tie.id, cells: rows.flat() },
      { id: sorted.id, cells: rows.toSorted((a, b) => +a[0] - +b[0]).flat() },
    ];
    const cases = fc.record({
      view: fc.constantFrom(...views),
      at: fc.nat(17_999),
      backward: fc.boolean(),
      matchCase: fc.boolean(),
      wholeCell: fc.boolean(),
      regex: fc.boolean(),
    });
    const placeOf = (at) => (at === undefined ? null : { row: Math.floor(at / 3), column: at % 3 });
    const check = async ({ view: { id, cells }, at, backward, ...options }) => {
      const pattern = new RegExp(options.wholeCell ? '^hit$' : 'hit', options.matchCase ? '' : 'i');
      const hits = [...cells.keys()].filter((index) => pattern.test(cells[index]));
      const next = backward
        ? (hits.findLast((hit) => hit < at) ?? hits.at(-1))
        : (hits.find((hit) => hit > at) ?? hits[0]);
      const search = { text: 'hit', ...options };
      const found = await server().request('ties/find', { id, search, from: placeOf(at), backward });
      assert.deepEqual(found, placeOf(next));
      assert.deepEqual(await server().request('ties/count', { id, search }), { cells: hits.length });
    };
    await fc.assert(fc.asyncProperty(cases, check), trials({ seed: 1, numRuns: 60 }));
  });

  it('replaces in the rows of a view alone, in one undo step, and keeps the other bytes', async () => {
    const before = 'name,note\r\n"Ann",an $ann\r\nBob,ann\r\n"Anna", x \r\n';
    const path = scratchFile('table.csv', before);
    const tie = await server().open(path, { options: { header: true } });
    const { id } = await server().select(tie, { query: '-Bob' });
    const { cells } = await server().request('ties/replace', {
      id,
      search: { text: 'ann' },
      replacement: '$&,',
    });
    assert.equal(cells, 3);
    await server().save(tie);
    assert.equal(readFileSync(path, 'utf8'), 'name,note\r\n"$&,","an $$&,"\r\nBob,ann\r\n"$&,a", x \r\n');
    await server().request('ties/undo', tie);
    await server().save(tie);
    assert.equal(readFileSync(path, 'utf8'), before);
  });

  it('makes no replacement if one of them cannot be stored', async () => {
    const tie = await server().open(scratchFile('table.fv', 'A:\n=\nA:x\n=\nA:a\nx\n=\n'));
    const replacing = server().request('ties/replace', {
      id: tie.id,
      search: { text: 'x' },
      replacement: '=',
    });
    await assert.rejects(replacing, /would end the record/);
    assert.equal((await server().settled(tie)).dirty, false);
  });

  it('is not hung by a pattern that backtracks', async () => {
    const { id } = await open(`a,b\n${'a'.repeat(5000)}!,1\n`);
    const search = { text: '^(a+)+$', regex: true };
    assert.deepEqual(await server().request('ties/count', { id, search }), { cells: 0 });
  });

  it('finds the edges of runs of filled cells', async () => {
    const { id } = await open('a,b\nx,1\nx,1\nx,1\n,1\n,1\nx,1\n,1\n');
    const edges = (backward) =>
      Promise.all(
        [0, 1, 2, 3, 4, 5, 6].map(async (row) => {
          return (await server().request('ties/edge', { id, from: { row, column: 0 }, backward })).row;
        }),
      );
    assert.deepEqual(await edges(false), [2, 2, 5, 5, 5, 6, 6]);
    assert.deepEqual(await edges(true), [0, 0, 0, 2, 2, 2, 5]);
  });
});
