import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { record, SEPARATOR, useFolders } from '../../support/mail';

const labels = (value: string) => ({ 'X-Gmail-Labels': value });
const mozilla = (value: string) => ({ 'X-Mozilla-Status': value, 'X-Mozilla-Keys': ' '.repeat(20) });

describe('flags and labels', () => {
  const { holding } = useFolders();

  for (const [fields, flags, names = []] of [
    [{}, []],
    [{ Status: 'O' }, []],
    [{ Status: 'RO', 'X-Status': 'AFDT' }, ['read', 'answered', 'flagged', 'deleted', 'draft']],
    [{ Status: 'Reviewed' }, []],
    [
      { 'X-Mozilla-Status': '0017', 'X-Mozilla-Keys': '$label1 trips     ' },
      ['read', 'answered', 'flagged'],
      ['Important', 'trips'],
    ],
    [mozilla('0008'), ['deleted']],
    [
      { ...labels('Inbox,tax'), 'X-Mozilla-Keys': 'tax trips', 'X-Keywords': 'house Unread' },
      ['read'],
      ['Inbox', 'tax', 'trips', 'house', 'Unread'],
    ],
    [labels('Inbox,Unread,Starred'), ['flagged'], ['Inbox', 'Unread', 'Starred']],
    [labels('Sent,"Tax, 2024",Trips/\n Oslo'), ['read'], ['Sent', 'Tax, 2024', 'Trips/ Oslo']],
    [
      labels('=?UTF-8?Q?Bo=C3=AEte_de_r=C3=A9ception,Non_?=\n =?UTF-8?Q?lus?='),
      [],
      ['Boîte de réception', 'Non lus'],
    ],
  ] as [Record<string, string>, string[], string[]?][]) {
    it(`reads ${JSON.stringify(fields)}`, () => {
      const message = holding(record('a', fields)).message(0)!;
      assert.deepEqual([message.flags, message.labels], [flags, names]);
    });
  }

  for (const [before, marks, after] of [
    [{}, { read: true }, { Status: 'RO' }],
    [{ Status: 'RO', 'X-UID': '7      ' }, { read: false }, { Status: 'O', 'X-UID': '7      ' }],
    [
      { Status: 'O ', 'X-Status': '    ' },
      { read: true, flagged: true },
      { Status: 'RO', 'X-Status': 'F   ' },
    ],
    [mozilla('0010'), { read: true, flagged: true }, mozilla('0015')],
    [mozilla('0009'), { deleted: false }, mozilla('0001')],
    [labels('Inbox,Unread,Tax'), { read: true, flagged: true }, labels('Inbox,Opened,Tax,Starred')],
    [labels('Posteingang,Markiert'), { read: false, flagged: false }, labels('Posteingang,Ungelesen')],
  ] as [Record<string, string>, object, Record<string, string>][]) {
    for (const lineBreak of ['\n', '\r\n', '\r']) {
      it(`writes ${JSON.stringify(marks)} into ${JSON.stringify(before)} with ${JSON.stringify(lineBreak)}`, () => {
        const file = (fields: Record<string, string>): string =>
          (record('a', fields) + record('b')).replaceAll('\n', lineBreak);
        const folder = holding(file(before));
        folder.message(0)!.mark(marks);
        const { flags } = folder.message(0)!;
        folder.write();
        assert.equal(readFileSync(folder.path, 'utf8'), file(after));
        assert.deepEqual(holding(file(after)).message(0)!.flags, flags);
      });
    }
  }

  it("gives a message with no flags of its own the folder's convention", () => {
    const folder = holding(record('a', mozilla('0000')) + record('b'));
    folder.message(1)!.mark({ read: true });
    assert.deepEqual(
      folder
        .message(1)!
        .head.all(/status/)
        .map((field) => field.toString()),
      ['X-Mozilla-Status: 0001\n'],
    );
  });

  it('shows the same labels before and after a mark is saved', () => {
    const folder = holding(record('a', { ...labels('Inbox,Unread'), 'X-Keywords': 'tax' }));
    folder.message(0)!.mark({ read: true, flagged: true });
    assert.deepEqual(folder.message(0)!.labels, ['Inbox', 'Opened', 'Starred', 'tax']);
  });

  it('flags a message that is cut off inside its blank line', () => {
    const folder = holding(`${SEPARATOR}Subject: a\r\n\r`);
    folder.message(0)!.mark({ flagged: true });
    folder.write();
    assert.equal(readFileSync(folder.path, 'utf8'), `${SEPARATOR}Subject: a\r\nX-Status: F\r\n\r`);
  });

  it('leaves the old bytes when a flag is set and taken back', () => {
    const folder = holding(record('a'));
    for (const flagged of [true, false]) folder.message(0)!.mark({ flagged, read: flagged });
    folder.write();
    assert.equal(readFileSync(folder.path, 'utf8'), record('a'));
  });
});
