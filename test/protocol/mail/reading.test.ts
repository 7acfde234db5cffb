import assert from 'node:assert/strict';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { attachment, eml, multipart, record, records } from '../../support/mail';
import { useMailServer } from '../../support/mail-server';
import { scratchFolder } from '../../support/scratch';
import { uriOf } from '../../support/server';

describe('reading mail over the protocol', () => {
  const { server, open } = useMailServer();

  it('gives a mailbox as a table, and a message of it or of a selection', async () => {
    const fields = { 'X-Gmail-Labels': 'Inbox,Starred', 'List-Id': 'Roses <roses.example.org>' };
    const second = record(
      '=?utf-8?q?caf=C3=A9?=',
      ...multipart('mixed', ['\nHello', attachment('a.pdf', 'PDF', 'application/pdf')], fields),
    );
    const { id } = await open(record('a') + second);
    const { columns } = await server().settled({ id });
    assert.deepEqual(
      Object.fromEntries((await server().rows({ id }))[1].map((cell, at) => [columns[at], cell])),
      {
        date: '2024-01-01T10:00:00.000Z',
        from: 'Ann <ann@example.org>',
        to: 'bob@example.org',
        subject: 'café',
        size: second.length,
        flags: ['read', 'flagged'],
        labels: ['Inbox', 'Starred'],
        list: 'roses.example.org',
        attachments: 1,
        id: 'utf8qcafC3A9@example.org',
        cc: '',
      },
    );
    const found = await server().select({ id }, { query: 'hello' });
    const message = await server().request('ties/message', { id: found.id, row: 0 });
    assert.deepEqual(
      [message.fields[2], message.text, message.attachments],
      [{ name: 'Subject', value: 'café' }, 'Hello', [{ name: 'a.pdf', type: 'application/pdf', size: 3 }]],
    );
    await assert.rejects(server().request('ties/message', { id, row: 2 }), /box\.mbox has no row 2/);
  });

  it('gives inline images, groups, attached messages and the source', async () => {
    const parts = [
      'Content-Type: text/html\n\n<img src="cid:logo">',
      'Content-Type: image/png\nContent-ID: <logo>\n\nPNG',
      `Content-Type: message/rfc822\n\n${eml('inner')}`,
    ];
    const source = record(
      'a',
      ...multipart('related', parts, { Received: 'by mx.example.org; 1 Jan 2024 10:00:09 +0000' }),
    );
    const { id } = await open(source);
    const { images, groups } = await server().request('ties/mail/read', { id, row: 0 });
    assert.deepEqual(
      [images, groups.map(({ kind, delay }) => [kind, delay])],
      [{ 'cid:logo': 'data:image/png;base64,UE5H' }, [['resent', 9]]],
    );
    assert.equal((await server().request('ties/mail/read', { id, row: 0, inside: [1] })).subject, 'inner');
    assert.equal(`${(await server().request('ties/mail/source', { id, row: 0 })).text}\n`, source);
  });

  for (const [name, content] of [
    ['Inbox', records('a')],
    ['one.eml', eml('a')],
    ['old.mbx', records('a')],
    ['2024-May.txt.gz', gzipSync(records('a'))],
  ] as const) {
    it(`knows ${name} as mail`, async () => {
      assert.equal((await server().rows(await open(content, name)))[0][3], 'a');
    });
  }

  it('lists the folders of Thunderbird and Apple Mail, and nothing else', async () => {
    const mail = records('a');
    const root = scratchFolder({
      Inbox: mail,
      'Inbox.msf': '',
      'Inbox.sbd/Old': mail,
      'Inbox.sbd/Old.msf': '',
      Trash: '',
      'Sent.mbox/mbox': mail,
      'notes.txt': 'x',
      LICENSE: 'MIT',
    });
    const names = async (path: string): Promise<string[]> =>
      (await server().request('ties/mail/folders', { uri: uriOf(path) })).folders.map(({ name }) => name);
    assert.deepEqual(
      [await names(root), await names(join(root, 'Inbox'))],
      [['Inbox', 'Sent', 'Trash'], ['Old']],
    );
    await server().request('ties/mail/createFolder', { uri: uriOf(join(root, 'Inbox')), name: 'New' });
    assert.deepEqual(await names(join(root, 'Inbox')), ['New', 'Old']);
  });
});
