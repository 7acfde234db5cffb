import assert from 'node:assert/strict';
import { withValue } from '../../../client/ties/definitions-text';

describe('changes to the text of definitions', () => {
  for (const [title, before, path, value, after] of [
    [
      'start an empty file',
      '',
      ['ties', 'a'],
      { class: 'Env' },
      '{\n  "ties": {\n    "a": { "class": "Env" }\n  }\n}\n',
    ],
    ['follow tabs and CRLF', '{\r\n\t"a": 1\r\n}', ['b'], [1, 2], '{\r\n\t"a": 1,\r\n\t"b": [1, 2]\r\n}'],
    ['keep a trailing comma', '{\n  "a": 1,\n}', ['b'], 2, '{\n  "a": 1,\n  "b": 2,\n}'],
    [
      'leave a comment with its line',
      '{\n  "a": 1 // one, two\n}',
      ['b'],
      2,
      '{\n  "a": 1, // one, two\n  "b": 2\n}',
    ],
    ['stay on the line of a short object', '{ "a": 1 }', ['b'], true, '{ "a": 1, "b": true }'],
    ['add no entry to a comment', '{ "a": 1 // one\n}', ['b'], 2, '{ "a": 1, // one\n  "b": 2\n}'],
    ['replace a value', '{ "a": /* x */ false }', ['a'], true, '{ "a": /* x */ true }'],
    ['remove a line', '{\n  // keep\n  "a": 1,\n  "b": 2\n}', ['a'], undefined, '{\n  // keep\n  "b": 2\n}'],
    [
      'remove the last entry and its comma',
      '{\n  "a": 1, // keep\n  "b": 2\n}',
      ['b'],
      undefined,
      '{\n  "a": 1 // keep\n}',
    ],
    ['remove within a line', '{ "a": 1, "b": 2 }', ['b'], undefined, '{ "a": 1 }'],
  ]) {
    it(title, () => assert.equal(withValue(before, path, value), after));
  }

  it('refuse a text that is cut short', () =>
    assert.throws(() => withValue('{ "ties": {', ['ties', 'a'], 1), /not valid JSON/));
});
