import assert from 'node:assert/strict';
import { appendFileSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Cavity, Compute, Concat, GroupBy, Join, Jsonl, Select, tie, tied, untie } from '../../../server';
import { finish } from '../../../server/base/work';
import { statsOf } from '../../../server/core/analysis/stats';
import { summarize } from '../../../server/core/analysis/summary';
import { applyEdits } from '../../../server/core/editing';
import { refresh } from '../../../server/core/following';
import { writeColumn } from '../../../server/core/cleaning/write-column';
import { eventually } from '../../support/eventually';
import { scratchFile, scratchFolder } from '../../support/scratch';
import { csv, lines, messages } from '../../support/tables';

const saved = (file) => readFileSync(tied(file).table.name, 'utf8');

describe('GroupBy of faulty rows', () => {
  it('says that it counts a half-written line', () => {
    const counted = (text) => messages(tie(GroupBy, csv(text), { by: 'k' })).join();
    assert.match(counted('k,n,m\na,1,x\na,2,y\nb,9'), /Counted as they stand/);
    assert.equal(counted('k,n,m\na,1,x\na,2,y\n'), '');
  });
});

describe('a view of only a total row', () => {
  it('adds it up, and still says so of one that is not the sum', () => {
    const figures = (total) => {
      const { table } = tied(tie(Select, csv(`k,n\na,1\nb,2\nTotal,${total}\n`), { query: 'k=Total' }));
      const { numbers, totalRow } = finish(summarize(table, 1));
      return [numbers?.sum, totalRow];
    };
    assert.deepEqual(figures(3), [3, undefined]);
    assert.deepEqual(figures(7), [7, { row: 2, counted: true }]);
  });
});

describe('a last row of any name', () => {
  const notes = (rows) =>
    messages(tie(GroupBy, csv(`k;n\n${rows}`), { values: { sum: { aggregate: 'sum', value: 'n' } } })).join();
  const many = 'a;2.5\nb;1\n'.repeat(200);

  for (const rows of [
    'a;10.5\nb;20.25\nc;30\nd;1\nSubtotal;61.75\n',
    'a;1.000,10\nb;-20,20\nc;0,30\nNetto;980,20\n',
    `${many}All;700\n`,
  ]) {
    it(`gets a warning if it is the sum, as ${rows.split('\n').at(-2)} is`, () => {
      assert.match(notes(rows), /looks like a total/);
    });
  }

  it('gets none if it is merely large', () => {
    assert.equal(notes(`${many}All;701\n`), '');
  });
});

describe('a sort that is applied to a file', () => {
  const sorted = (text, query = '') => {
    const file = csv(text);
    const view = tie(Select, file, { query, sort: [{ by: 'n', reverse: true }] });
    applyEdits(tied(view).table, [{ op: 'applySort' }]);
    return [...file].map(({ k }) => k).join();
  };

  it('leaves a total row and its footnotes at the end', () => {
    const text = 'k,n\nb,20\na,10\nc,30\nTotal,60\nprinted today,\n';
    assert.equal(sorted(text), 'c,b,a,Total,printed today');
    assert.equal(sorted(text, '-k=a'), 'c,a,b,Total,printed today');
    assert.equal(sorted(text, 'k=Total'), 'b,a,c,Total,printed today');
  });

  it('leaves a row that may be a total there too, so that its warning stays', () => {
    assert.equal(sorted('k,n\na,10\nb,21\nc,5\nTotal,35\n'), 'b,a,c,Total');
  });
});

describe('a sum over a filter', () => {
  it('counts a total row again once a hidden row no longer adds up to it', () => {
    const file = csv('k,n\na,10\nb,25\nTotal,35\n');
    const sums = tie(GroupBy, tie(Select, file, { query: '-k=a' }), {
      values: { sum: { aggregate: 'sum', value: 'n' } },
    });
    assert.equal(sums[0].sum, 25);
    file[0].n = '11';
    assert.equal(sums[0].sum, 60);
  });
});

describe('Compute', () => {
  it('follows a file of JSON lines that gains a key', async () => {
    const path = scratchFile('log.jsonl', '{"n":1}\n');
    using view = tie(Compute, tie(Jsonl, path), { columns: { twice: 'value.n * 2' } });
    assert.deepEqual(lines(view), ['n|twice', '1|2']);
    appendFileSync(path, '{"n":2,"more":"x"}\n');
    await eventually(() => assert.equal(view[1]?.twice, 4));
    assert.deepEqual(lines(view), ['n|more|twice', '1||2', '2|x|4']);
  });

  for (const [text, expression, expected] of [
    ['a,b\n3,0.1\n', 'value.a * value.b', 0.3],
    ['a,b\n100.10,100\n', 'value.a - value.b', 0.1],
    ['a;b\n1.250;0,5\n2,5;1\n', 'value.a + value.b', 1250.5],
    ['a,b\n01/02/2024,x\n13/02/2024,y\n', 'month(value.a)', 2],
    ['a,b,d\n0.1,,0.2\n1,2,3\n', 'sum(value.a, value.b, value.d)', 0.3],
    ['a,b,d\n51,,27\n1,2,3\n', 'mean(value.a, value.b, value.d)', 39],
    ['a,b\n51,\n1,2\n', 'value.a + (value.b or 0)', 51],
    ['a,b\nHigh St,\nLow St,2\n', 'value.a + value.b', 'High St'],
    ['a,b\n2024,3\n', "value.a + '-' + value.b", '2024-3'],
    ['a,b\n2024,3\n', "'0' + value.b", '03'],
    ['a,b\n2024,3\n', 'substring(value.a, 2) + value.b', 27],
    ['a,b\n13/02/2024,30\n', 'value.a + value.b', '2024-03-14'],
    ['a,b\n01/03/2024,13/02/2024\n25/03/2024,\n', 'value.a - value.b', 17],
    ['a,b\n 01/02/2024,x\n13/02/2024,y\n', 'month(trim(value.a))', 2],
    ['a;b\n1,250;x\n2,5;y\n', "replace(value.a, ',', '.') * 2", 2.5],
    ['a,b\nNA,x\n2,y\n', 'value.a or 0', 0],
    ['a,b\n0,x\n2,y\n', 'value.a or 5', '0'],
    ['a,b\n0,x\n2,y\n', "value.a ? 'some' : 'none'", 'none'],
    ['a,b\n02210,2210\n', 'value.a == value.b', false],
    ['a;b\n1,125;x\n2,5;y\n', 'value.a == 1.125', true],
    ['a,b\n02210,x\n', 'concat(value.a, value.B)', '02210x'],
    ['a,b\n1764912345678901201,1\n', 'value.a + value.b', '1764912345678901202'],
  ] as const) {
    it(`makes ${expected} of ${expression}`, () =>
      assert.equal(tie(Compute, csv(text), { columns: { c: expression } })[0].c, expected));
  }

  it('writes other cells through, and says which cells it cannot work out', () => {
    const from = csv('n,price\n2,1.5\nmany,2\n');
    const view = tie(Compute, from, {
      columns: { total: 'value.n * value.price', twice: (value) => Number(value.total) * 2 },
    });
    assert.deepEqual(lines(view), ['n|price|total|twice', '2|1.5|3|6', 'many|2||0']);
    assert.match(messages(view).join(), /in 1 row.*Row 2: .*"many" is not a number/);
    view[1].n = '4';
    assert.deepEqual([view[1].total, from[1].n, messages(view)], [8, '4', []]);
    assert.throws(() => (view[0].total = 1), /is computed/);
    assert.throws(() => tie(Compute, from, { columns: { x: 'value.prize' } }), /Did you mean "price"/);
  });

  it('leaves a sum with a gap in it empty, and says so', () => {
    const from = csv(`a,b\n51,\n,27\n-,5\n5,pending\n${'1,2\n'.repeat(40)}`);
    const view = tie(Compute, from, { columns: { half: '(value.a + value.b) / 2' } });
    assert.deepEqual(lines(view).slice(1, 6), ['51||', '|27|', '-|5|', '5|pending|', '1|2|1.5']);
    assert.match(messages(view).join(), /in 4 rows.*An empty value is not a number/);
  });

  it('says that it mixes currencies, also where each file has only one', () => {
    const doubled = (text) => tie(Compute, csv(text), { columns: { n: 'value.price * 2' } });
    const summed = (view) => tie(GroupBy, view, { values: { sum: { aggregate: 'sum', value: 'n' } } });
    assert.match(messages(summed(doubled('price\n$5\n€6\n'))).join(), /\$, €/);
    assert.match(
      messages(summed(tie(Concat, [doubled('price\n$5\n'), doubled('price\n€6\n')]))).join(),
      /\$, €/,
    );
  });

  it('writes no column that rests on a guess', () => {
    const { table } = tied(
      tie(Compute, csv('day\n03/02/2024\n'), { columns: { month: 'month(value.day)' } }),
    );
    assert.throws(() => finish(writeColumn(table, 1, 'month')), /rests on a guess.*day and month/);
  });

  it('has its numbers read as numbers among decimal commas', () => {
    const view = tie(Compute, csv('a;b\n1,234;1\n2,5;1\n'), { columns: { c: 'value.a * 1' } });
    assert.equal(tie(Select, view, { query: 'c<2' }).length, 1);
    assert.deepEqual(lines(tie(GroupBy, view, { values: { sum: { aggregate: 'sum', value: 'c' } } })), [
      'sum',
      '3.734',
    ]);
  });
});

describe('Join', () => {
  const ORDERS = 'sku,name\nA,first\nb,second\n,third\nZ,fourth\n';
  const PRICES = 'sku,name,price\nB,bolt,2\nA,axle,1\nA,axis,9\n,none,0\n';

  for (const [keep, expected, said] of [
    [
      'all',
      ['A|first|axle|1', 'A|first|axis|9', 'b|second|bolt|2', '|third||', 'Z|fourth||'],
      /Left empty: 2 rows.*more than once: 1 row/,
    ],
    ['matched', ['A|first|axle|1', 'A|first|axis|9', 'b|second|bolt|2'], /Left out: 2 rows/],
    [
      'unmatched',
      ['|third||', 'Z|fourth||'],
      /^Spellings such as "B" and "b" count as one key\. Set "exact" to keep them apart\.$/,
    ],
  ] as const) {
    it(`keeps ${keep}`, () => {
      const view = tie(Join, csv(ORDERS), csv(PRICES, 'prices.csv'), { on: 'sku', keep });
      assert.deepEqual(lines(view), ['sku|name|prices.name|price', ...expected]);
      assert.match(messages(view).join(), said);
    });
  }

  it('reads each key in the spelling of its own column', () => {
    const view = tie(Join, csv('k;n\n1,5;a\n007;b\n2,25;c\n'), csv('key,v\n1.50,x\n7,y\n'), {
      on: { from: 'k', with: 'key' },
    });
    assert.deepEqual(lines(view).slice(1), ['1,5|a|x', '007|b|', '2,25|c|']);
  });

  it('finds the rows with no match, and not those whose match is empty', () => {
    const view = tie(Join, csv('sku\nA\nZ\nB\n'), csv('sku,price\nA,1\nB,\n'), { on: 'sku' });
    assert.deepEqual(lines(tie(Select, view, { query: 'is:unmatched' })), ['sku|price', 'Z|']);
  });

  it('stores in the file that a cell comes from', () => {
    const [orders, prices] = [csv('sku,n\nA,1\nA,2\nZ,3\n'), csv('sku,price\nA,1\nB,5\n')];
    const view = tie(Join, orders, prices, { on: 'sku' });
    view[0].price = '4';
    assert.throws(() => (view[2].price = '7'), /has no match/);
    const last = view[2];
    last.sku = 'B';
    assert.deepEqual([view[1].price, last.price], ['4', '5']);
    untie(view);
    assert.deepEqual([saved(orders), saved(prices)], ['sku,n\nA,1\nA,2\nB,3\n', 'sku,price\nA,4\nB,5\n']);
  });

  it('says that it would explode before it has made a row', () => {
    const same = csv(`k,n\n${'x,1\n'.repeat(2000)}`);
    const view = tie(Join, same, same, { on: 'k' });
    assert.throws(() => view.length, /would make 4,000,000 rows of 2,000/);
    assert.equal(tied(view).table.size, 0);
  });
});

describe('Concat', () => {
  it("unites columns by name, and stores in a row's own file", () => {
    const [one, two] = [csv('a,b\n1,2\n', 'one.csv'), csv('B,c\n3,4\n5,6\n', 'two.csv')];
    const view = tie(Concat, [one, two]);
    assert.deepEqual(lines(view), ['a|b|c|source', '1|2||one.csv', '|3|4|two.csv', '|5|6|two.csv']);
    view[1].b = 'x';
    assert.throws(() => (view[1].a = 'y'), /two.csv has no column "a"/);
    assert.throws(() => (view[0].source = 'two.csv'), /cannot be changed/);
    view.splice(1, 0, { a: '7' });
    view.pop();
    untie(view);
    assert.deepEqual([saved(one), saved(two)], ['a,b\n1,2\n7,\n', 'B,c\nx,4\n']);
  });

  it('says of a figure that a file lacks its column', () => {
    const view = tie(Concat, [csv('k,n\na,5\n'), csv('k,m\nb,7\n', 'feb.csv')]);
    const sum = (value) =>
      messages(tie(GroupBy, view, { values: { figure: { aggregate: 'count', value } } })).join();
    assert.match(sum('n'), /no column "n" in feb.csv/);
    assert.equal(sum('k'), '');
  });

  it('follows the files of a glob, and says which it leaves out', async () => {
    const folder = scratchFolder({
      '[a]/10.csv': 'n,m\n10,1\n',
      '[a]/9.csv': 'n,m\n9,1\n',
      '[a]/9.txt': 'n,m\n0,1\n',
    });
    using view = tie(Concat, { files: join(folder, '[a]/*.csv') });
    assert.deepEqual(lines(view), ['n|m|source', '9|1|9.csv', '10|1|10.csv']);
    appendFileSync(join(folder, '[a]/9.csv'), '8,1\n');
    writeFileSync(join(folder, '[a]/11.csv'), 'n,m\n11,1\n');
    await eventually(() =>
      assert.deepEqual(
        view.map(({ n }) => n),
        ['9', '8', '10', '11'],
      ),
    );
    if (process.platform === 'win32') return;
    symlinkSync(scratchFile('secret.csv', 'n,m\n0,1\n'), join(folder, '[a]/link.csv'));
    refresh(tied(view).table);
    assert.deepEqual([view.length, messages(view).length], [4, 1]);
  });

  const summed = (view) => tie(GroupBy, view, { values: { sum: { aggregate: 'sum', value: 'n' } } });
  for (const [title, texts, sum, note] of [
    ['a decimal comma among points', ['n,m\n2.5,1\n3.5,1\n', 'n;m\n1,5;1\n1,125;1\n'], 8.625],
    ['thousands in either', ['n,m\n2.5,1\n"1,000",1\n1.001,1\n', 'n;m\n1,5;1\n2.000;1\n'], 3005.001],
    ['a file that only its semicolons settle', ['n,m\n2.5,1\n', 'n;m\n1,125;1\n'], 3.625, /two ways/],
    ['a file that its like settles', ['n,m\n"2,5",1\n', 'n,m\n"1,125",1\n'], 3.625],
    ['a value that both have', ['n,m\n2.5,1\n1.250,1\n', 'n;m\n1,5;1\n1.250;1\n'], 1255.25],
  ] as const) {
    it(`reads each number as its own source spells it: ${title}`, () => {
      const view = summed(
        tie(
          Concat,
          texts.map((text) => csv(text)),
        ),
      );
      assert.equal(view[0].sum, sum);
      assert.match(messages(view).join(), note ?? /^$/);
    });
  }

  it('leaves the total row of each of its sources out of figures', () => {
    const month = (total) => csv(`k,n\na,1\nb,2\nTotal,${total}\n`);
    const view = tie(Concat, [
      month(3),
      tie(Select, month(3), { query: '-k=a' }),
      month(7),
      csv('k,n\nc,10\n'),
    ]);
    const sorted = tie(Select, view, { sort: [{ by: 'n' }] });
    for (const rows of [view, sorted]) {
      const group = summed(rows);
      assert.equal(group[0].sum, 25);
      assert.match(messages(group).join(), /Left out: 2 rows, such as row 3,.*Row 8 looks like a total/);
      const { table } = tied(rows);
      assert.equal(finish(statsOf(table, [{ row: 0, count: 9, columns: [1] }])).numbers?.sum, 25);
      assert.deepEqual(
        finish(summarize(table, 1)).totalRows?.map(({ row }) => row),
        [2, 4, 7],
      );
      assert.deepEqual(
        [...tie(Cavity, { from: rows, key: 'n', step: 100, value: 'n', aggregate: 'sum' })],
        [25],
      );
    }
  });

  it('reads each date as its own source spells it, also one that is stored later', () => {
    const american = csv('d,n\n01/13/2024,1\n02/03/2024,2\n');
    const view = tie(Concat, [american, csv('d,n\n13/01/2024,4\n02/04/2024,8\n')]);
    const found = (query) => tie(Select, view, { query });
    const [february, april] = [found('d=2024-02'), found('d=2024-04')];
    const counts = () => [february, april].map((rows) => rows.map(({ n }) => n).join());
    assert.deepEqual(counts(), ['2', '8']);
    american.push(['04/05/2024', '16']);
    assert.deepEqual(counts(), ['2', '16,8']);
  });

  it('computes with each number as its own source spells it, and passes a guess on to a group', () => {
    const both = tie(Concat, [csv('h,m\n2.5,1\n'), csv('h;m\n1,125;1\n')]);
    const view = summed(tie(Compute, both, { columns: { n: 'value.h * 2' } }));
    assert.equal(view[0].sum, 7.25);
    assert.match(messages(view).join(), /1,125 can be read in two ways/);
  });
});
