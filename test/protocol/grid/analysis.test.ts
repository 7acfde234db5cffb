import assert from 'node:assert/strict';
import { scratchFile } from '../../support/scratch';
import { useServer } from '../../support/server';

describe('statistics, values and summaries', () => {
  const server = useServer();
  const open = (content, name = 'table.csv') => server().open(scratchFile(name, content));
  const column = (values) => open(`id;value\n${values.map((value, id) => `${id};${value}\n`).join('')}`);
  const summary = async (values) =>
    server().request('ties/summary', { id: (await column(values)).id, column: 1 });

  it('adds up areas, reading numbers as the whole column writes them', async () => {
    const { id } = await column(['1.234', '', '1.000,50', 'n/a', '€2']);
    const areas = [
      { row: 0, count: 2, columns: [1] },
      { row: 3, count: 2, columns: [0, 1] },
    ];
    assert.deepEqual(await server().request('ties/stats', { id, areas }), {
      count: 5,
      numbers: { count: 4, sum: 1243, mean: 310.75, min: 2, max: 1234 },
    });
  });

  it('adds many prices up to the cent', async () => {
    assert.equal((await summary(Array(100_000).fill('0,10'))).numbers.sum, 10_000);
  });

  it('summarizes numbers, with every one in a bar', async () => {
    const { kind, rows, empty, distinct, values, histogram } = await summary([1, 3, 3, '', 4]);
    assert.deepEqual(
      { kind, rows, empty, distinct, top: values[0], histogram },
      {
        kind: 'number',
        rows: 5,
        empty: 1,
        distinct: 3,
        top: { value: '3', count: 2 },
        histogram: { from: 1, step: 1, counts: [1, 0, 2, 1] },
      },
    );
  });

  it('summarizes dates, and says when day and month cannot be told apart', async () => {
    const { kind, dates, note, histogram } = await summary(['05.03.2020', '01.03.2020', '02.03.2020']);
    assert.deepEqual([kind, dates], ['date', { min: '01.03.2020', max: '05.03.2020' }]);
    assert.match(note, /day and month cannot be told apart/);
    assert.deepEqual(histogram, { from: Date.UTC(2020, 2, 1), step: 86_400_000, counts: [1, 1, 0, 0, 1] });
  });

  it('summarizes text by its lengths, and an empty column', async () => {
    assert.deepEqual((await summary(['ab', 'cd', 'efgh'])).histogram, {
      from: 2,
      step: 1,
      counts: [2, 0, 1],
    });
    const { kind, empty, values } = await summary(['', '']);
    assert.deepEqual([kind, empty, values], ['empty', 2, []]);
  });

  it('counts the common values exactly, and estimates how many there are, when they are too many to keep', async () => {
    const many = Array.from({ length: 300_000 }, (_, at) => (at % 10 ? `v${at}` : `common${at % 20}`));
    const { values, distinct, estimated } = await summary(many);
    assert.deepEqual(values.slice(0, 2), [
      { value: 'common0', count: 15_000 },
      { value: 'common10', count: 15_000 },
    ]);
    assert.ok(estimated && Math.abs(distinct - 270_002) < 2700, String(distinct));
  });

  it('counts values as a query tells them apart', async () => {
    const { id } = await open('N:\nTag:\n=\nN:1\nTag:a\nTag:b\n=\nN:2\nTag:A\n=\nN:3\n=\n', 'table.fv');
    const counts = async (options) => {
      const { values } = await server().request('ties/values', { id, column: 1, ...options });
      return values.map(({ value, count }) => `${value}:${count}`);
    };
    assert.deepEqual(await counts({}), ['a:2', ':1', 'b:1']);
    assert.deepEqual(await counts({ query: 'N>1' }), [':1', 'A:1']);
    assert.deepEqual(await counts({ contains: 'B' }), ['b:1']);
    await assert.rejects(counts({ column: -1 }), /has no column -1/);
  });
});
