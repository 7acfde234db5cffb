import assert from 'node:assert/strict';
import fc from 'fast-check';
import { withBreaksOf } from '../../../client/webview/grid/model/line-breaks';
import { parseClipboard, planPaste } from '../../../client/webview/grid/model/paste';
import { completions, splitPicked, withPicked } from '../../../client/webview/grid/model/query-text';
import { areasOf, rowsOf } from '../../../client/webview/grid/model/selection';
import { FORMATS } from '../../../server/classes/export/formats';

const awkward = fc.string({ unit: fc.constantFrom(...'a é"\\\t\n()-=/'), maxLength: 6 });

describe('the clipboard', () => {
  for (const [text, rows] of [
    [
      'a\tb\r\n1\t\r\n',
      [
        ['a', 'b'],
        ['1', null],
      ],
    ],
    ['"two\nlines"\t"a ""b"""', [['two\nlines', 'a "b"']]],
    ['5" disk\t"quoted"\t"open', [['5" disk', '"quoted"', '"open']]],
    ['a\n\nb', [['a'], [null], ['b']]],
  ]) {
    it(`reads ${JSON.stringify(text)}`, () => assert.deepEqual(parseClipboard(text), rows));
  }

  it('reads back whatever is copied', () => {
    const { row } = FORMATS.tsv.encoder({ names: [], header: false, guard: false });
    const tables = fc.array(fc.array(awkward, { minLength: 1 }), { minLength: 1 });
    const check = (rows) =>
      assert.deepEqual(
        parseClipboard(rows.map(row).join('')),
        rows.map((cells) => cells.map((cell) => cell || null)),
      );
    fc.assert(fc.property(tables, check), { seed: 1, numRuns: 500 });
  });

  it('pastes one row down a whole column in one edit, past hidden columns', () => {
    const names = ['a', 'hidden', 'c'];
    const target = { row: 0, height: 9e6, width: 1, columns: [0, 2], size: 9e6, names, tableWidth: 3 };
    assert.deepEqual(planPaste([['x', 'y']], target).edits, [
      { op: 'fill', row: 0, count: 9e6, columns: [0, 2], values: ['x', 'y'] },
    ]);
  });
});

describe('line breaks in an edited cell', () => {
  for (const [old, typed, stored] of [
    ['a\r\nb', 'a\nb\nc', 'a\r\nb\r\nc'],
    ['a\r\nb\nc\rd', 'a\nB\nc\nd', 'a\r\nB\nc\rd'],
    ['a\r\nb\nc\rd', 'a\nc\nd', 'a\r\nc\rd'],
    ['a', 'a\nb', 'a\nb'],
  ]) {
    it(`makes ${JSON.stringify(stored)} of ${JSON.stringify(old)}`, () =>
      assert.equal(withBreaksOf(old, typed), stored));
  }
});

describe('the value picker', () => {
  it('leaves the rest of a query as it was typed', () => {
    const picked = { values: ['São Paulo', 'Oslo'], exclude: true };
    assert.equal(
      withPicked('n>1 city=Rome x:/a b/', 'city', picked),
      'n>1 x:/a b/ -(city="São Paulo" OR city=Oslo)',
    );
    assert.equal(withPicked('a OR b', 'n', { values: ['1'], exclude: false }), '(a OR b) n=1');
  });

  it('reads back what it wrote', () => {
    const picks = fc.record({ values: fc.array(awkward, { minLength: 1 }), exclude: fc.boolean() });
    const check = (name, picked) =>
      assert.deepEqual(splitPicked(withPicked('word', name, picked), name), { ...picked, rest: 'word' });
    fc.assert(fc.property(awkward, picks, check), { seed: 1, numRuns: 500 });
  });
});

describe('a selection', () => {
  it('counts a cell once, however many ranges hold it', () => {
    const boxes = [
      { top: 0, bottom: Infinity, left: 0, right: 0 },
      { top: 2, bottom: 2, left: 0, right: Infinity },
    ];
    const areas = areasOf(boxes, 5, [0, 3]);
    assert.deepEqual(areas, [
      { row: 0, count: 2, columns: [0] },
      { row: 2, count: 1, columns: [0, 3] },
      { row: 3, count: 2, columns: [0] },
    ]);
    assert.deepEqual(rowsOf(areas), [{ row: 0, count: 5 }]);
  });
});

describe('completing the name of a column', () => {
  for (const [typed, completed] of [
    ['C', ['city:', 'Code:']],
    ['a>1 (-un', ['a>1 (-"unit price":']],
    ['"un', ['"unit price":']],
    ['city:c', []],
    ['city:"new c"', []],
    ['city ', []],
  ] as const) {
    it(`offers ${completed.length} for ${typed}`, () => {
      const offers = completions(typed, ['city', 'Code', 'unit price']);
      assert.deepEqual(
        offers.map(({ from, text }) => typed.slice(0, from) + text),
        completed,
      );
    });
  }
});
