import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { scratchFile } from '../../support/scratch';
import { uriOf, useServer } from '../../support/server';

const fixture = (name: string): string => join(__dirname, '../../fixtures', name);

describe('further sources', () => {
  const server = useServer();
  const read = async (path: string, options?: Record<string, unknown>) => {
    const tie = await server().open(path, { options });
    return [tie.columns, ...(await server().rows(tie))];
  };

  it('edits JSON Lines in place, and shows a line that is no JSON', async () => {
    const text =
      '{ "id": 12345678901234567890, "n": 1.50, "s": "caf\\u00e9" }\r\n{"s":"7","o":{"a":[1,"}"]}}\r\n{oops\r\n';
    const path = scratchFile('t.jsonl', text);
    assert.deepEqual(await read(path), [
      ['id', 'n', 's', 'o', 'value'],
      ['12345678901234567890', '1.50', 'café', null, null],
      [null, null, '7', '{"a":[1,"}"]}', null],
      [null, null, null, null, '{oops'],
    ]);
    const tie = await server().open(path);
    assert.deepEqual(
      [tie.problems.map(({ row }) => row), (await server().select(tie, { query: 'café' })).size],
      [[2], 1],
    );
    const store = (row: number, column: number, value: string) => ({
      op: 'store' as const,
      row,
      column,
      value,
    });
    await assert.rejects(server().edit(tie, store(2, 0, '1')), /no JSON object/);
    await server().edit(tie, store(0, 1, '2'), store(1, 2, '8'), store(1, 1, 'ü'));
    await server().save(tie);
    assert.equal(
      readFileSync(path, 'utf8'),
      text.replace('1.50', '2').replace('"7"', '"8"').replace(']}}', ']},"n":"ü"}'),
    );
  });

  it('reads any text format under .gz, and says when it is cut off', async () => {
    for (const [name, text] of [
      ['t.tsv.gz', 'a\tb\nx\t1\n'],
      ['t.fv.gz', 'a:\nb:\n=\na:x\nb:1\n=\n'],
      ['t.jsonl.gz', '{"a":"x","b":"1"}'],
    ])
      assert.deepEqual(await read(scratchFile(name, gzipSync(text))), [
        ['a', 'b'],
        ['x', '1'],
      ]);
    const packed = gzipSync(`n,m\n${Array.from({ length: 600_000 }, (_, n) => `${n},row\n`).join('')}`);
    const whole = await server().open(scratchFile('t.csv.gz', packed));
    assert.deepEqual([whole.size, whole.abilities, whole.problems], [600_000, [], []]);
    const cut = await server().open(scratchFile('t.csv.gz', packed.subarray(0, 100_000)));
    assert.match(cut.problems[0].message, /damaged or cut off/);
  });

  it('reads a workbook that openpyxl wrote', async () => {
    assert.deepEqual(await read(fixture('supplier.xlsx'), { sheet: 'Odd' }), [
      ['day', 'moment', 'time', 'zip', 'yes', 'formula'],
      ['2024-03-05', '2024-03-05 22:30:00', '09:05:00', '02210', true, null],
    ]);
    await assert.rejects(read(fixture('supplier.xlsx'), { sheet: 'None' }), /It has Prices, Odd/);
  });

  it('reads the logical types of a Parquet file that DuckDB wrote', async () => {
    const [, ...rows] = await read(fixture('types.parquet'));
    assert.deepEqual(rows[0], [
      '9007199254740993',
      '12345678901234567.89',
      -0.05,
      0.1,
      '2024-03-05',
      '2024-03-05T22:30:00.123456',
      '09:05:00',
      '[1,2]',
      '{"a":"é"}',
      'é',
      null,
      0,
    ]);
    assert.deepEqual(
      rows.map((row) => row.at(-1)),
      [...Array(5000).keys()],
    );
  });

  for (const format of ['xlsx', 'parquet'] as const) {
    it(`exports to ${format} with text as text, and refuses a damaged file`, async () => {
      const tie = await server().open(
        scratchFile('t.csv', 'zip,n,note\n02210,1.5,=1+1\n12345,-2,"<a&b>\r\n_x0041_"\n'),
      );
      const path = scratchFile(`t.${format}`);
      await server().request('ties/export', { id: tie.id, uri: uriOf(path), format });
      assert.deepEqual(await read(path), [
        ['zip', 'n', 'note'],
        ['02210', 1.5, '=1+1'],
        ['12345', -2, '<a&b>\r\n_x0041_'],
      ]);
      await assert.rejects(
        read(scratchFile(`cut.${format}`, readFileSync(path).subarray(0, 200))),
        /damaged/,
      );
    });
  }

  it('exports dates to a workbook as dates, unless that would lose something', async () => {
    const text =
      'day;at;zoned\n21/02/2026;2026-02-21 22:30:15;2026-02-21T22:30:00+01:00\n01/03/2026;1899-01-01 00:00:00;\n';
    const tie = await server().open(scratchFile('t.csv', text));
    const path = scratchFile('t.xlsx');
    await server().request('ties/export', { id: tie.id, uri: uriOf(path), format: 'xlsx' });
    assert.deepEqual((await read(path)).slice(1), [
      ['2026-02-21', '2026-02-21 22:30:15', '2026-02-21T22:30:00+01:00'],
      ['2026-03-01', '1899-01-01 00:00:00', null],
    ]);
  });

  const AMOUNTS = [
    'amount;price;mixed;state',
    '1.030,00;€ 2,50;€ 1,00;1,5',
    '(7,50);€ 3,00;$ 2,00;2,5',
    '12,25;€ 4,10;€ 3,00;3,5',
    '0,75;€ 1,00;€ 4,00;4,5',
    '3,00;€ 9,99;€ 5,00;pending',
  ].join('\n');
  const EXPORTED = {
    xlsx: [
      [1030, 2.5, '€ 1,00', 1.5],
      [-7.5, 3, '$ 2,00', 2.5],
      [3, 9.99, '€ 5,00', 'pending'],
    ],
    parquet: [
      [1030, '€ 2,50', '€ 1,00', '1,5'],
      [-7.5, '€ 3,00', '$ 2,00', '2,5'],
      [3, '€ 9,99', '€ 5,00', 'pending'],
    ],
  };
  for (const format of ['xlsx', 'parquet'] as const) {
    it(`exports amounts to ${format} as numbers wherever nothing is lost`, async () => {
      const tie = await server().open(scratchFile('t.csv', AMOUNTS));
      const path = scratchFile(`t.${format}`);
      await server().request('ties/export', { id: tie.id, uri: uriOf(path), format });
      const [, first, second, , , last] = await read(path);
      assert.deepEqual([first, second, last], EXPORTED[format]);
    });
  }
});
