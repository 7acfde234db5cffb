import assert from 'node:assert/strict';
import { join } from 'node:path';
import { scratchFolder } from '../../support/scratch';
import { uriOf, useServer } from '../../support/server';

describe('generated definitions', () => {
  const server = useServer();
  const write = (text) =>
    join(scratchFolder({ 'ties.jsonc': text, 'a.csv': 'name,age\nAnn,31\n' }), 'ties.jsonc');

  // Work that doubled with each view would never end.
  it('pass an edit through a chain of sixty views', async () => {
    const ties = { s0: { class: 'Csv', file: 'a.csv' } };
    for (let n = 1; n <= 60; n++)
      ties[`s${n}`] = { class: 'Select', from: `s${n - 1}`, columns: ['age', 'name'], sort: [{ by: 'age' }] };
    const path = write(JSON.stringify({ ties }));
    const [first, last] = [
      await server().open(path, { name: 's0' }),
      await server().open(path, { name: 's60' }),
    ];
    await server().edit(first, { op: 'store', row: 0, column: 1, value: '32' });
    await server().edit(last, { op: 'store', row: 0, column: 1, value: 'Anne' });
    assert.deepEqual(
      [await server().rows(first), await server().rows(last)],
      [[['Anne', '32']], [['32', 'Anne']]],
    );
  });

  for (const [open, close] of [
    ['[', ']'],
    ['{"a":', '}'],
  ]) {
    const nested = (depth) =>
      write(
        `{ "ties": { "deep": { "class": "Value", "value": ${open.repeat(depth)}1${close.repeat(depth)} } } }`,
      );

    it(`are read with ${open} nested deeply, and refused in plain words past the limit`, async () => {
      assert.equal((await server().open(nested(990), { name: 'deep' })).error, undefined);
      const { problem } = await server().request('ties/definitions', { uri: uriOf(nested(20_000)) });
      assert.match(problem, /nested more than 1000 deep/);
    });
  }
});
