import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { Jsonl, notesOf, Select, tie, tied } from '../../../server';
import { scratchFile } from '../../support/scratch';

describe('JSON Lines', () => {
  const FIRST = '{"zip":"02210","price":1.250,"tags":["a"],"off":null}\n';

  it('gives new and retyped cells the types of their columns', () => {
    const path = scratchFile('stock.jsonl', `${FIRST}{"zip":null,"price":2.500,"off":0.1}\n`);
    using stock = tie(Jsonl, path);
    stock[1].zip = '10119';
    stock.push({ zip: '20095', price: '4.5', tags: '["x"]', off: '0.4' });
    tied(stock).save();
    const rest =
      '{"zip":"10119","price":2.500,"off":0.1}\n{"zip":"20095","price":4.5,"tags":["x"],"off":0.4}\n';
    assert.equal(readFileSync(path, 'utf8'), FIRST + rest);
  });

  for (const [one, other] of [
    ['{"k":"5","o":{"a":1},"z":null}', '{ "o": "{}", "k": 6 }'],
    ['{"o":{},"z":null}', '{"o":"{}"}'],
    ['[1]', '{"k":"é"}'],
  ]) {
    it(`swaps ${one} and ${other} as they are written, also through a view`, () => {
      const path = scratchFile('two.jsonl', `${one}\n${other}\n`);
      using file = tie(Jsonl, path);
      const swapped = (rows: object[]): string => {
        [rows[0], rows[1]] = [rows[1], rows[0]];
        tied(file).save();
        return readFileSync(path, 'utf8');
      };
      assert.equal(swapped(file), `${other}\n${one}\n`);
      assert.equal(swapped(tie(Select, file, {})), `${one}\n${other}\n`);
    });
  }

  it('keeps the rest of a line that is taken out, changed and put back', () => {
    const path = scratchFile('two.jsonl', '{"k":"5","n":1,"z":null}\n{"k":6}\n');
    using file = tie(Jsonl, path);
    const row = file.shift()!;
    row.n = 2;
    file.push(row);
    tied(file).save();
    assert.equal(readFileSync(path, 'utf8'), '{"k":6}\n{"k":"5","n":2,"z":null}\n');
  });

  it('has no doubt about the dot of a number', () => {
    using stock = tie(Jsonl, scratchFile('stock.jsonl', FIRST));
    const cheap = tie(Select, stock, { query: 'price<2' });
    assert.deepEqual([cheap.length, notesOf(cheap)], [1, []]);
  });
});
