import assert from 'node:assert/strict';
import fs from 'node:fs';
import { attachment, multipart, on, record } from '../../support/mail';
import { useMailServer } from '../../support/mail-server';
import { scratchFolder } from '../../support/scratch';
import { uriOf } from '../../support/server';

const withFiles = (subject: string, fields: Record<string, string>, ...names: string[]): string =>
  record(
    subject,
    ...multipart('mixed', ['\nText.', ...names.map((name) => attachment(name, name.repeat(300)))], fields),
  );

describe('conversations and the overview', () => {
  const { server, open, list } = useMailServer();

  it('gives a thread across folders, oldest first and each message once', async () => {
    const question = record('question', { ...on('2024-01-01'), Status: 'RO' });
    const answer = record(
      'answer',
      { ...on('2024-01-02'), 'In-Reply-To': '<question@example.org>' },
      'Ann wrote:\n> Why?\n\nBecause.\n',
    );
    const thanks = record('thanks', {
      ...on('2024-01-03'),
      References: '<answer@example.org>',
      Status: 'RO',
    });
    const { id } = await server().open(
      scratchFolder({ 'Inbox.mbox': thanks + record('other') + question, 'Sent.mbox': answer + question }),
    );
    assert.deepEqual(await server().request('ties/mail/conversation', { id, row: 0, query: 'because' }), {
      rows: [2, 3, 0],
      unread: [3],
      found: [3],
    });
    assert.deepEqual((await server().request('ties/mail/conversation', { id, row: 4 })).rows, [4, 3, 0]);
    const [{ snippet, folder }] = (await server().request('ties/mail/headings', { id, rows: [3] })).headings;
    assert.deepEqual([snippet, folder], ['Because.', 'Sent']);
    await assert.rejects(server().request('ties/mail/conversation', { id, row: 0, numbering: 1 }), /moved/);
  });

  it("joins messages that name no others by Outlook's thread index", async () => {
    const indexed = (subject: string, index: Buffer): string =>
      record(subject, { 'Thread-Index': index.toString('base64') });
    const start = Buffer.alloc(22, 1);
    const { id } = await open(
      indexed('first', start) +
        indexed('other', Buffer.alloc(22, 2)) +
        indexed('reply', Buffer.concat([start, Buffer.alloc(5, 3)])),
    );
    assert.deepEqual((await server().request('ties/mail/conversation', { id, row: 2 })).rows, [0, 2]);
  });

  const SAMPLE = [
    withFiles(
      'a',
      { From: 'Ann <ANN@example.org>', 'X-Gmail-Labels': 'Home/Tax,007' },
      'a.pdf',
      'b.PDF',
      'c.jpg',
    ),
    withFiles(
      'b',
      { From: 'joann@example.org', 'X-Gmail-Labels': 'Home,7', Date: 'Sun, 31 Dec 2023 23:30:00 +0000' },
      'a.pdf.exe',
    ),
    withFiles('c', { 'List-Id': '<perl.example.org>' }, 'a.pdf'),
    record('d', { From: undefined }),
  ];

  it('counts by sender, list, year, label and attachment type, and the query of each bar finds just its messages', async () => {
    const box = await open(SAMPLE.join(''));
    const timeZone = 'Europe/Oslo';
    const { count, size, charts } = await server().request('ties/mail/overview', { id: box.id, timeZone });
    assert.deepEqual([count, size], [4, SAMPLE.join('').length]);
    assert.deepEqual(
      Object.fromEntries(
        charts.map(({ kind, byCount }) => [kind, byCount.map((bar) => `${bar.name} ${bar.count}`)]),
      ),
      {
        sender: ['ann@example.org 2', 'joann@example.org 1', ' 1'],
        list: ['perl.example.org 1'],
        year: ['2024 4'],
        label: ['Home 2', 'Home/Tax 1', '007 1', '7 1'],
        folder: [],
        attachment: ['pdf 2', 'jpg 1', 'exe 1'],
      },
    );
    assert.equal(charts[0].bySize[0].size, SAMPLE[0].length + SAMPLE[2].length);
    for (const { query, count: expected } of charts.flatMap(({ bySize }) => bySize))
      assert.equal((await list(box, { query, timeZone })).size, expected, query);
  });

  it('takes no message for a total of the others', async () => {
    const small = record('a', { From: 'a@example.org' });
    const total = record('t', { From: 'Total' }, 'x\n');
    const { id } = await open(
      small.repeat(3) + total.replace('x\n\n', `${'x'.repeat(small.length * 3 - total.length + 1)}\n\n`),
    );
    const { charts } = await server().request('ties/mail/overview', { id, kinds: ['sender'] });
    assert.deepEqual(
      charts[0].bySize.map(({ size }) => size),
      [small.length * 3, small.length * 3],
    );
  });

  it('finds and saves attachments by ending or MIME type, also inside an attached message', async () => {
    const picture = (name: string): string => `Content-Type: image/jpeg; name=${name}\n\nbytes`;
    const forwarded = `Content-Type: message/rfc822\n\nSubject: inner\n${picture('inner.jpg')}`;
    const box = await open(
      record('own', ...multipart('mixed', ['\nText.', picture('own.jpg')])) +
        record('forward', ...multipart('mixed', ['\nText.', forwarded])) +
        withFiles('other', {}, 'a.pdf'),
    );
    for (const type of ['jpg', '.JPG', 'jpeg', 'image', 'image/*', 'image/jpeg'])
      assert.equal((await list(box, { query: `filetype:${type}` })).size, 2, type);
    assert.equal((await list(box, { query: 'filename:inner.jpg' })).size, 1);
    const path = scratchFolder();
    await server().request('ties/mail/saveAttachments', {
      id: box.id,
      query: '',
      matching: 'filetype:image',
      uri: uriOf(path),
    });
    assert.deepEqual(fs.readdirSync(path).sort(), ['inner.jpg', 'own.jpg']);
  });

  it('saves only the attachments that match, under names that do not collide', async () => {
    const { id } = await open(SAMPLE.join(''));
    const saved = async (matching: string): Promise<string[]> => {
      const path = scratchFolder();
      await server().request('ties/mail/saveAttachments', {
        id,
        query: 'from:ann',
        matching,
        uri: uriOf(path),
      });
      return fs.readdirSync(path).sort();
    };
    assert.deepEqual(await saved('from:ann filename:*.pdf'), ['a (2).pdf', 'a.pdf', 'b.PDF']);
    assert.deepEqual(await saved('filetype:jpg OR filetype:exe'), ['a.pdf.exe', 'c.jpg']);
  });
});
