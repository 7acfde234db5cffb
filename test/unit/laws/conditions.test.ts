import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Csv, Filter, Select } from '../../../server';
import { Trial } from '../../support/chains';
import { scratchFile } from '../../support/scratch';
import { trials } from '../../support/trials';

const TRIALS = trials({ seed: 1, numRuns: 300 });
const TEXTS = [
  'paid',
  'not paid',
  'NOT paid',
  'New',
  'New York',
  'Oslo',
  'Oslo,New',
  'A*',
  'Al',
  "'A'",
  'A',
  '1..2',
  'n',
  '',
];
const NUMBERS = ['1', '2', '02', '2.0', '1.5', '-3', '$2', 'NA', ''];
const rows = fc.array(fc.tuple(fc.constantFrom(...TEXTS), fc.constantFrom(...NUMBERS)), {
  minLength: 1,
  maxLength: 6,
});

/** The columns' types are given, so that no row has a say in them. */
function tableOf(all: string[][], trial: Trial) {
  const text = [
    'id,t,n',
    ...all.map((cells, id) => `r${id},${cells.map((cell) => `"${cell}"`).join()}`),
  ].join('\n');
  const readings = { t: { as: 'text' }, n: { as: 'number', decimal: '.' } };
  return trial.tie(Csv, scratchFile('t.csv', text), { header: true, readings });
}

const idsOf = (view): string[] => view.map((row) => row[0]);

describe('a condition', () => {
  it('fits a row or not, whatever the other rows hold', () => {
    const value = fc.constantFrom(...TEXTS.filter(Boolean));
    const part = fc.oneof(
      fc
        .tuple(fc.constantFrom('', 'NOT ', '-', 't=', 't!=', 't:', '-t='), value)
        .map((words) => words.join('')),
      fc.constantFrom('n=1,2', 'n=1..2', 'n is null', 'n>1'),
    );
    const query = fc
      .tuple(fc.array(part, { minLength: 1, maxLength: 3 }), fc.constantFrom(' ', ' or ', ' and '))
      .map(([parts, between]) => parts.join(between));
    const check = (own: string[][], others: string[][], query: string): void => {
      using trial = new Trial();
      const [alone, among] = [own, [...own, ...others]].map((all) =>
        idsOf(trial.tie(Select, tableOf(all, trial), { query })),
      );
      assert.deepEqual(
        among.filter((id) => Number(id.slice(1)) < own.length),
        alone,
      );
    };
    fc.assert(fc.property(rows, rows, query, check), TRIALS);
  });

  it('keeps the same rows as a query and as an expression', () => {
    const sign = fc.constantFrom('==', '!=', '<', '<=', '>', '>=');
    const check = (all: string[][], sign: string, number: string): void => {
      using trial = new Trial();
      const table = tableOf(all, trial);
      const kept = idsOf(trial.tie(Select, table, { query: `n${sign}${number}` }));
      // A sum is no plain value, so the last of these is worked out and not turned into a term.
      for (const where of [`value.n ${sign} ${number}`, `value.n ${sign} ${number} + 0`])
        assert.deepEqual(idsOf(trial.tie(Filter, table, where)), kept, where);
    };
    fc.assert(fc.property(rows, sign, fc.constantFrom('1', '2', '1.5', '-3'), check), TRIALS);
  });
});
