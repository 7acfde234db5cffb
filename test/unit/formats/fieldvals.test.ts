import assert from 'node:assert/strict';
import fs from 'node:fs';
import { FieldVals, tie, tied, untie } from '../../../server';
import { scratchFile } from '../../support/scratch';

const HEADER = 'A:\nB:\n=\n';
const open = (content) => tie(FieldVals, scratchFile('t.fv', content));
const plain = (records) => [...records].map((record) => ({ ...record }));

describe('FieldVals', () => {
  for (const [title, content, expected] of [
    ['absent, empty and several values', `${HEADER}A:\n=\nB:1\nB:2\n=\n`, [{ A: '' }, { B: ['1', '2'] }]],
    ['continued lines, untrimmed', `${HEADER}A: x \nmore\n b:no\nB:y`, [{ A: ' x \nmore\n b:no', B: 'y' }]],
    ['CRLF and a byte order mark', '\ufeffA:\r\n=\r\nA:x\r\ny\r\n=\r\n', [{ A: 'x\ny' }]],
    ['a legacy encoding', Buffer.from('A:\n=\nA:Bront\xeb\n=\n', 'latin1'), [{ A: 'Brontë' }]],
  ]) {
    it(`reads ${title}`, () => assert.deepEqual(plain(open(content)), expected));
  }

  it('warns of what is odd', () => {
    const records = open('A:x\nA:\n=\nloose\nA:1\nAa:2\n=\n');
    assert.equal(records.length, 1);
    const messages = tied(records)
      .table.problems.map(({ message }) => message)
      .join('\n');
    assert.match(
      messages,
      /has a value.*\n.*declared twice.*\n.*before the first field.*\n.*"Aa" looks like a field/,
    );
  });

  it('refuses an undeclared name, and a value that would be read otherwise', () => {
    const [record] = open(`${HEADER}A:x\n=\n`);
    assert.throws(() => (record.C = 'x'), /has no column "C"/);
    assert.throws(() => (record.A = 'x\n=\ny'), /would end the record/);
    assert.throws(() => (record.A = 'x\nB:y'), /would start that field/);
    assert.equal(record.A, 'x');
  });

  it('creates a missing file from its fields, and writes only what changes', () => {
    const path = scratchFile('new.fv');
    assert.throws(() => tie(FieldVals, path), /no such file/);
    const records = tie(FieldVals, path, { fields: ['A', 'B'] });
    records.push({ B: ['1', '2'] }, { A: 'x', B: 'y' });
    records[0].A = 'two\nlines';
    delete records[1].A;
    untie(records);
    assert.equal(fs.readFileSync(path, 'utf8'), `${HEADER}A:two\nlines\nB:1\nB:2\n=\nB:y\n=\n`);
  });
});
