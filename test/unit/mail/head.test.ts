import assert from 'node:assert/strict';
import { Field, Head, Message } from '../../../server';

const TEXT =
  'Received: one\nSUBJECT :  Hello\n\tthere\nReceived: two\nBcc: x@example.org\nResent-Bcc: y@example.org\nX-A:1\n';
const bodies = (fields: Field[]): string[] => fields.map(({ body }) => body);

describe('Head', () => {
  it('finds fields in their order, whatever their case', () => {
    const head = new Head(TEXT);
    assert.deepEqual(
      [head.get('received')!.body, head.get('Received', 0)!.body, head.get('none')],
      ['two', 'one', undefined],
    );
    assert.deepEqual([bodies(head.all('RECEIVED')), head.count('received')], [['one', 'two'], 2]);
    assert.deepEqual(head.names(), ['received', 'subject', 'bcc', 'resent-bcc', 'x-a']);
    assert.deepEqual(
      [head.names('Re'), head.names(/bcc$/)],
      [
        ['received', 'resent-bcc'],
        ['bcc', 'resent-bcc'],
      ],
    );
    assert.equal(head.modified, false);
  });

  it('adds at the end, sets in the old place, and prints the rest byte for byte', () => {
    const head = new Head(TEXT);
    head.add('X-B', 2);
    head.set('received', 'only');
    head.reset('Bcc', 'a@example.org', 'b@example.org');
    assert.deepEqual(bodies(head.delete('resent-bcc')), ['y@example.org']);
    assert.equal(
      String(head),
      'Received: only\nSUBJECT :  Hello\n\tthere\nBcc: a@example.org\nBcc: b@example.org\nX-A:1\nX-B: 2\n\n',
    );
    assert.equal(head.modified, true);
  });

  it('keeps its line ends and bytes that are no text', () => {
    const head = new Head(Buffer.from('A: \xff\r\nnot a field\r\n', 'latin1'));
    head.add('B: 1');
    assert.equal(head.print().toString('latin1'), 'A: \xff\r\nnot a field\r\nB: 1\r\n\r\n');
  });

  it('is built, cloned and measured', () => {
    const head = Head.build([
      ['A', '1'],
      ['B', '2'],
      ['A', '3'],
    ]);
    const some = head.clone('a');
    some.add('C', '4');
    assert.deepEqual([String(some), String(head.clone())], ['A: 1\nA: 3\nC: 4\n\n', 'A: 1\nB: 2\nA: 3\n\n']);
    assert.deepEqual([head.size, head.lineCount], [16, 4]);
  });

  it('prints without Bcc and Resent-Bcc', () => {
    assert.equal(new Head(TEXT).print({ bcc: false }).toString(), `${TEXT.replace(/.*Bcc.*\n/g, '')}\n`);
  });

  it('tells of its message', () => {
    const head = Head.build({
      From: 'Ann <ann@example.org>',
      Date: 'Wed, 28 Aug 2002 10:40:25 +0200',
      Lines: 3,
    });
    assert.equal(head.createFromLine(), 'From ann@example.org Wed Aug 28 08:40:25 2002\n');
    assert.deepEqual(
      [head.timestamp, head.guessedBodySize, head.isMultipart],
      [new Date('2002-08-28T08:40:25Z'), 120, false],
    );
    head.add('Content-Length', 7);
    head.add('Content-Type', 'Multipart/Mixed; boundary=x');
    assert.deepEqual([head.guessedBodySize, head.isMultipart], [7, true]);
    assert.match(Head.createMessageId('example.org'), /^[\w-]+@example\.org$/);
    assert.notEqual(Head.createMessageId(), Head.createMessageId());
  });

  it('changes the message that it belongs to', () => {
    const message = Message.from('Content-Type: text/plain\n\nHello\n');
    message.head.get('content-type')!.setAttribute('charset', 'utf-8');
    assert.equal(String(message), 'Content-Type: text/plain; charset="utf-8"\n\nHello\n');
  });
});

describe('Field', () => {
  for (const [text, name, body] of [
    ['Name : x', 'Name', 'x'],
    ['Name:x', 'Name', 'x'],
    ['Name:', 'Name', ''],
    ['Two Words: x', 'Two Words', 'x'],
  ]) {
    it(`accepts "${text}"`, () => {
      for (const field of [new Field(text), new Head(`${text}\n`).fields[0]])
        assert.deepEqual([field.name, field.body], [name, body]);
    });
  }

  it('has its name in three spellings, and its body in three', () => {
    const [field, id] = new Head('content-TYPE: a\n =?utf-8?q?=C3=A9?=\nmessage-id: <a>\n').fields;
    assert.deepEqual(
      [field.name, field.lowerName, field.wellFormedName, id.wellFormedName],
      ['content-TYPE', 'content-type', 'Content-Type', 'Message-ID'],
    );
    assert.deepEqual(
      [field.foldedBody, field.body, field.decoded],
      [' a\n =?utf-8?q?=C3=A9?=\n', 'a =?utf-8?q?=C3=A9?=', 'a é'],
    );
  });

  it('folds at 78 or a given width', () => {
    const field = new Field('Subject', 'word '.repeat(40));
    assert.deepEqual(
      field
        .toString()
        .split('\n')
        .map(({ length }) => length),
      [78, 75, 55, 0],
    );
    assert.equal(new Field('Subject', 'one two three four').fold(16), 'Subject: one two\n three four\n');
  });

  it('strips comments from structured fields only', () => {
    const [subject, date] = [
      new Field('Subject: goodbye (was: hi!)'),
      new Field('Date: 1 Jan (a (nested) one) 2024'),
    ];
    assert.deepEqual([subject.structured, subject.stripped], [false, 'goodbye (was: hi!)']);
    assert.deepEqual([date.structured, date.stripped], [true, '1 Jan 2024']);
  });

  it('gets and sets attributes, leaving the others as written', () => {
    const field = new Field('Content-Type', 'text/plain; Charset=latin1;  format="flowed"');
    assert.deepEqual(
      [field.value, field.parameters, field.attribute('CHARSET')],
      ['text/plain', 'Charset=latin1;  format="flowed"', 'latin1'],
    );
    field.setAttribute('charset', 'utf-8');
    assert.equal(field.body, 'text/plain; charset="utf-8";  format="flowed"');
    field.setAttribute('format');
    field.setAttribute('name', '€ "1".txt');
    assert.deepEqual(Object.fromEntries(field.attributes), { charset: 'utf-8', name: '€ "1".txt' });
    assert.match(field.body, /^[ -~]+$/);
  });

  it('reads integers, and dates both ways', () => {
    assert.deepEqual(
      [new Field('Lines: 12 (about)').integer, new Field('Lines: many').integer],
      [12, undefined],
    );
    const date = new Date('2002-08-28T08:40:25Z');
    assert.equal(Field.formatDate(date, 120), 'Wed, 28 Aug 2002 10:40:25 +0200');
    assert.deepEqual(
      [new Field('Date', date).date, new Field('Date', Field.formatDate(date, -210)).date],
      [date, date],
    );
  });

  it('is built from text and addresses, encoded as needed', () => {
    const people = [
      { name: 'Zoë, Z', address: 'z@example.org' },
      { name: 'Doe, J', address: 'j@example.org' },
    ];
    const [to, subject] = [new Field('To', people), new Field('Subject', 'Grüße 🎉')];
    assert.deepEqual([to.addresses, subject.decoded], [people, 'Grüße 🎉']);
    assert.match(to.body + subject.body, /^[ -~]+$/);
  });

  it('never lets a value or a name start another field', () => {
    const evil = 'x\r\nBcc: eve@example.org\n\nbody';
    const head = Head.build({
      Subject: evil,
      To: [{ name: evil, address: evil }],
      'Content-Type': 'text/plain',
    });
    head.get('content-type')!.setAttribute('name', evil);
    assert.deepEqual(new Head(String(head)).names(), ['subject', 'to', 'content-type']);
    for (const name of ['A\nB', '', 'From x', 'A:B'])
      assert.throws(() => new Field(name, 'x'), /is not a field/);
  });
});
