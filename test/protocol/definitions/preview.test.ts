import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../../support/scratch';
import { uriOf, useServer } from '../../support/server';

const SALES = 'day,city,amount\n2024-01-05,Oslo,10\n2024-01-20,Rome,5\n';
const sales = { class: 'Csv', file: 'sales.csv' };

describe('a preview of a definition', () => {
  const server = useServer();
  let folder;
  const preview = (trial, kinds) => {
    folder = scratchFolder({ 'sales.csv': SALES });
    const text = JSON.stringify({ ties: { sales, trial } });
    return server().request('ties/preview', {
      uri: uriOf(join(folder, 'ties.jsonc')),
      text,
      name: 'trial',
      kinds,
    });
  };

  it('gives the first rows, and writes nothing', async () => {
    const sums = {
      class: 'Cavity',
      from: 'sales',
      key: 'day',
      step: '1 month',
      aggregate: 'sum',
      value: 'amount',
    };
    const expected = { extent: '1 row', columns: ['key', 'value'], rows: [['2024-01-01', '15']], notes: [] };
    assert.deepEqual(await preview(sums), expected);
    assert.deepEqual(readdirSync(folder), ['sales.csv']);
  });

  it('says what the columns hold', async () => {
    assert.deepEqual((await preview(sales, true)).kinds, ['date', 'text', 'number']);
  });

  it('says what is left out, and why a definition fails', async () => {
    assert.match((await preview({ class: 'Cavity', from: 'sales', key: 'city' })).notes[0], /2 of the rows/);
    await assert.rejects(preview({ class: 'Select', from: 'sales', query: 'town=x' }), /no column "town"/);
  });
});
