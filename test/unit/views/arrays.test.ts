import assert from 'node:assert/strict';
import { Cavity, Compute, Csv, Filter, LazyList, Sorted, tie, tied, untie } from '../../../server';
import { scratchFile } from '../../support/scratch';

describe('Sorted', () => {
  for (const lazy of [false, true]) {
    it(`inserts in order${lazy ? ', lazily' : ''}`, () => {
      const array = tie(Sorted, { compare: 'number', lazy });
      array.push(10, 4, 7);
      array.unshift(3, 4);
      assert.deepEqual([...array], [3, 4, 4, 7, 10]);
      array[0] = 8;
      assert.deepEqual([...array], [4, 4, 7, 8, 10]);
    });
  }

  it('compares as text by default, or by an expression or a function', () => {
    const values = [10, 4, 7];
    assert.deepEqual([...tie(Sorted, { values })], [10, 4, 7]);
    assert.deepEqual([...tie(Sorted, { values, compare: 'b - a' })], [10, 7, 4]);
    assert.deepEqual([...tie(Sorted, { values, compare: (a, b) => (a % 4) - (b % 4) })], [4, 10, 7]);
  });

  it('sorts the lazy form on the first read after a change, and not before', () => {
    let calls = 0;
    const array = tie('Tie::Array::Sorted::Lazy', { compare: (a, b) => (calls++, a - b) });
    array.push(3, 1, 2);
    assert.equal(calls, 0);
    assert.equal(array[0], 1);
    const sorted = calls;
    assert.deepEqual([array[2], calls], [3, sorted]);
  });

  it('follows its source, and writes to it', () => {
    const source = tie(Sorted, { values: [1, 2, 3], compare: 'number' });
    const falling = tie(Sorted, { from: source, compare: 'b - a' });
    source.push(5);
    falling.push(4);
    assert.deepEqual(
      [[...falling], [...source]],
      [
        [5, 4, 3, 2, 1],
        [1, 2, 3, 4, 5],
      ],
    );
  });
});

describe('Cavity', () => {
  const filled = (offset) => {
    const array = tie(Cavity, 10, offset);
    for (const [key, value] of [
      [1, 1],
      [15, 15],
      [25, 25],
      [24, 240],
      [31, 31],
      [40, 40],
    ])
      array[key] = value;
    return array;
  };
  const table = (text) => tie(Csv, scratchFile('t.csv', text), { header: true });

  it('puts keys in slots', () => {
    assert.deepEqual([...filled(0)], [1, 15, 240, 31, 40]);
    assert.deepEqual([...filled(5)], [1, 240, 31, 40]);
  });

  it('fetches, tests, deletes and splices by key, and gives lower edges', () => {
    const array = filled(5);
    const cavity = tied(array);
    assert.deepEqual(
      [cavity.fetchByKey(16), cavity.fetchByKey(-100), cavity.existsByKey(99)],
      [240, 1, false],
    );
    assert.deepEqual([cavity.edgeOfKey(24), cavity.edgeOfSlot(3)], [15, 35]);
    cavity.deleteByKey(20);
    assert.equal(cavity.existsByKey(20), false);
    assert.deepEqual(cavity.spliceByKey(30, 1, 7, 8), [31]);
    assert.deepEqual([...array], [1, undefined, 7, 8, 40]);
  });

  it('buckets a table with each aggregate', () => {
    const from = table('t,v\n1351551600,10\n1351551601,15\n1351551950,5\n');
    const expected = {
      sum: [25, 5],
      count: [2, 1],
      mean: [12.5, 5],
      min: [10, 5],
      max: [15, 5],
      last: ['15', '5'],
    };
    for (const [aggregate, values] of Object.entries(expected))
      assert.deepEqual(
        [...tie(Cavity, { from, key: 't', value: 'v', step: 300, offset: 1351551600, aggregate })],
        values,
      );
  });

  it('steps through dates by minutes, weeks and months', () => {
    const from = table('t\n2024-01-31T23:58:00Z\n2024-02-01T00:01:00Z\n2024-02-01T00:04:59Z\n');
    const buckets = (step) => {
      const array = tie(Cavity, { from, key: 't', step });
      return [tied(array).edgeOfSlot(0), ...array];
    };
    assert.deepEqual(buckets('5 minutes'), ['2024-01-31T23:55:00Z', 1, 2]);
    assert.deepEqual(buckets('1 week'), ['2024-01-29', 3]);
    assert.deepEqual(buckets('1 month'), ['2024-01-01', 1, 2]);
  });

  it('follows an edit of its table', () => {
    const from = table('n\n1\n2\n');
    const counts = tie(Cavity, { from, key: 'n', step: 2 });
    assert.deepEqual([...counts], [1, 1]);
    from.push(['3']);
    assert.deepEqual([...counts], [1, 2]);
    untie(from);
  });

  it('allocates nothing for a far-off key', () => {
    const array = tie(Cavity);
    array[1e15] = 1;
    assert.deepEqual([array.length, array[1e15]], [1e15 + 1, 1]);
  });
});

describe('LazyList', () => {
  for (const [rule, init, first] of [
    ['APROG', [1, 3], [1, 3, 5, 7, 9]],
    ['GPROG', [2, 6], [2, 6, 18, 54, 162]],
    ['APROG_SUM', [1, 3], [1, 4, 9, 16, 25]],
    ['GPROG_SUM', [1, 2], [1, 3, 7, 15, 31]],
    ['FIBON', [0, 1], [0, 1, 1, 2, 3, 5, 8]],
    ['FACT', 1, [1, 1, 2, 6, 24, 120]],
    ['POW', 2, [1, 2, 4, 8, 16]],
  ]) {
    it(`follows ${rule}`, () => assert.deepEqual(tie(LazyList, init, rule).slice(0, first.length), first));
  }

  it('keeps integers exact', () => {
    assert.equal(tie(LazyList, 1, 'FACT')[25], 15511210043330985984000000n);
    assert.equal(tie(LazyList, { init: 1, next: 'prev * n' })[25], 15511210043330985984000000n);
  });

  it('computes each element once, when it is first needed, also through another list', () => {
    const asked = [];
    const list = tie(LazyList, { init: 0, next: (n) => (asked.push(n), n * n) });
    assert.deepEqual(asked, []);
    assert.deepEqual([list[3], list[2], tie(LazyList, { from: list })[4]], [9, 4, 16]);
    assert.deepEqual(asked, [1, 2, 3, 4]);
  });

  it('refuses a short init, and stores', () => {
    assert.throws(() => tie(LazyList, [1], 'FIBON'), /too short/);
    assert.throws(() => tie(LazyList, { init: [1], next: 'a[n - 1] + a[n - 2]' }), /too short/);
    assert.throws(() => (tie(LazyList, 2, 'POW')[0] = 1), /LazyList does not support store/);
  });
});

describe('Filter', () => {
  const evens = () => tie(Filter, [1, 2, 3, 4, 5, 6, 7, 8, 9, 10], 'value % 2 == 0');

  it('never runs past its end, even the first time', () => {
    assert.deepEqual([...evens()], [2, 4, 6, 8, 10]);
    assert.equal(evens().join(' '), '2 4 6 8 10');
    assert.deepEqual(evens().map(String), ['2', '4', '6', '8', '10']);
  });

  it('is read whole without a row that has just been changed out of it', () => {
    for (const read of [(view) => JSON.parse(JSON.stringify(view)), (view) => [].concat(view)]) {
      const rows = tie(Csv, scratchFile('t.csv', 'n\n50\n20\n10\n'), { header: true });
      const large = tie(Filter, rows, (row) => Number(row.n) > 9);
      large[0].n = '1';
      assert.deepEqual(
        read(large).map((row) => row?.[0]),
        ['20', '10'],
      );
    }
  });

  it('tests no more than it needs', () => {
    const tested = [];
    const odd = tie(Filter, tie(LazyList, [1, 2], 'APROG'), (value) => (tested.push(value), value % 2));
    assert.deepEqual([odd[1], tested], [3, [1, 2, 3]]);
  });

  it('finds in an endless source, and refuses what needs all of it', () => {
    const naturals = tie(LazyList, [1, 2], 'APROG');
    assert.equal(
      tie(Filter, naturals, 'value % 2').find((value) => value > 10),
      11,
    );
    assert.throws(() => naturals.map(String), /endless, so map would never end/);
    assert.throws(() => tie(Filter, naturals, 'value % 2').length, /endless/);
  });

  it('gives up on an endless source at its limit', () => {
    const none = tie(Filter, tie(LazyList, [1, 2], 'APROG'), 'value < 0', { limit: 500 });
    assert.throws(() => none[0], /500 elements in a row did not match/);
  });
});

describe("an expression on a file's rows", () => {
  const STATEMENT = [
    'who;day;paid;amount',
    'Ann;05.03.2024;06.03.2024;1,250',
    'Bob;28.12.2023;02.01.2024;1.030,00',
    'Cem;01.04.2024;30.03.2024;(7,50)',
    'Dee;02.01.2024;02.01.2024;pending',
  ].join('\n');
  const statement = () => tie(Csv, scratchFile('statement.csv', STATEMENT), { header: true });
  const names = (rows) => rows.map((row) => row.who).join(' ');

  for (const [where, expected] of [
    ['value.amount > 100', 'Bob'],
    ['value[3] < 2', 'Ann Cem'],
    ["value.amount == 'pending'", 'Dee'],
    ['month(value.day) == 1', 'Dee'],
    ["value.day >= '2024-03-01'", 'Ann Cem'],
    ["'03.02.2024' > value.day", 'Bob Dee'],
    ["value.day >= '2024'", 'Ann Cem Dee'],
    ["value.day == '2024-04-01'", 'Cem'],
    ['value.paid > value.day', 'Ann Bob'],
    [`contains(value, '"amount":"1,250"') and value.amount > 1`, 'Ann'],
  ]) {
    it(`reads cells as their columns spell them: ${where}`, () => {
      assert.equal(names(tie(Filter, statement(), where)), expected);
    });
  }

  it('does so in a Sorted and in a computed column', () => {
    const byDay = tie(Sorted, { from: statement(), compare: 'a.day < b.day ? -1 : number(a.day > b.day)' });
    assert.equal(names(byDay), 'Bob Dee Ann Cem');
    const late = tie(Compute, { from: statement(), columns: { late: 'value.paid > value.day' } });
    assert.deepEqual(
      late.map((row) => row.late),
      [true, true, false, false],
    );
  });

  it('says that a misspelt column is why nothing passes', () => {
    const none = tie(Filter, statement(), 'value.amuont > 1');
    assert.equal(none.length, 0);
    assert.match(tied(none).table.problems[0].message, /no column "amuont".*"amount"/);
  });

  it('says what it had to assume of a column', () => {
    const rows = tie(Csv, scratchFile('days.csv', 'day,n\n01/02/2024,1\n03/04/2024,2\n'), { header: true });
    const early = tie(Filter, rows, 'month(value.day) == 1');
    assert.equal(early.length, 1);
    assert.match(tied(early).table.problems[0].message, /The month is taken to come first/);
  });
});
