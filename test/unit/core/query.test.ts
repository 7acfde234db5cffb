import assert from 'node:assert/strict';
import { Csv, Select, tie, tied } from '../../../server';
import { scratchFile } from '../../support/scratch';

const ORDERS = `id,city,unit price,time,email,zip
a,Oslo,5,2020-02-29T23:00:00Z,x@example.org,02210
b,OSLO north,"1,200.50",2020-03-01,y@example.com,2210
c,Rome,$10,2021-01-01,,00100
d,New York,N/A,,z@example.org,10001
`;
const select = (text, criteria) =>
  tie(Select, tie(Csv, scratchFile('t.csv', text), { header: true }), criteria);
const firsts = (rows) => [...rows].map((row) => row[0]);

describe('queries', () => {
  for (const [query, expected] of Object.entries({
    oslo: 'ab',
    '"new york"': 'd',
    'city:osl': 'ab',
    'CITY=oslo': 'a',
    'city!=Oslo': 'bcd',
    '"unit price">5': 'bc',
    '"unit price">=5 "unit price"<=10': 'ac',
    '"unit price"=1200.5': 'b',
    'time<2020-03': 'a',
    'time=2020': 'ab',
    'time>2020-03': 'c',
    'zip=02210': 'a',
    'email:/\\.org$/': 'ad',
    'email=""': 'c',
    'oslo north': 'b',
    'rome OR york': 'cd',
    '-oslo': 'cd',
    '-(rome OR oslo) OR id=a': 'ad',
    '': 'abcd',
  })) {
    it(`${query || 'an empty one'} keeps ${expected}`, () =>
      assert.equal(firsts(select(ORDERS, { query })).join(''), expected));
  }

  for (const [query, message] of Object.entries({
    'a (b': /"\(" is never closed \(at position 3/,
    'a "b': /quote is never closed \(at position 3/,
    'a ctiy=x': /no column "ctiy" \(at position 3 .*Did you mean "city"/,
    'city=': /value is missing/,
    'city:/(/': /not a valid regular expression/,
    'a OR': /is missing/,
  })) {
    it(`refuses ${query}`, () => assert.throws(() => select(ORDERS, { query }).length, message));
  }

  it('ends on a pattern that would make a backtracking engine run for ever', () =>
    assert.equal(select(`t\n${'a'.repeat(5000)}!\n`, { query: 't:/^(a+)+$/' }).length, 0));
});

describe("a column's values", () => {
  for (const sorted of [
    ['-3,5', '999,99', '1.234,56'],
    ['$5', '$30', '$1,234.56'],
    ['9%', '12%', '100%'],
    ['02/03/2024', '13/03/2024', '01/04/2024'],
    ['03/02/2024', '03/13/2024', '04/01/2024'],
    ['5 Jan 2024', 'Feb 1, 2024', '1 March 2024'],
    ['ant', 'Émile', 'Zoe'],
  ]) {
    it(`sort as ${sorted.join(' < ')}`, () => {
      const text = `v\tw\n${[2, 0, 1].map((at) => `${sorted[at]}\t\n`).join('')}`;
      assert.deepEqual(firsts(select(text, { sort: [{ by: 'v' }] })), sorted);
    });
  }

  it('say so where day and month cannot be told apart', () => {
    const rows = select('v\n01/02/2024\n03/01/2024\n', { sort: [{ by: 'v' }] });
    assert.equal(rows.length, 2);
    assert.match(tied(rows).table.problems[0].message, /day and month cannot be told apart/);
  });
});
