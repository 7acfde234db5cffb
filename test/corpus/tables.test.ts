import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeCorpus } from '../support/corpus';
import { useServer } from '../support/server';

const json = (path) => JSON.parse(readFileSync(path, 'utf8'));

describeCorpus('public CSV files', 'csv', (folder) => {
  const server = useServer();

  for (const name of readdirSync(join(folder, 'spectrum')).filter((one) => one.endsWith('.csv'))) {
    it(`${name} gives its known records`, async () => {
      const path = join(folder, 'spectrum', name);
      const tie = await server().open(path);
      const records = (await server().rows(tie)).map((row) =>
        Object.fromEntries(row.map((cell, at) => [tie.columns[at], cell])),
      );
      assert.deepEqual(records, json(path.replace(/csv$/, 'json')));
    });
  }

  it('have their separators detected, all but three at most', async () => {
    const known = Object.entries(json(join(folder, 'dialects.json')));
    const missed = [];
    for (const [name, { separator }] of known) {
      const { options } = await server().open(join(folder, 'dialects', name));
      if (options.separator !== separator) missed.push(`${name}: ${options.separator}`);
    }
    console.log(`      ${known.length - missed.length} of ${known.length} separators`, missed);
    assert.ok(known.length >= 115 && missed.length <= 3);
  });
});

describeCorpus('public FieldVals files', 'fieldvals', (folder) => {
  const server = useServer();
  const read = async (name) => {
    const tie = await server().open(join(folder, name));
    return { columns: tie.columns, rows: await server().rows(tie) };
  };

  it('books.fv has its records, fields and values of several lines', async () => {
    const { columns, rows } = await read('books.fv');
    const long = rows.flat(2).filter((value) => value?.includes('\n'));
    assert.deepEqual([rows.length, columns.length, long.length], [119, 11, 46]);
  });

  it('authors.fv has its records and fields', async () => {
    const { columns, rows } = await read('authors.fv');
    assert.deepEqual([rows.length, columns.length], [52, 6]);
  });

  it('multi.fv has its field with several values', async () => {
    const { rows } = await read('multi.fv');
    assert.deepEqual([rows.length, rows.flat().filter(Array.isArray).length], [25, 1]);
  });
});
