import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import type { Diagnostic } from 'vscode-languageserver/node';
import type { TieInfo } from '../../../shared/table';
import { eventually } from '../../support/eventually';
import { scratchFile, scratchFolder } from '../../support/scratch';
import { uriOf, useServer } from '../../support/server';
import { SHOP } from '../../support/shop';
import { seedOr } from '../../support/trials';
import { workbook } from '../../support/workbook';

describe('rules in the editor', () => {
  const server = useServer();
  const checked = ({ id }: TieInfo): Promise<TieInfo> => server().request('ties/info', { id, wait: true });
  const messages = async (tie: TieInfo): Promise<string[]> =>
    (await checked(tie)).problems.map(({ message }) => message);
  const store = ({ id }: TieInfo, row: number, column: number, value: string): Promise<TieInfo> =>
    server().request('ties/edit', { id, edits: [{ op: 'store', row, column, value }] });
  const rowsOf = async (view: TieInfo): Promise<unknown[]> =>
    (await server().rows(await checked(view))).map(([id]) => id);

  async function diagnosticsOf(path: string, text: string): Promise<Diagnostic[]> {
    const { connection } = server();
    const textDocument = { uri: uriOf(path), languageId: '', version: 1, text };
    const published = new Promise<Diagnostic[]>((resolve) =>
      connection.onNotification('textDocument/publishDiagnostics', ({ uri, diagnostics }) => {
        if (uri === textDocument.uri) resolve(diagnostics);
      }),
    );
    await connection.sendNotification('textDocument/didOpen', { textDocument });
    return published;
  }

  it('keeps has:problem current when an edit makes another row a duplicate', async () => {
    const tie = await server().open(join(scratchFolder(SHOP), 'data/orders.csv'));
    const view = await server().select(tie, { query: 'has:problem' });
    assert.deepEqual(await rowsOf(view), []);
    await store(tie, 0, 0, '03');
    assert.deepEqual(await rowsOf(view), ['03', '3']);
    assert.deepEqual(await messages(tie), ['Row 3: column "id": "3" is not unique; row 1 has it too.']);
    await server().request('ties/undo', { id: tie.id });
    assert.deepEqual(await rowsOf(view), []);
  });

  it('follows the unsaved edits of the file that a foreign key leads to', async () => {
    const folder = scratchFolder(SHOP);
    const [orders, cities] = [
      await server().open(join(folder, 'data/orders.csv')),
      await server().open(join(folder, 'data/cities.csv')),
    ];
    assert.deepEqual(await server().request('ties/choices', { id: orders.id, column: 1, text: 'l' }), {
      values: ['LIM', 'OSL'],
    });
    const found = await server().request('ties/reference', { id: orders.id, row: 1, column: 1 });
    assert.deepEqual(found, { file: cities.file, row: 1, column: 0 });
    await store(cities, 1, 0, 'lim');
    assert.deepEqual(await messages(orders), ['Row 2: column "city": "LIM" is no code in cities.']);
  });

  it('follows its schema on the disk', async () => {
    const folder = scratchFolder(SHOP);
    const tie = await server().open(join(folder, 'data/orders.csv'));
    writeFileSync(join(folder, 'datapackage.json'), SHOP['datapackage.json'].replace('"paid"', '"sent"'));
    await eventually(async () =>
      assert.match((await messages(tie)).join(), /"paid" is not one of open, sent/),
    );
  });

  it('reads a column as its field says, and leaves out its marks for a missing value', async () => {
    const fields = [
      { name: 'zip', type: 'string' },
      { name: 'day', type: 'date', format: '%d/%m/%Y' },
      { name: 'sum', type: 'number', decimalChar: ',', missingValues: ['-999'] },
    ];
    const file = scratchFile('t.csv', 'zip,day,sum\n1,01/02/2024,"1,250"\n2,02/01/2024,-999\n');
    const tie = await server().open(file, { options: { schema: { fields } } });
    const summary = (column: number) => server().request('ties/summary', { id: tie.id, column });
    assert.equal((await summary(0)).kind, 'text');
    assert.deepEqual([(await summary(1)).dates?.min, (await summary(1)).note], ['02/01/2024', undefined]);
    assert.equal((await summary(2)).numbers?.sum, 1.25);
    assert.deepEqual(await rowsOf(await server().select(tie, { query: 'sum<5' })), ['1']);
  });

  it('infers a schema that the file keeps', async () => {
    const file = scratchFile(
      't.csv',
      'id;zip;sum;day;either\n1;02210;1,5;13/01/2024;01/02/2024\n2;10001;NA;01/02/2024;\n',
    );
    const tie = await server().open(file);
    const inferred = await server().request('ties/inferSchema', { id: tie.id });
    const [{ schema, dialect }] = JSON.parse(inferred.text).resources;
    assert.deepEqual(
      schema.fields.map(({ type }) => type),
      ['integer', 'string', 'number', 'date', 'any'],
    );
    assert.deepEqual([schema.primaryKey, dialect], [['id'], { delimiter: ';' }]);
    writeFileSync(new URL(inferred.file), inferred.text);
    assert.ok((await server().request('ties/refresh', { id: tie.id })).rules);
    assert.deepEqual(await messages(tie), []);
  });

  it('finds on workers the rows that it finds without them', async () => {
    const odd = fc.constantFrom(
      '',
      '7',
      '07',
      '1.0',
      '-1',
      '"3"',
      'é',
      '2023-02-29',
      '2024-02-29',
      '2024-01-01T24:00:00',
      '1e3',
      'b',
    );
    const [faults] = fc.sample(
      fc.array(fc.tuple(fc.nat(199_999), fc.nat(5), odd), { minLength: 400, maxLength: 400 }),
      { seed: seedOr(28) },
    );
    const rows = Array.from({ length: 200_000 }, (_, row) => [
      `${row}`,
      `${row % 90}.5`,
      '2024-03-01',
      '2024-03-01T10:00:00.5Z',
      'a',
      `name ${row}`.padEnd(40, '.'),
    ]);
    for (const [row, column, text] of faults) rows[row][column] = text;
    const fields = [
      { name: 'id', type: 'integer', constraints: { minimum: 0 } },
      { name: 'sum', type: 'number', constraints: { maximum: 100 } },
      { name: 'day', type: 'date' },
      { name: 'time', type: 'datetime' },
      { name: 'kind', constraints: { enum: ['a'] } },
      { name: 'name', type: 'string', constraints: { required: true, unique: true } },
    ];
    const text = [fields.map(({ name }) => name), ...rows].map((cells) => `${cells.join()}\n`).join('');
    const options = { schema: { fields, primaryKey: 'id' } };
    // A packed file is read by the server alone.
    const [parallel, plain] = [scratchFile('t.csv', text), scratchFile('t.csv.gz', gzipSync(text))];
    const found = await messages(await server().open(parallel, { options }));
    assert.ok(found.length > 250);
    assert.deepEqual(found, await messages(await server().open(plain, { options })));
  });

  it('holds a workbook to a schema', async () => {
    const file = scratchFile(
      't.xlsx',
      workbook([
        ['id', 'name'],
        [1, 'pen'],
        [1.5, 'ink'],
      ]),
    );
    const schema = { fields: [{ name: 'id', type: 'integer' }, { name: 'name' }] };
    const tie = await server().open(file, { options: { schema } });
    assert.deepEqual(await messages(tie), ['Row 2: column "id": "1.5" is not a whole number.']);
    assert.deepEqual(await rowsOf(await server().select(tie, { query: 'has:problem' })), [1.5]);
  });

  it('shows the rows of a tie that should be empty in its definition', async () => {
    const text = `{ "ties": { "orders": { "class": "Csv", "file": "data/orders.csv" },
      "dear": { "class": "Select", "from": "orders", "query": "price>10", "expect": "empty" } } }`;
    const [{ message }] = await diagnosticsOf(join(scratchFolder(SHOP), 'ties.jsonc'), text);
    assert.match(message, /^"dear" should be empty, but has row 2 of orders.csv/);
  });

  it('holds the text in an editor to the rules of its file', async () => {
    const text = SHOP['data/orders.csv'].replace('LIM', 'XXX');
    const [{ message, range }] = await diagnosticsOf(join(scratchFolder(SHOP), 'data/orders.csv'), text);
    assert.equal(message, 'Column "city": "XXX" is no code in cities.');
    assert.deepEqual(range, { start: { line: 2, character: 2 }, end: { line: 2, character: 5 } });
  });
});
