import assert from 'node:assert/strict';
import { fillTemplate } from '../../../client/status/template';

describe('a status bar template', () => {
  for (const [value, text] of [
    [0.456, '0.46'],
    [0.00012, '0.00012'],
    [null, '–'],
    [['a', 'b'], 'a, b'],
    ['two\nlines', 'two lines'],
    ['$(bug) {load.one}', '$\u200b(bug) {load.one}'],
    ['x'.repeat(1000), `${'x'.repeat(80)}…`],
  ]) {
    it(`shows ${JSON.stringify(value).slice(0, 30)}`, () => {
      const values = new Map([['load.one', value]]);
      assert.equal(fillTemplate('$(pulse) {load.one} {other}', values), `$(pulse) ${text} {other}`);
    });
  }

  it('writes a number of bytes with its unit, and leaves other values as they are', () => {
    const values = new Map(Object.entries({ free: 3 * 2 ** 30, text: '2048', name: '5 apples', none: null }));
    const filled = fillTemplate('{free:bytes}|{text:bytes}|{name:bytes}|{none:bytes}|{other:bytes}', values);
    assert.equal(filled, '3 GB|2 KB|5 apples|–|{other:bytes}');
  });
});
