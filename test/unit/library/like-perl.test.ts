import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import {
  Cavity,
  Csv,
  Field,
  Head,
  LazyList,
  Message,
  ResentGroup,
  Select,
  Tie,
  tie,
  tied,
  Value,
} from '../../../server';
import { read } from '../../support/other-programs';
import { scratchFile } from '../../support/scratch';

const head = (text, change) => {
  const made = new Head(text);
  change(made);
  return made.toString();
};

describe('the classes that come from Perl', () => {
  for (const [title, actual, expected] of [
    ['set takes a whole line', () => head('A: 1\nB: 2\nA: 3\n', (one) => one.set('a: 4')), 'A: 4\nB: 2\n\n'],
    ['set takes a field', () => head('A: 1\n', (one) => one.set(new Field('A', 2))), 'A: 2\n\n'],
    ['a field as text is its body', () => `${new Head('To: a,\n b\n').get('to')}!`, 'a, b!'],
    [
      'a comment among addresses is nobody',
      () => new Field('To', 'a@example.org, (none), G: (empty);').addresses,
      [{ address: 'a@example.org' }],
    ],
    [
      'a resent group leaves the author',
      () => head('From: a\n', (one) => ResentGroup.build({ From: 'b' }).attach(one)),
      'Resent-From: b\nFrom: a\n\n',
    ],
    ['a list of bigints stays one', () => tie(LazyList, 2n, 'POW').slice(0, 3), [1n, 2n, 4n]],
    ['a function stands for a rule', () => tie(LazyList, [1, 1], (n, a) => a[n - 1] + a[n - 2])[9], 55],
    ['a field prints decoded', () => inspect(new Field('Subject', 'Café')), "Field 'Subject: Café'"],
    ['a head prints its fields', () => inspect(new Head('A: 1\n')), "Head [ 'A: 1' ]"],
    [
      'a message prints its subject',
      () => /^Message \{[^]*subject: 'Seeds'/.test(inspect(Message.build({ Subject: 'Seeds' }))),
      true,
    ],
  ]) {
    it(title, () => assert.deepEqual(actual(), expected));
  }

  it('refuses a field that no resent group holds', () => {
    assert.throws(() => ResentGroup.build({ Subject: 'x' }), /not Subject/);
  });

  it('splices a Cavity from a key to its end', () => {
    const tens = Object.assign(tie(Cavity, 10), { 5: 1, 15: 2, 25: 3 });
    assert.deepEqual([tied(tens).spliceByKey(15), [...tens]], [[2, 3], [1]]);
  });

  it('shortens only the slice of a selection', () => {
    const rows = tie(Select, tie(Csv, scratchFile('t.csv', 'key\na\na\nb\na\n'), { header: true }));
    const match = { key: 'eq a' };
    tied(rows).slice({ match });
    rows.length = 1;
    assert.equal(tied(rows).slice({ match }), 1);
    tied(rows).clearSlice();
    assert.equal(rows.join(''), 'aaba');
  });

  it('starts a field with its initializer, but never empties or replaces a file for one', () => {
    const path = scratchFile('t.csv', 'a\n');
    class Counted {
      @Tie(Value, 1) accessor count = 0;
      @Tie(Csv, path) accessor rows = [];
    }
    class Replaced {
      @Tie(Csv, path) accessor rows = [['b']];
    }
    const { count, rows } = new Counted();
    assert.throws(() => new Replaced(), /initializer would replace/);
    assert.deepEqual([count, rows.length, read(path)], [0, 1, 'a\n']);
  });
});
