/** A value means the same through any view, in any export, and written into another file. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { Compute, Concat, Csv, FieldVals, GroupBy, Jsonl, Select, tie, tied } from '../../../server';
import { finish } from '../../../server/base/work';
import { planCleaning } from '../../../server/core/cleaning/cleaning';
import { applyEdits } from '../../../server/core/editing';
import { isoDate } from '../../../server/core/values/calendar';
import { parseDate } from '../../../server/core/values/dates';
import { exportTable } from '../../../server/formats/export/export';
import { scratchFile, scratchFolder } from '../../support/scratch';
import { csv, lines, messages } from '../../support/tables';
import { trials } from '../../support/trials';

const tableOf = (value: object) => tied(value)!.table;
const sum = (from, value = 'v') =>
  lines(tie(GroupBy, from, { by: [], values: { sum: { aggregate: 'sum', value } } }))[1];
const computed = (from, formula: string) =>
  lines(tie(Select, tie(Compute, from, { columns: { result: formula } }), { columns: ['result'] })).slice(1);

function exported(from: object) {
  const path = join(scratchFolder({}), 'out.csv');
  finish(exportTable(tableOf(from), path, { format: 'csv' }));
  return csv(readFileSync(path, 'utf8'));
}

/** Plans a cleaning of the second column. */
function plan(from: object, cleaning) {
  const table = tableOf(from);
  finish(table.load());
  return finish(planCleaning(table, [{ row: 0, count: table.size, columns: [1] }], cleaning));
}

describe('a value', () => {
  const schema = { fields: [{ name: 'k' }, { name: 'v', type: 'integer' }], missingValues: ['-999'] };
  const SOURCES = {
    'a mark for a missing value': [
      () => tie(Csv, scratchFile('t.csv', 'k,v\na,5\nb,-999\nc,7\n'), { header: true, schema }),
      12,
    ],
    "a card's refunds": [
      () => tie(Select, csv('k,v\na,100.00\nb,30.00 CR\nc,20.00 CR\n'), { query: 'v<0' }),
      -50,
    ],
    "a bank's credits": [
      () => tie(Select, csv('k,v\na,100.00 DR\nb,30.00 CR\nc,20.00\n'), { query: 'v>0' }),
      50,
    ],
    'a number of JSON among decimal commas': [
      () => tie(Select, tie(Jsonl, scratchFile('t.jsonl', '{"k":"a","v":1.250}\n{"k":"b","v":"2,5"}\n')), {}),
      3.75,
    ],
  } as const;

  for (const [what, [open, total]] of Object.entries(SOURCES)) {
    it(`keeps its meaning in views and exports, with ${what}`, () => {
      const source = open();
      const figures = [
        sum(source),
        sum(tie(Concat, [source, csv('k,v\nz,0\n')])),
        sum(tie(Compute, source, { columns: { w: 'v * 1' } }), 'w'),
        sum(exported(source)),
      ];
      assert.deepEqual(figures.map(Number), [total, total, total, total]);
    });
  }

  it('is a refund in a month that has nothing else', () => {
    const months = [csv('k,v\na,100.00\nb,30.00 CR\n'), csv('k,v\nc,20.00 CR\n')];
    assert.equal(Number(sum(tie(Concat, months))), 50);
  });

  it('has a note where columns in different currencies are added', () => {
    const notes = (formula: string) =>
      messages(tie(Compute, csv('a,b\n$5,€6\n'), { columns: { c: formula } }));
    assert.deepEqual(notes('2 * (a + b)'), ['"c" mixes different units: $, €.']);
    assert.deepEqual(notes('a * 0.9 + b'), []);
  });

  it('is no total because its id is the sum of the others', () => {
    const file = csv('id,v\n1,5\n2,5\n3,5\n6,5\n');
    assert.deepEqual(
      messages(tie(GroupBy, file, { by: [], values: { v: { aggregate: 'sum', value: 'v' } } })),
      [],
    );
  });

  it('has the remainder that it has on paper', () => {
    assert.deepEqual(computed(csv('a,b\n1234567.895,1\n0.3,0.1\n-7,2\n'), 'a % b'), ['0.895', '0', '-1']);
  });
});

describe('a date', () => {
  it('keeps its microseconds', () => {
    const check = (date: Date, microseconds: number): void => {
      const text = date.toISOString().replace('Z', `${String(microseconds).padStart(3, '0')}Z`);
      assert.equal(isoDate(parseDate(text), false), text);
    };
    const dates = fc.date({ min: new Date('1800-01-01'), max: new Date('2200-01-01'), noInvalidDate: true });
    fc.assert(
      fc.property(dates, fc.integer({ min: 1, max: 999 }), check),
      trials({ seed: 1, numRuns: 1000 }),
    );
  });

  it('is found, sorted and grouped by its microseconds', () => {
    const times = ['2024-03-05 10:00:00.123456', '2024-03-05 10:00:00.123455', '2024-12-31 23:59:59.999999'];
    const file = csv(
      `k,at\n${[...times, '9999-12-31 23:59:59.999999'].map((at, k) => `${k},${at}\n`).join('')}`,
    );
    const keys = (options) =>
      lines(tie(Select, file, { ...options, columns: ['k'] }))
        .slice(1)
        .join();
    assert.equal(keys({ query: 'at=2024', sort: [{ by: 'at' }] }), '1,0,2');
    assert.equal(keys({ query: `at="${times[1]}"` }), '1');
    assert.deepEqual([keys({ query: 'at<=2024' }), keys({ query: 'at>2024-12-31' })], ['0,1,2', '3']);
    assert.deepEqual(
      [keys({ query: `at<="${times[1]}"` }), keys({ query: `at>"${times[1]}"` })],
      ['1', '0,2,3'],
    );
    assert.equal(lines(tie(GroupBy, file, { by: 'at' })).length, 5);
    assert.deepEqual(computed(file, 'year(at)'), ['2024', '2024', '2024', '9999']);
  });

  it('stays on its own clock when time is added', () => {
    const file = csv('k,at\na,2024-03-01T00:30:00+01:00\nb,2024-01-31 22:30\nc,2024-03-05T22:30:00Z\n');
    assert.deepEqual(computed(file, "dateAdd('months', 1, at)"), [
      '2024-04-01T00:30:00+01:00',
      '2024-02-29T22:30:00',
      '2024-04-05T22:30:00Z',
    ]);
    assert.deepEqual(computed(file, 'day(at + 0)'), computed(file, 'day(at)'));
  });

  it('is in doubt where it may start with the year', () => {
    const dated = (...days: string[]) => csv(`k,d\n${days.map((day) => `a,${day}\n`).join('')}`);
    const toIso = { kind: 'dates', form: '2024-12-31' };
    const file = dated('24-03-05', '24-03-28', '24-04-11');
    assert.match(messages(tie(Select, file, { query: 'd>2020' })).join(), /the year may come first/);
    assert.equal(plan(file, toIso).guessed, 'order');
    applyEdits(tableOf(file), plan(file, { ...toIso, reading: { order: 'year' } }).edits);
    assert.equal(lines(file)[2], 'a|2024-03-28');
    assert.equal(plan(dated('05-03-24', '28-03-24', '11-04-25'), toIso).guessed, undefined);
    assert.equal(plan(dated('31/12/21', '30/06/22', '31/12/23'), toIso).guessed, undefined);
  });
});

describe('a write', () => {
  const across = (first: string, second: string, write): string[] => {
    const files = [csv(first), csv(second)];
    write(tie(Concat, files));
    return files.flatMap((file) => lines(file).slice(1));
  };
  const cleaning = (given) => (view) => applyEdits(tableOf(view), plan(view, given).edits);

  it('fills each file in its own spelling', () => {
    assert.deepEqual(across('k;v\na;2,5\nb;1,250\n', 'k,v\nc,\nd,2.5\n', cleaning({ kind: 'fillEmpty' })), [
      'a|2,5',
      'b|1,250',
      'c|1.250',
      'd|2.5',
    ]);
    const series = cleaning({ kind: 'series', seeds: 2 });
    assert.deepEqual(across('k,v\na,1.25\nb,2.5\n', 'k;v\nc;1,5\nd;2,5\n', series).slice(2), [
      'c|3,75',
      'd|5,00',
    ]);
  });

  it("gives a group's new day to files that order their dates differently", () => {
    const rename = (view) => {
      tie(GroupBy, view, { by: 'd' })[0].d = '25/02/2024';
    };
    assert.deepEqual(across('k,d\na,13/02/2024\n', 'k,d\nb,02/13/2024\n', rename), [
      'a|2024-02-25',
      'b|2024-02-25',
    ]);
  });

  it("gives a program's number the column's decimal comma", () => {
    const rows = csv('k;v;n\na;1,5;1\nb;2,5;2\n');
    rows[0].v = 1.125;
    rows.push({ k: 'c', v: 2.25, n: 0.5 });
    assert.deepEqual(lines(rows).slice(1), ['a|1,125|1', 'b|2,5|2', 'c|2,25|0.5']);
  });

  it('removes no row that is empty only in the columns that a view shows', () => {
    const file = csv('id,name,price\n1,fig,2\n2,,3\n,,\n');
    const view = tie(Select, file, { columns: ['name', 'name'] });
    applyEdits(tableOf(view), plan(view, { kind: 'emptyRows' }).edits);
    assert.deepEqual(lines(file).slice(1), ['1|fig|2', '2||3']);
  });

  it('makes no field of a line in a value', () => {
    const table = tableOf(tie(FieldVals, scratchFile('t.fv', 'A:\nB:\n=\nA:x\nB:one\nNote: two\n=\n')));
    for (const op of ['insertColumn', 'renameColumn'] as const)
      assert.throws(
        () => applyEdits(table, [{ op, column: 0, name: 'Note' }]),
        /in row 1, a line that starts/,
      );
  });

  it('is announced with a note where it leaves a column in two spellings', () => {
    const file = csv('k;v\na;2,5\nb;1,250\n');
    const some = tie(Select, file, { query: 'k=b' });
    const notes = (from, form: string) => plan(from, { kind: 'numbers', form }).notes.join();
    assert.match(notes(some, '1234.56'), /other rows of "v" keep their spelling/);
    assert.deepEqual([notes(some, '1234,56'), notes(file, '1234.56')], ['', '']);
    const days = tie(Select, csv('k,d\na,13/02/2024\nb,03/02/2024\n'), { query: 'k=b' });
    assert.match(plan(days, { kind: 'dates', form: '12/31/2024' }).notes.join(), /keep their spelling/);
  });
});
