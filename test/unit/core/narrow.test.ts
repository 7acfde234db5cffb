import assert from 'node:assert/strict';
import fc from 'fast-check';
import { finish } from '../../../server/base/work';
import { ColumnTypes } from '../../../server/core/types/column-types';
import { narrowQuery, splitPicked } from '../../../server/core/query/narrow';
import { TiedList } from '../../../server/core/shapes/list';
import { completions } from '../../../shared/query-text';
import { trials } from '../../support/trials';

const kinds = new ColumnTypes(
  new TiedList([{ city: 'New York', 'Home City': 'Rome', n: '2', x: 'a b' }]).table,
);
const lima = { column: 0, values: ['Lima'], exclude: false };

describe('narrowing a query', () => {
  for (const [query, wanted, expected] of [
    [
      'n>1 city=Rome x:/a b/',
      { column: 0, values: ['São Paulo', 'Oslo'], exclude: true },
      'n>1 x:/a b/ -(city="São Paulo" OR city=Oslo)',
    ],
    ['n>1 and city=Rome', lima, 'n>1 city=Lima'],
    ['word city=New York', lima, 'word city=Lima'],
    ['city=Oslo,New York', lima, 'city=Lima'],
    ['city in (Oslo, Rome)', lima, 'city=Lima'],
    ['Home city=Rome', lima, 'Home city=Rome city=Lima'],
    ['n between 1 and 5', lima, 'n between 1 and 5 city=Lima'],
    ['a || b', lima, '(a || b) city=Lima'],
    ['a  OR b', { ...lima, values: [] }, 'a  OR b'],
    ['leftout:n a', { leftOut: [2] }, 'a leftout:n'],
  ] as const) {
    it(`makes ${expected} of ${query}`, () =>
      assert.equal(finish(narrowQuery(query, wanted, kinds)), expected));
  }

  it('reads back what it wrote', () => {
    const awkward = fc.string({ unit: fc.constantFrom(...'a é"\\\t\n()-=/,*'), maxLength: 6 });
    const picks = fc.record({ values: fc.array(awkward, { minLength: 1 }), exclude: fc.boolean() });
    const check = (name, picked) => {
      const own = new ColumnTypes(new TiedList([{ [name]: 'x' }]).table);
      const query = finish(narrowQuery('word', { column: 0, ...picked }, own));
      assert.deepEqual(finish(splitPicked(query, 0, own)), { ...picked, rest: 'word' });
    };
    fc.assert(fc.property(awkward, picks, check), trials({ seed: 1, numRuns: 500 }));
  });
});

describe('completing the name of a column', () => {
  for (const [typed, completed] of [
    ['C', ['city:', 'Code:']],
    ['a>1 (-un', ['a>1 (-"unit price":']],
    ['"unit p', ['"unit price":']],
    ['city:c', []],
    ['city:"new c"', []],
    ['city:"new c', []],
    ['city ', []],
  ] as const) {
    it(`offers ${completed.length} for ${typed}`, () => {
      const offers = completions(typed, ['city', 'Code', 'unit price']);
      assert.deepEqual(
        offers.map(({ from, text }) => typed.slice(0, from) + text),
        completed,
      );
    });
  }
});
