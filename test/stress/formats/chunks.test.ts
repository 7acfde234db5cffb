import assert from 'node:assert/strict';
import { appendFileSync } from 'node:fs';
import { crc32 as nativeCrc } from 'node:zlib';
import fc from 'fast-check';
import { Csv, Diff, FieldVals, GroupBy, Select, tie, tied, untie } from '../../../server';
import { finish } from '../../../server/base/work';
import { Thread } from '../../../server/base/workers/thread';
import { countCells, findCell } from '../../../server/core/analysis/find';
import { summarize } from '../../../server/core/analysis/summary';
import { sorting } from '../../../server/core/sort/merge-runs';
import { crc32, joinCrcs } from '../../../server/storage/read/crc';
import { chunking } from '../../../server/storage/read/shared-file';
import { rowsAt } from '../../../server/core/table';
import { countJobs, restoreSizes } from '../../support/jobs';
import { scratchFile } from '../../support/scratch';
import { trials } from '../../support/trials';

const { start } = Thread.prototype;

const WORDS = ['Oslo', 'oslo ', 'Lima', 'Zürich', '', 'x'.repeat(70), 'a 10', 'a 9', 'n/a', '2024-03-05'];
const AMOUNTS = [
  '1',
  '-2.5',
  '10.25',
  '0',
  '-0',
  '007',
  '1e3',
  '(3.00)',
  '',
  'n/a',
  '9007199254740993',
  '+4',
  '5.',
];
const NOISE = ['a', ' ', ',', ';', '"', '\\', '\r', '\n', 'é', '=', ':', 'Oslo'];
const QUERIES = [
  'k=Oslo',
  '-k=oslo',
  'n>1',
  'n<=0 k:li',
  'k=Lima OR n=1',
  'oslo',
  'zurich',
  'note:a',
  'k=""',
];
const SORTS = [
  [{ by: 'n' }],
  [{ by: 'k', reverse: true }],
  [{ by: 'k' }, { by: 'n', reverse: true }],
  [{ by: 'note' }],
];

const noise = fc.array(fc.constantFrom(...NOISE), { maxLength: 5 }).map((parts) => parts.join(''));
const amount = fc.oneof(
  { arbitrary: fc.integer({ min: -99999, max: 99999 }).map((cents) => (cents / 100).toFixed(2)), weight: 4 },
  fc.constantFrom(...AMOUNTS),
);
const rows = fc.array(fc.tuple(fc.constantFrom(...WORDS), amount, noise, fc.nat(19)), {
  minLength: 8,
  maxLength: 40,
  size: 'max',
});
const quoted = (cell) => `"${cell.replaceAll('"', '""')}"`;
const lineEnd = fc.constantFrom('\n', '\r\n');
const encoding = fc.constantFrom('utf8', 'utf8', 'latin1', 'utf16le');
const encoded = (text, name) => Buffer.from(name === 'utf16le' ? `\ufeff${text}` : text, name);

/** One row in twenty has its note written raw, and one has a cell too few. */
const csvFile = fc
  .tuple(rows, fc.constantFrom(',', ';'), lineEnd, fc.boolean(), encoding)
  .map(([cells, separator, end, quotesAll, name]) => {
    const field = (cell) => (quotesAll || /[",;\r\n]/.test(cell) ? quoted(cell) : cell);
    const line = ([key, number, note, slip]) =>
      [
        field(key),
        field(separator === ';' ? number.replace('.', ',') : number),
        slip === 0 ? note : field(note),
      ]
        .slice(0, slip === 1 ? 2 : 3)
        .join(separator);
    return encoded([['k', 'n', 'note'].join(separator), ...cells.map(line), ''].join(end), name);
  });

/** One record in twenty has a field twice, and one lacks it. */
const fieldValsFile = fc.tuple(rows, lineEnd, encoding).map(([cells, end, name]) => {
  const record = ([key, number, note, slip]) => [
    ...(slip === 1 ? [] : [`k:${key}`]),
    ...(slip === 0 ? ['k:Lima'] : []),
    `n:${number}`,
    `note:${note}`,
    '=',
  ];
  return encoded(['k:', 'n:', 'note:', '=', ...cells.flatMap(record), ''].join(end), name);
});

/** Everything that workers can have a hand in. */
function answers(open, isEdited) {
  const array = open();
  const { table } = tied(array);
  const chosen = (criteria) => {
    const view = tie(Select, array, criteria);
    finish(tied(view).table.load());
    const cells = rowsAt(tied(view).table, 0, Infinity).map((row) => row.cells());
    untie(view);
    return cells;
  };
  const first = chosen({ query: 'oslo' });
  finish(table.load());
  if (isEdited && table.size > 3) {
    array[3].k = 'Oslo';
    array.splice(1, 1);
  }
  const search = (text) => ({ search: { text } });
  const result = {
    first,
    rows: rowsAt(table, 0, Infinity).map((row) => row.cells()),
    problems: table.problems,
    filtered: QUERIES.map((query) => chosen({ query })),
    sorted: SORTS.map((sort) => [chosen({ sort }), chosen({ sort, query: '-k=Lima' })]),
    summaries: [0, 1, 2].map((column) => finish(summarize(table, column))),
    counts: ['oslo', 'ü', '"'].map((text) => finish(countCells(table, search(text)))),
    found: [false, true].map((back) => finish(findCell(table, search('lima'), { row: 1, column: 0 }, back))),
  };
  untie(array);
  return result;
}

describe('work in chunks', () => {
  const jobs = countJobs();
  const lower = (bytes, lead = 1) => Object.assign(chunking, { least: 0, lead, bytes });

  for (const [name, file, open] of [
    ['csv', csvFile, (bytes) => tie(Csv, scratchFile('t.csv', bytes), { header: true })],
    ['fieldvals', fieldValsFile, (bytes) => tie(FieldVals, scratchFile('t.fv', bytes))],
  ]) {
    it(`finds the records of ${name} with a border at every byte`, () => {
      const records = (bytes) => {
        const array = open(bytes);
        const { table } = tied(array);
        finish(table.load());
        const found = [rowsAt(table, 0, Infinity).map((row) => row.cells()), table.problems];
        untie(array);
        return found;
      };
      const check = (bytes, size) => {
        restoreSizes();
        const expected = records(bytes);
        for (const chunk of [1, size]) {
          lower(chunk);
          assert.deepEqual(records(bytes), expected);
        }
      };
      fc.assert(
        fc.property(file, fc.integer({ min: 2, max: 200 }), check),
        trials({ seed: 11, numRuns: 15 }),
      );
      assert.ok(jobs[`${name}.scan`] > 100 * 15);
    });

    it(`filters, sorts, sums and searches ${name} as the plain path does`, () => {
      const check = (bytes, size, isEdited, budget) => {
        restoreSizes();
        const expected = answers(() => open(bytes), isEdited);
        lower(size);
        Object.assign(sorting, { budget, runRows: 3 });
        assert.deepEqual(
          answers(() => open(bytes), isEdited),
          expected,
        );
      };
      const size = fc.integer({ min: 40, max: 600 });
      fc.assert(
        fc.property(file, size, fc.boolean(), fc.constantFrom(0, 200, 1 << 20), check),
        trials({
          seed: 12,
          numRuns: 15,
        }),
      );
      for (const task of ['filter', 'sort', 'figures', 'find']) assert.ok(jobs[`chunk.${task}`] > 15, task);
    });
  }

  const numbered = (count) =>
    `id,k\n${Array.from({ length: count }, (_, at) => `${at},${at % 7 ? `v${at}` : `common${at % 3}`}\n`).join('')}`;

  it('summarizes a column with too many values to keep as the plain path does', () => {
    const text = numbered(400_000);
    const summaries = () => {
      const { table } = tied(tie(Csv, scratchFile('t.csv', text), { header: true }));
      const [ids, keys] = [0, 1].map((column) => finish(summarize(table, column)));
      return [ids.sum, ids.histogram, keys.count, keys.values.slice(0, 3)];
    };
    const expected = summaries();
    // The larger chunks have too many values each.
    for (const bytes of [1 << 20, 3 << 20]) {
      lower(bytes);
      assert.deepEqual(summaries(), expected);
    }
    assert.ok(jobs['chunk.recount'] > 0);
  });

  const cellsOf = (view) => {
    const { table } = tied(view);
    finish(table.load());
    const found = [
      rowsAt(table, 0, Infinity).map((row) => row.cells()),
      table.problems.map(({ code }) => code),
    ];
    untie(view);
    return found;
  };
  const openCsv = (bytes) => tie(Csv, scratchFile('t.csv', bytes), { header: true });

  it('adds up long runs of known groups as the plain path does', () => {
    const row = fc.tuple(
      fc.constantFrom('Oslo', 'Lima', 'Oslo', 'Lima', 'oslo', ''),
      fc.oneof(amount, fc.constantFrom('999999999999999', '0.0001')),
    );
    const values = Object.fromEntries(
      ['sum', 'mean', 'max', 'last'].map((aggregate) => [aggregate, { aggregate, value: 'n' }]),
    );
    const check = (cells, size) => {
      const text = `k,n\n${cells.map((one) => `${one.join(',')}\n`).join('')}`;
      const groups = () =>
        cellsOf(
          tie(GroupBy, {
            from: openCsv(text),
            by: ['k'],
            values: { ...values, count: { aggregate: 'count' } },
          }),
        );
      restoreSizes();
      const expected = groups();
      lower(size);
      assert.deepEqual(groups(), expected);
    };
    const cells = fc.array(row, { minLength: 200, maxLength: 400, size: 'max' });
    fc.assert(
      fc.property(cells, fc.integer({ min: 300, max: 3000 }), check),
      trials({ seed: 13, numRuns: 15 }),
    );
    assert.ok(jobs['chunk.columns'] > 15);
  });

  it('hashes a row in a worker as the server does, so that a comparison finds the same', () => {
    const check = (bytes, sizes, on) => {
      const changes = (prepare) => {
        const [from, now] = [openCsv(bytes), openCsv(bytes)];
        now[3].k = 'changed';
        now.splice(1, 1);
        prepare();
        const found = cellsOf(tie(Diff, { from, with: now, on }));
        for (const array of [from, now]) untie(array);
        return found;
      };
      restoreSizes();
      const expected = changes(restoreSizes);
      assert.deepEqual(
        changes(() => lower(...sizes)),
        expected,
      );
    };
    const sizes = fc.tuple(fc.integer({ min: 40, max: 600 }), fc.integer({ min: 1, max: 40 }));
    fc.assert(
      fc.property(csvFile, sizes, fc.constantFrom(['k'], ['k', 'n'], []), check),
      trials({
        seed: 14,
        numRuns: 2 * 15,
      }),
    );
    assert.ok(jobs['chunk.hashes'] > 15);
  });

  it('gives an error, and no short result, when a worker dies', () => {
    const array = tie(Csv, scratchFile('t.csv', numbered(2000)), { header: true });
    assert.equal(array.length, 2000);
    lower(1000);
    Thread.prototype.start = function (task, input) {
      if ((jobs.all = (jobs.all ?? 0) + 1) === 5) this.stop('it ended by itself');
      return start.call(this, task, input);
    };
    assert.throws(() => tie(Select, array, { query: 'k:common' }).length, /The worker has stopped/);
    assert.equal(tie(Select, array, { query: 'k:common' }).length, 286);
  });

  it('reads the rows itself when the file grows under the workers', () => {
    const path = scratchFile('t.csv', numbered(2000));
    const { table } = tied(tie(Csv, path, { header: true }));
    finish(table.load());
    lower(1000);
    Thread.prototype.start = function (task, input) {
      if ((jobs.all = (jobs.all ?? 0) + 1) === 5) appendFileSync(path, '2000,other\n');
      return start.call(this, task, input);
    };
    assert.equal(finish(countCells(table, { search: { text: 'common' } })), 286);
  });
});

describe('the checksum', () => {
  it("is zlib's at every length, and joins", () => {
    const data = Buffer.from(Array.from({ length: 600_000 }, (_, at) => Math.imul(at, at + 7) >>> 9));
    const check = (from, length, cut) => {
      const part = data.subarray(from, from + length);
      const [first, second] = [part.subarray(0, cut), part.subarray(cut)];
      assert.equal(crc32(second, crc32(first)), nativeCrc(part));
      assert.equal(joinCrcs(crc32(first), crc32(second), second.length), nativeCrc(part));
    };
    fc.assert(
      fc.property(fc.nat(64), fc.nat(500_000), fc.nat(300_000), check),
      trials({ seed: 13, numRuns: 300 }),
    );
  });
});
