import assert from 'node:assert/strict';
import fc from 'fast-check';
import { withBreaksOf } from '../../../client/webview/grid/model/line-breaks';
import { parseClipboard, planPaste } from '../../../client/webview/grid/model/paste';
import { areRecords, parseSeparated } from '../../../client/webview/grid/model/separated-lines';

import { areasOf, rowsOf } from '../../../client/webview/grid/model/selection';
import { FORMATS } from '../../../server/formats/export/formats';
import { trials } from '../../support/trials';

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
    fc.assert(fc.property(tables, check), trials({ seed: 1, numRuns: 500 }));
  });

  for (const [text, separator, rows] of [
    [
      'a,b\r\n"c,""d""",\r\n',
      ',',
      [
        ['a', 'b'],
        ['c,"d"', null],
      ],
    ],
    ['1,5|"two\nlines"', '|', [['1,5', 'two\nlines']]],
    ['a,b\nc', ',', undefined],
    ['a\nb', ',', undefined],
    ['"a,b', ',', undefined],
  ]) {
    it(`reads ${JSON.stringify(text)} as ${rows ? 'separated lines' : 'plain text'}`, () =>
      assert.deepEqual(parseSeparated(text, separator), rows));
  }

  it('takes lines for records only if they fill the place and are not prose', () => {
    const fits = (text) => areRecords(parseSeparated(text, ','), [2, 3]);
    const texts = ['a,b,c', 'a,b\nc,d', 'a,b', 'Doe, Jane\nRoe, Ann', 'a,b,c,d'];
    assert.deepEqual(texts.map(fits), [true, true, false, false, false]);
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
