import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Diff, tie, tied } from '../../../server';
import { finish } from '../../../server/base/work';
import { NONE } from '../../../server/core/analysis/key-index';
import { align } from '../../../server/views/diff/align';
import { csv, lines, messages } from '../../support/tables';
import { trials } from '../../support/trials';

const diff = (old: string, now: string, on?: string | string[]) => tie(Diff, csv(old), csv(now), { on });

describe('Diff', () => {
  for (const [title, old, now, on, expected] of [
    [
      'matches by key, wherever a row is',
      'id,n\n1,a\n2,b\n3,c\n',
      'id,n\n3,c\n1,A\n4,d\n',
      'id',
      ['changed|1|A', 'removed|2|b', 'added|4|d'],
    ],
    ['compares cells, and not how they are quoted', 'id,n\n1,a\n', 'id,n\r\n"1","a"\r\n', 'id', []],
    [
      'compares cells exactly, and keys as a query does',
      'id,n\nx,1.0\n',
      'id,n\nX,1\n',
      'id',
      ['changed|X|1'],
    ],
    [
      'takes several key columns',
      'a,b,n\n1,1,x\n1,2,y\n',
      'a,b,n\n1,2,z\n1,1,x\n',
      ['a', 'b'],
      ['changed|1|2|z'],
    ],
    [
      'pairs the unchanged rows of a repeated key first',
      'id,n\n1,a\n1,b\n',
      'id,n\n1,new\n1,a\n1,b\n',
      'id',
      ['added|1|new'],
    ],
    [
      'aligns rows without a key',
      'a,b\n1,x\n2,y\n3,z\n4,w\n',
      'a,b\n0,n\n1,x\n9,q\n3,Z\n4,w\n',
      undefined,
      ['added|0|n', 'removed|2|y', 'added|9|q', 'changed|3|Z'],
    ],
    ['sees a cell past the last name', 'a,b\n1,x\n', 'a,b\n1,x,more\n', undefined, ['changed|1|x|more']],
  ] as const) {
    it(title, () => assert.deepEqual(lines(diff(old, now, on as string)).slice(1), expected));
  }

  it('has the old values, and follows both tables', () => {
    const [old, now] = [csv('id,n\n1,a\n'), csv('id,n\n1,b\n')];
    const changes = tie(Diff, old, now);
    assert.deepEqual(
      [{ ...changes[0] }, tied(changes).before(0)],
      [{ change: 'changed', id: '1', n: 'b' }, { n: 'a' }],
    );
    assert.throws(() => (changes[0].n = 'c'), /cannot be changed/);
    now[0].n = 'a';
    assert.equal(changes.length, 0);
    old.push(['2', 'c']);
    assert.deepEqual(lines(changes), ['change|id|n', 'removed|2|c']);
  });

  it('tells how the columns differ', () => {
    const changes = diff('a,b,c,gone\n1,2,3,4\n', 'c,a,b\n3,1,9\n');
    assert.deepEqual(lines(changes), ['change|c|a|b|gone', 'changed|3|1|9|4']);
    assert.deepEqual(messages(changes), [
      'The column "c" was moved.',
      'The column "gone" was removed, so its cells are not compared.',
    ]);
    assert.deepEqual(messages(diff('a,b\n1,2\n', 'a,B\n1,2\n')), ['The column "b" is now called "B".']);
  });

  it('aligns only equal items, in order, and nearly all that were kept', () => {
    const edit = fc.record({
      at: fc.nat(2000),
      remove: fc.nat(3),
      insert: fc.array(fc.nat(4), { maxLength: 3 }),
    });
    const check = (kinds: number, seed: number, edits) => {
      const old = fc.sample(fc.noBias(fc.nat(kinds)), { seed, numRuns: 2000 });
      const now = [...old];
      for (const { at, remove, insert } of edits) now.splice(at, remove, ...insert);
      const found = [...finish(align(Uint32Array.from(old), Uint32Array.from(now), kinds + 5))];
      const matches = found.filter((match) => match !== NONE);
      assert.ok(found.every((match, at) => match === NONE || old[match] === now[at]));
      assert.ok(matches.every((match, at) => at === 0 || match > matches[at - 1]));
      assert.ok(matches.length >= old.length - 6 * edits.length);
    };
    fc.assert(
      fc.property(fc.constantFrom(3, 100, 100_000), fc.nat(), fc.array(edit), check),
      trials({
        seed: 1,
        numRuns: 30,
      }),
    );
  });
});
