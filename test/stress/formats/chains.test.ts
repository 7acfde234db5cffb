/** Speed changes no answer: a chain of views gives the same from packed columns and workers as row by row. */
import assert from 'node:assert/strict';
import { appendFileSync } from 'node:fs';
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import {
  Cavity,
  Compute,
  Concat,
  Csv,
  GroupBy,
  Join,
  Parquet,
  Select,
  tie,
  tied,
  untie,
} from '../../../server';
import { finish } from '../../../server/base/work';
import { countCells, findCell } from '../../../server/core/analysis/find';
import { statsOf } from '../../../server/core/analysis/stats';
import { countValues, summarize } from '../../../server/core/analysis/summary';
import { keeping } from '../../../server/core/packed/kept-columns';
import { rowsAt } from '../../../server/core/table';
import { chunking } from '../../../server/storage/read/shared-file';
import { grouping } from '../../../server/views/group-by/groups';
import { countJobs, restoreSizes } from '../../support/jobs';
import { scratchFile } from '../../support/scratch';
import { trials } from '../../support/trials';

const ODD = [
  '',
  '',
  'n/a',
  '007',
  '1e3',
  '(3.00)',
  '0',
  '-0',
  '5 €',
  '$7',
  '9007199254740993',
  '0.0000001',
  '99999999.99',
];
const cents = fc.integer({ min: -99999, max: 99999 }).map((whole) => (whole / 100).toFixed(2));
const amount = (odd) =>
  fc.oneof({ arbitrary: cents, weight: 12 }, { arbitrary: fc.constantFrom(...ODD), weight: odd });
const key = fc.constantFrom('Oslo', 'Oslo', 'Lima', 'Lima', 'oslo ', 'Zürich', 'a,b', '');
const small = fc.constantFrom('1', '1', '2', '3', '0', '2.50', '');

const file = fc
  .record({
    rows: fc
      .nat(2)
      .chain((odd) =>
        fc.array(fc.tuple(key, amount(odd), small), { minLength: 40, maxLength: 160, size: 'max' }),
      ),
    separator: fc.constantFrom(',', ',', ';'),
    encoding: fc.constantFrom('utf8', 'latin1'),
    hasTotal: fc.boolean(),
  })
  .map(({ rows, separator, encoding, hasTotal }) => {
    const sum = rows.reduce((all, [, n]) => all + (Math.round(Number(n) * 100) || 0), 0) / 100;
    const all = hasTotal ? [...rows, ['Total', sum.toFixed(2), '']] : rows;
    const number = (text) => (separator === ';' ? text.replace('.', ',') : text);
    const lines = all.map(([k, n, m]) =>
      [k.includes(',') ? `"${k}"` : k, number(n), number(m)].join(separator),
    );
    return Buffer.from([['k', 'n', 'm'].join(separator), ...lines, ''].join('\n'), encoding);
  });

const RATES = 'k,rate,land\nOslo,1.25,Norway\nLIMA,0.333,Peru\nZürich,,Switzerland\n';
const QUERIES = [
  'n>0',
  'n<=12.5',
  'n>=0 m<2',
  'k=oslo',
  '-k:li',
  'm=1 OR n<0',
  'n=0',
  'lima',
  'm!=""',
  'leftout:n',
];
const FORMULAS = [
  'n * m',
  'n + m',
  'n + n',
  'n - m * 1.1',
  'n / m',
  'n / 3 * m + 1',
  'n * n * n',
  'upper(k)',
  'n > m ? k : m',
  'n',
  'round(n)',
];

const step = fc.oneof(
  fc.record({ query: fc.constantFrom(...QUERIES) }),
  fc.record({ formula: fc.constantFrom(...FORMULAS), next: fc.constantFrom('$ * 2', '$ + m', 'length($)') }),
  fc.record({
    keep: fc.constantFrom('all', 'all', 'matched', 'unmatched'),
    twice: fc.boolean(),
    match: fc.constantFrom('equal', 'equal', 'contains'),
  }),
  fc.record({ columns: fc.constantFrom(['m', 'n', 'k'], ['k', 'n', 'm']) }),
  fc.record({ other: file }),
);

const openCsv = (bytes, opened) => {
  const path = scratchFile('t.csv', bytes);
  opened.push(tie(Csv, path, { header: true }));
  return { path, array: opened.at(-1) };
};

function viewOf(from, how, depth, opened) {
  if (how.query) return tie(Select, from, { query: how.query });
  if (how.columns) return tie(Select, from, { columns: how.columns });
  if (how.other) return tie(Concat, { from: [from, openCsv(how.other, opened).array] });
  if (how.keep) {
    const { array } = openCsv(how.twice ? `${RATES}Oslo,2,Again\n` : RATES, opened);
    const joined = tie(Join, { from, with: array, on: 'k', keep: how.keep, match: how.match });
    opened.push(joined);
    return tie(Compute, joined, { columns: { [`r${depth}`]: 'n * rate' } });
  }
  return tie(Compute, from, {
    columns: { [`c${depth}`]: how.formula, [`d${depth}`]: how.next.replace('$', `c${depth}`) },
  });
}

/** Files have other names in each trial, and the column that holds them is not asked for. */
function contentOf(view) {
  const { table } = tied(view);
  finish(table.load());
  const shown = [...table.columns.keys()].filter((column) => !table.columns[column].startsWith('source'));
  const rows = rowsAt(table, 0, Infinity).map((row) => shown.map((column) => row.cell(column)));
  return JSON.stringify([
    rows,
    table.problems.map(({ message }) => message.replace(/\S*t(\.csv| \d)\S*/g, '')),
  ]);
}

function answersOf(view) {
  const { table } = tied(view);
  const columns = table.columns.filter((name) => !name.startsWith('source'));
  const last = columns.at(-1);
  const figures = ['sum', 'mean', 'min', 'max', 'count', 'first', 'median'];
  const values = Object.fromEntries(
    ['n', last].flatMap((value) =>
      figures.map((aggregate) => [`${aggregate} ${value}`, { aggregate, value }]),
    ),
  );
  const further = [
    tie(GroupBy, { from: view, by: ['k'], values }),
    tie(GroupBy, { from: view, by: [], values }),
    tie(GroupBy, { from: view, by: [last], across: 'k' }),
    tie(Select, view, { query: `#${table.columns.indexOf(last) + 1}>1` }),
    tie(Cavity, { from: view, key: 'm', step: 1, aggregate: 'sum', value: 'n' }),
    tie(Select, view, { query: '-k=lima', sort: [{ by: 'n' }] }),
  ];
  const contents = [...further, view].map(contentOf);
  for (const one of further) untie(one);
  const summary = finish(summarize(table, table.columns.indexOf('n')));
  const found = finish(countCells(table, { search: { text: 'osl' }, columns: [table.columns.indexOf('k')] }));
  const next = [false, true].map((back) =>
    finish(
      findCell(
        table,
        { search: { text: '-' }, columns: [table.columns.indexOf('n')] },
        { row: 0, column: 0 },
        back,
      ),
    ),
  );
  const places = ['n', 'k', last].map((name) => table.columns.indexOf(name));
  const stats = finish(statsOf(table, [{ row: 1, count: 5000, columns: places }]));
  return [
    ...contents,
    JSON.stringify([summary, found, next, stats, finish(countValues(table, places[2], {}))]),
  ];
}

const CHANGES = {
  store: ({ array }) => (array[20].n = '7'),
  remove: ({ array }) => array.splice(3, 18),
  move: ({ array }) => array.reverse(),
  rename: ({ array }) => {
    using groups = tie(GroupBy, { from: array, by: 'k' });
    groups[0].k = 'Quito';
  },
  save: ({ array }) => {
    array[30].n = '8';
    tied(array).save();
  },
  // The last line lacks its end, so the next append changes a record that has been read.
  append: ({ array, path }) => {
    tied(array).save();
    appendFileSync(path, '1');
    tied(array).table.file.poll();
  },
};

function trial(bytes, steps, changes) {
  const opened = [];
  const source = openCsv(bytes, opened);
  const top = steps.reduce((from, how, depth) => {
    const view = viewOf(from, how, depth, opened);
    opened.push(view);
    return view;
  }, source.array);
  const answers = [answersOf(top)];
  for (const change of changes) {
    if (source.array.length > 31) CHANGES[change](source);
    answers.push(answersOf(top));
  }
  for (const one of opened.reverse()) untie(one);
  return answers;
}

describe('chains of views on packed columns', () => {
  const jobs = countJobs();

  it('give what they give row by row, through edits, saves and appends', () => {
    const check = (bytes, steps, changes, size, budget) => {
      restoreSizes();
      const expected = trial(bytes, steps, changes);
      Object.assign(chunking, size === 0 ? { packed: 0, lead: 150 } : { least: 0, lead: 1, bytes: size });
      keeping.budget = budget;
      assert.deepEqual(trial(bytes, steps, changes), expected);
    };
    const inputs = [
      file,
      fc.array(step, { maxLength: 3 }),
      fc.array(fc.constantFrom(...Object.keys(CHANGES)), { maxLength: 2 }),
      fc.constantFrom(0, 300, 900),
      fc.constantFrom(600, 1 << 20),
    ];
    fc.assert(
      fc.property(...inputs, check),
      trials({
        seed: 21,
        numRuns: 25,
        endOnFailure: true,
        includeErrorInReport: true,
      }),
    );
    for (const task of ['columns', 'sort', 'figures', 'find']) assert.ok(jobs[`chunk.${task}`] > 25, task);
  });

  const numbered = () => {
    const lines = Array.from({ length: 3000 }, (_, at) => `k${at % 3},${at}\n`);
    return tie(Csv, scratchFile('t.csv', `k,n\n${lines.join('')}`), { header: true });
  };
  const sumAbove = (array, limit) => {
    const from = tie(Select, array, { query: `n>=${limit}` });
    return tie(GroupBy, { from, by: 'k', values: { sum: { aggregate: 'sum', value: 'n' } } })[0].sum;
  };

  it('read no column a second time, not even after an edit', () => {
    Object.assign(chunking, { least: 0, lead: 1, bytes: 4000 });
    const array = numbered();
    assert.equal(sumAbove(array, 0), 1_498_500);
    const before = jobs['chunk.columns'];
    array[2997].n = '3000';
    assert.equal(sumAbove(array, 1500), 1_124_253);
    assert.deepEqual([before > 0, jobs['chunk.columns']], [true, before]);
  });

  it('read again what does not fit in the budget', () => {
    Object.assign(chunking, { least: 0, lead: 1, bytes: 4000 });
    keeping.budget = 10_000;
    const array = numbered();
    sumAbove(array, 0);
    const before = jobs['chunk.columns'];
    assert.equal(sumAbove(array, 1500), 1_124_250);
    assert.ok(jobs['chunk.columns'] > before);
  });

  it('work out arithmetic to the last digit as a row does', () => {
    const decimal = fc.tuple(fc.integer({ min: -1e9, max: 1e9 }), fc.nat(9), fc.nat(8));
    const column = decimal.chain(([, places, digits]) =>
      fc.array(
        decimal.map(([whole]) => ((whole % 10 ** (digits + 1)) / 10 ** places).toFixed(places)),
        { minLength: 40, maxLength: 40 },
      ),
    );
    const { formula } = fc.letrec((next) => ({
      formula: fc
        .tuple(next('part'), fc.constantFrom(...'+-**/'), next('part'))
        .map((parts) => `(${parts.join(' ')})`),
      part: fc.oneof(
        { maxDepth: 2 },
        fc.constantFrom('a', 'b', 'a', 'b', '0.1', '3', '1e300'),
        next('formula'),
      ),
    }));
    const check = (a, b, x) => {
      const results = () => {
        using from = tie(
          Csv,
          scratchFile('t.csv', `k,a,b\n${a.map((one, at) => `k${at},${one},${b[at]}\n`).join('')}`),
          { header: true },
        );
        using computed = tie(Compute, from, { columns: { x } });
        using groups = tie(GroupBy, {
          from: computed,
          by: 'k',
          values: { x: { aggregate: 'max', value: 'x' } },
        });
        return contentOf(groups);
      };
      restoreSizes();
      const expected = results();
      chunking.packed = 0;
      assert.equal(results(), expected);
    };
    fc.assert(fc.property(column, column, formula, check), trials({ seed: 21, numRuns: 100 }));
  });

  it('read only the wanted columns of a Parquet file, and give what its rows do', () => {
    const count = 130_000;
    const columnData = [
      { name: 'k', data: Array.from({ length: count }, (_, at) => (at % 11 ? `k${at % 3}` : null)) },
      { name: 'n', data: Array.from({ length: count }, (_, at) => (at % 7 ? at / 4 : null)), type: 'DOUBLE' },
    ];
    const path = scratchFile(
      't.parquet',
      Buffer.from(parquetWriteBuffer({ columnData, rowGroupSize: 20_000 })),
    );
    const expected = new Map();
    for (const [at, n] of columnData[1].data.entries())
      if (n > 100) expected.set(columnData[0].data[at], (expected.get(columnData[0].data[at]) ?? 0) + n);
    using from = tie(Parquet, path);
    using large = tie(Select, from, { query: 'n>100' });
    using groups = tie(GroupBy, { from: large, by: 'k', values: { sum: { aggregate: 'sum', value: 'n' } } });
    assert.deepEqual(
      groups.map(({ k, sum }) => [k ?? null, sum]),
      [...expected],
    );
    assert.ok(jobs['parquet.columns'] > 1);
  });

  it('refuse more groups than fit in memory', () => {
    grouping.budget = 140_000;
    assert.throws(
      () => tie(GroupBy, { from: numbered(), by: 'n' }).length,
      /more than 1,000 groups.*Filter the rows first/,
    );
  });
});
