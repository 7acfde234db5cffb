import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import fc from 'fast-check';
import { Csv, Sql, tie } from '../../server';
import { eventually } from '../support/eventually';
import { record } from '../support/mail';
import { scratchFile, scratchFolder } from '../support/scratch';
import { TestServer, uriOf, useServer } from '../support/server';

const numbers = (seed: number, count: number): number[] =>
  fc.sample(fc.noBias(fc.nat(999_999)), { seed, numRuns: count });

function opening(server: () => TestServer) {
  const start = (query: string, ...paths: string[]) =>
    server().request('ties/open', {
      class: 'Sql',
      options: { query },
      sources: { from: paths.map((path) => ({ uri: uriOf(path) })) },
    });
  const open = async (query: string, ...paths: string[]) => server().settled(await start(query, ...paths));
  const rows = async (query: string, ...paths: string[]) => {
    const result = await open(query, ...paths);
    if (result.error) throw new Error(result.error);
    return server().rows(result);
  };
  return { start, open, rows };
}

describe('Sql', () => {
  const server = useServer({ trusted: false });
  const { start, open, rows } = opening(server);
  const table = (content: string, name = 't.csv'): string => scratchFile(name, content);

  /** The native build gets the same values in plain spelling, in a table of declared types. */
  async function agrees(
    query: string,
    path: string,
    declaration: string,
    values: unknown[][],
  ): Promise<void> {
    const native = await (await DuckDBInstance.create()).connect();
    const tuples = values.map((row) => `(${row.map((value) => `'${value}'`).join()})`);
    await native.run(
      `CREATE TABLE ${declaration}; INSERT INTO ${/^\w+/.exec(declaration)![0]} VALUES ${tuples.join()}`,
    );
    const plain = (found: unknown[][]) =>
      found.map((row) => row.map((cell) => (/^-?[\d.]+$/.test(String(cell)) ? Number(cell) : cell)));
    const wanted = plain((await native.runAndReadAll(query)).getRowsJson());
    assert.ok(wanted.length > 3);
    assert.deepEqual(plain(await rows(query, path)), wanted);
  }

  it('names a column without the blanks around its name', async () => {
    const path = table('item, price, unit price \nnut, 2, 1\nbolt, 3, 4\n');
    assert.deepEqual(await rows('select sum(price), max("unit price") from t', path), [[5, 4]]);
  });

  for (const seed of [1, 2]) {
    it(`gives the top three customers of each month with their share, as DuckDB does (${seed})`, async () => {
      const orders = numbers(seed, 300).map((n) => [
        `2024-0${1 + (n % 6)}-1${n % 7}`,
        `c${n % 11}`,
        (n / 100).toFixed(2),
      ]);
      const lines = orders.map(
        ([day, name, amount]) => `${day},${name},"$${Number(amount).toLocaleString('en')}"\n`,
      );
      await agrees(
        `SELECT strftime(day, '%Y-%m') AS month, customer, sum(amount) AS total,
           round(total / sum(total) OVER (PARTITION BY month), 6) AS share
         FROM orders GROUP BY month, customer
         QUALIFY row_number() OVER (PARTITION BY month ORDER BY total DESC) <= 3 ORDER BY month, total DESC`,
        table(`day,customer,amount\n${lines.join('')}`, 'orders.csv'),
        'orders (day DATE, customer VARCHAR, amount DECIMAL(18, 2))',
        orders,
      );
    });

    it(`gives a running balance from a German bank's export, as DuckDB does (${seed})`, async () => {
      const entries = numbers(seed, 300).map((n, at) => [
        at,
        `2024-0${1 + (n % 9)}-${10 + (n % 19)}`,
        ((n - 5e5) / 100).toFixed(2),
      ]);
      const german = (amount: unknown) => Number(amount).toLocaleString('de', { minimumFractionDigits: 2 });
      const lines = entries.map(
        ([at, day, amount]) => `${at};${String(day).split('-').reverse().join('.')};${german(amount)} €\r\n`,
      );
      await agrees(
        'SELECT Buchungstag, sum(Betrag) OVER (ORDER BY Buchungstag, Nr) FROM konto ORDER BY Buchungstag, Nr',
        table(`Umsätze Girokonto\r\n\r\nNr;Buchungstag;Betrag\r\n${lines.join('')}`, 'konto.csv'),
        'konto (Nr INTEGER, Buchungstag DATE, Betrag DECIMAL(18, 2))',
        entries,
      );
    });

    it(`tells who answers fastest on a mailing list, as DuckDB does (${seed})`, async () => {
      const posts = numbers(seed, 120).map((n, at) => [
        `p${n % 7}@x.org`,
        at % 10,
        new Date(1.5e12 + at * 1e9 + n * 1000).toISOString(),
      ]);
      const mail = posts.map(([sender, thread, date], at) =>
        record(`m${at}`, {
          From: `Name ${at} <${String(sender).toUpperCase()}>`,
          Date: new Date(date).toUTCString(),
          'In-Reply-To': at < 10 ? undefined : `<m${thread}@example.org>`,
        }),
      );
      await agrees(
        `SELECT sender, median(wait) AS seconds FROM (
           SELECT sender, epoch(date) - epoch(lag(date) OVER (PARTITION BY thread ORDER BY date)) AS wait FROM talk)
         GROUP BY sender ORDER BY seconds`,
        table(mail.join(''), 'talk.mbox'),
        'talk (sender VARCHAR, thread VARCHAR, date TIMESTAMP)',
        posts,
      );
    });
  }

  for (const [cells, type, values] of [
    [['0.1', '0.2'], 'DECIMAL(18,1)', [0.1, 0.2]],
    [['7', 'n/a', '-3'], 'BIGINT', [7, null, -3]],
    [['1234567890123.45', '0.000001'], 'DECIMAL(38,6)', [1234567890123.45, 0.000001]],
    [['0.12345678901234567891', '2'], 'DECIMAL(38,20)', ['0.12345678901234567891', 2]],
    [['02210', '10115'], 'VARCHAR', ['02210', '10115']],
    [['+4930123456', '+4940123456'], 'VARCHAR', ['+4930123456', '+4940123456']],
    [['12345678901234567890', '1'], 'VARCHAR', ['12345678901234567890', '1']],
    [['31.12.2024', '01.02.2025'], 'DATE', ['2024-12-31', '2025-02-01']],
    [['2024-01-01T10:00:00+02:00'], 'TIMESTAMP', ['2024-01-01 08:00:00']],
    [['9:30', '17:05'], 'TIME', ['09:30:00', '17:05:00']],
    [['true', 'FALSE'], 'BOOLEAN', [true, false]],
    [["it's 東京", ''], 'VARCHAR', ["it's 東京", null]],
  ] as const) {
    it(`takes ${cells.join(' and ')} as ${type}`, async () => {
      const path = table(`key,x\n${cells.map((cell, at) => `k${at},${cell}\n`).join('')}`);
      assert.deepEqual(
        await rows('SELECT typeof(x), x FROM t', path),
        values.map((value) => [type, value]),
      );
    });
  }

  it('keeps the microseconds of dates and times', async () => {
    const given = [
      ['2024-12-31 23:59:59.999999', '10:00:00.000001'],
      ['1969-07-20 20:17:40.123456', '23:59:59.5'],
    ];
    assert.deepEqual(await rows('select * from t', table(`day,clock\n${given.join('\n')}\n`)), given);
  });

  it('takes several values as a list, and gives one', async () => {
    const path = table('tag:\n=\ntag:a\ntag:b\n=\ntag:c\n=\n', 't.fv');
    assert.deepEqual(await rows('SELECT len(tag), tag FROM t', path), [
      [2, ['a', 'b']],
      [1, ['c']],
    ]);
  });

  it('leaves out a total row, and says what it could not read, in the columns that the query needs', async () => {
    const lines = [1, 2, 3, 4, 5, 6].map((n) => `item ${n},${n}0,${n === 2 ? 'oops' : n}\n`);
    const path = table(`name,amount,other\n${lines.join('')}Total,210,19\n`);
    const notesOf = async (query: string) =>
      (await open(query, path)).problems.map(({ message }) => message).join(' ');
    assert.deepEqual(await rows('SELECT sum(amount), count(*) FROM t', path), [[210, 6]]);
    assert.match(await notesOf('SELECT sum(amount) FROM t'), /^Row 7 is left out[^.]*\.$/);
    assert.match(
      await notesOf('SELECT sum(other) FROM t'),
      /Taken as NULL: 1 cell of "other" with no number/,
    );
  });

  it('reads the columns that a query uses without naming them', async () => {
    const path = table('a,b\n1,x\n2,y\n');
    assert.deepEqual(await rows('SELECT #2 FROM t', path), [['x'], ['y']]);
    assert.deepEqual(await rows('SELECT max(t::VARCHAR) FROM t', path), [["{'a': 2, 'b': y}"]]);
    assert.deepEqual(await rows('SELECT q FROM t AS u(p, q) WHERE p = 2', path), [['y']]);
    assert.deepEqual(await rows('SELECT x FROM (PIVOT t ON b USING sum(a))', path), [[1]]);
  });

  it('follows unsaved edits and appended rows in each of its tables', async () => {
    const [orders, rates] = [
      table('item,n\na,2\n', 'orders.csv'),
      table('item,rate\na,3\nb,5\n', 'my-rates.csv'),
    ];
    const result = await open('SELECT sum(n * rate) FROM orders JOIN my_rates USING (item)', orders, rates);
    const shows = (sum: number) =>
      eventually(async () => assert.deepEqual(await server().rows(result), [[sum]]));
    await shows(6);
    fs.appendFileSync(orders, 'b,1\n');
    await shows(11);
    fs.appendFileSync(rates, 'b,100\n');
    await shows(111);
    await server().edit(await server().open(rates), { op: 'store', row: 0, column: 1, value: '4' });
    await shows(113);
    await assert.rejects(server().edit(result, { op: 'store', row: 0, column: 0, value: '1' }));
  });

  it('keeps the order of a result of several pages', async () => {
    const { id, size } = await open('SELECT n FROM range(250000) AS t(n) ORDER BY n DESC');
    const page = await server().request('ties/fetch', { id, start: 199_999, count: 2 });
    assert.deepEqual([size, page.rows], [250_000, [[50_000], [49_999]]]);
  });

  for (const [query, message] of [
    ["SELECT 'é',\n  nothing FROM t", /at line 2, column 12: syntax|at line 2, column 3: /],
    ['SELECT amont FROM t', /at line 1, column 8: Referenced column "amont"[^]*amount/],
    ['SELECT * FROM other', /There is no table "other". The tables are t\./],
    ['SELECT 1 FROM t WHERE', /ends too soon/],
    ['DELETE FROM t', /must be a SELECT/],
    ["SELECT ';'; DROP VIEW t", /column 13: Only one statement/],
    ['SELECT 1); SET enable_external_access = true; SELECT (1', /Only one statement/],
    ['INSTALL httpfs', /must be a SELECT/],
    ["SELECT json_extract('{}', 'a')", /json extension/],
  ] as const) {
    it(`refuses ${query}`, () => assert.rejects(rows(query, table('name,amount\na,1\n')), message));
  }

  it('reads no file and reaches no address', async () => {
    let requests = 0;
    const listener = createServer((_, response) => response.end(String(++requests)));
    await once(listener.listen(0, '127.0.0.1'), 'listening');
    const [path, url] = [
      table('a\n1\n'),
      `http://127.0.0.1:${(listener.address() as { port: number }).port}/t.csv`,
    ];
    try {
      for (const from of [
        `'${path}'`,
        `read_text('${path}')`,
        `glob('${path}')`,
        `'${url}'`,
        `read_csv('${url}')`,
      ])
        await assert.rejects(rows(`SELECT * FROM ${from}`), /no file or address/);
    } finally {
      listener.close();
    }
    assert.equal(requests, 0);
  });

  it('can be left while it runs', async () => {
    const endless = await start('SELECT sum(hash(n)) FROM range(1000000000000) AS t(n)');
    await eventually(async () =>
      assert.ok((await server().request('ties/info', { id: endless.id })).progress! > 0.5),
    );
    await server().request('ties/close', { id: endless.id });
    assert.deepEqual(await rows('SELECT 1'), [[1]]);
  });

  it('gives a defined view its columns before it has run, and so holds up nothing else', async () => {
    const ties = {
      t: { class: 'Csv', file: 't.csv', header: true },
      slow: {
        class: 'Sql',
        from: ['t'],
        query:
          "SELECT strftime(day, '%Y') AS y, sum(hash(n)) AS h FROM t, range(1000000000000) AS r(n) GROUP BY 1",
      },
      some: { class: 'Select', from: 'slow', columns: ['h'] },
    };
    const folder = scratchFolder({
      't.csv': 'day\n2024-01-31\n',
      'ties.jsonc': JSON.stringify({ version: 1, ties }),
    });
    const own = await TestServer.start({ root: folder, trusted: false });
    try {
      const uri = uriOf(join(folder, 'ties.jsonc'));
      own.request('ties/open', { uri, name: 'some' }).catch(() => {});
      assert.deepEqual(await own.rows(await own.request('ties/open', { uri, name: 't' })), [['2024-01-31']]);
    } finally {
      await own.stop();
    }
  });

  it('works in the library', () => {
    using orders = tie(Csv, table('city,n\nOslo,1\nOslo,2\n', 'orders.csv'), { header: true });
    using sums = tie(Sql, { from: [orders], query: 'SELECT city, sum(n) AS n FROM orders GROUP BY ALL' });
    assert.deepEqual(
      [...sums].map((row) => ({ ...row })),
      [{ city: 'Oslo', n: 3 }],
    );
  });
});

describe('Sql with too little memory', () => {
  const server = useServer({ env: { TIES_SQL_MB: '40' } });
  const { rows } = opening(server);

  it('says so, and costs no edits', async () => {
    const path = scratchFile('t.csv', 'name,n\na,1\n');
    const file = await server().edit(await server().open(path), {
      op: 'store',
      row: 0,
      column: 1,
      value: '2',
    });
    await assert.rejects(
      rows('SELECT md5(x::VARCHAR) FROM t, range(9000000) AS r(x) ORDER BY 1', path),
      /more than the 40 MB/,
    );
    assert.deepEqual(await rows('SELECT n FROM t', path), [[2]]);
    assert.equal((await server().settled(file)).dirty, true);
  });
});

describe('the commands for scripts', () => {
  const folder = scratchFolder({
    'orders.csv':
      'city;day;amount;zip\nOslo;31.01.2024;1.200,50;0150\nLima;01.02.2024;7,25;15001\nOslo;02.02.2024;n/a;0151\n',
    'ties.jsonc': JSON.stringify({
      version: 1,
      ties: {
        all: { class: 'Csv', file: 'orders.csv', header: true },
        cities: { class: 'Sql', from: ['all'], query: 'SELECT DISTINCT city FROM "all"' },
        broken: { class: 'Csv' },
      },
    }),
  });
  const ties = (...words: string[]): string =>
    execFileSync(process.execPath, [join(__dirname, '../../dist/cli.js'), ...words], {
      cwd: folder,
      encoding: 'utf8',
      stdio: 'pipe',
    });

  it('runs SQL over data files and defined ties', () => {
    const query =
      'SELECT city, sum(amount) AS total FROM cities JOIN orders USING (city) GROUP BY ALL ORDER BY city';
    assert.equal(ties('sql', query, 'ties.jsonc', 'orders.csv'), 'city,total\nLima,7.25\nOslo,1200.5\n');
  });

  it('limits, counts, and sorts in mixed directions', () => {
    assert.equal(ties('select', 'orders.csv', 'city=Oslo', '--count'), '2\n');
    assert.equal(
      ties('select', 'orders.csv', '--sort', 'city,-day', '--columns', 'zip', '--limit', '2'),
      'zip\n15001\n0151\n',
    );
    assert.equal(ties('select', 'orders.csv', '--columns', 'zip', '--limit', '0'), 'zip\n');
    assert.throws(() => ties('select', 'orders.csv', '--limit', 'many'), /needs a whole number/);
  });

  it('gives JSON its typed values', () => {
    assert.deepEqual(JSON.parse(ties('select', 'orders.csv', 'city=Oslo', '--to', 'json', '--typed')), [
      { city: 'Oslo', day: '2024-01-31', amount: 1200.5, zip: '0150' },
      { city: 'Oslo', day: '2024-02-02', amount: null, zip: '0151' },
    ]);
  });

  it('writes the format of a file ending, and never over its source', () => {
    for (const name of ['out.xlsx', 'out.parquet', 'out.jsonl', 'out.fv']) {
      assert.equal(ties('select', 'orders.csv', '--columns', 'city', '--output', name), '');
      assert.equal(ties('select', name), 'city\nOslo\nLima\nOslo\n');
    }
    assert.throws(
      () => ties('select', 'orders.csv', 'city=Oslo', '--output', 'orders.csv'),
      /come from that file/,
    );
    assert.throws(() => ties('select', 'orders.csv', '--output', 'out.doc'), /does not tell a format/);
  });

  it('describes the columns', () => {
    const described = JSON.parse(ties('describe', 'orders.csv', '--to', 'json'));
    assert.deepEqual(
      described.map(({ column, type, distinct, sum }) => [column, type, distinct, sum]),
      [
        ['city', 'text', 2, null],
        ['day', 'date', 3, null],
        ['amount', 'number', 3, 1207.75],
        ['zip', 'text', 3, null],
      ],
    );
  });
});
