import assert from 'node:assert/strict';
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { attachment, eml, multipart, record, records, SEPARATOR } from '../../support/mail';
import { DELETE, useMailServer } from '../../support/mail-server';
import { scratchFile } from '../../support/scratch';
import { uriOf } from '../../support/server';
import { packedFile, tnef } from '../../support/tnef';

const part = (type: string, body: string, fields = ''): string => `Content-Type: ${type}\n${fields}\n${body}`;
const nested = (subtype: string, parts: string[]): string => {
  const [fields, body] = multipart(subtype, parts);
  return part(fields['Content-Type']!, body);
};
const TEXT = part('text/plain', 'At noon.');
const HTML = part('text/html', '<p>At noon.</p>');
const PDF = attachment('plan.pdf', 'secret plan', 'application/pdf');
const FORK = attachment('plan.pdf', Buffer.of(0, 5, 0x16, 7), 'application/applefile');
const BARE = { 'Message-ID': undefined, Date: undefined };

describe('changes that could lose mail', () => {
  const { server, open, list, change } = useMailServer();

  const DISTINCT: Record<string, string> = {
    senders: record('a') + record('a', { From: 'eve@example.org' }),
    recipients: record('a') + record('a', { To: 'eve@example.org' }),
    dates: record('a') + record('a', { Date: 'Tue, 2 Jan 2024 10:00:00 +0000' }),
    'line breaks': record('a', {}, '12\n3\n') + record('a', {}, '1\n23\n'),
    charsets: ['koi8-r', 'cp1251']
      .map((name) => record('a', { 'Content-Type': `text/plain; charset=${name}` }))
      .join(''),
    'times of delivery': record('a', BARE) + record('a', BARE).replace('10:00:00', '11:00:00'),
    chats: record('a', { ...BARE, 'X-GM-THRID': '1' }) + record('a', { ...BARE, 'X-GM-THRID': '2' }),
  };
  for (const [what, content] of Object.entries(DISTINCT)) {
    it(`takes no messages with different ${what} for duplicates`, async () => {
      const { id } = await open(content);
      assert.deepEqual(await server().request('ties/mail/duplicates', { id }), { count: 0 });
    });
  }

  it('previews copies that came by other routes, and changes nothing', async () => {
    const copy = record('a', { Received: 'by x', Status: 'RO', Date: 'Mon, 1 Jan 2024 11:00:00 +0100' });
    const box = await open(
      record('a', { Status: 'RO' }) +
        record('b') +
        copy.replaceAll('\n', '\r\n') +
        record('c', BARE).repeat(2),
    );
    const { rows, messages } = await server().request('ties/mail/previewDuplicates', { id: box.id });
    assert.deepEqual(rows, [2, 4]);
    assert.deepEqual(messages[0], {
      subject: 'a',
      from: 'Ann',
      date: '2024-01-01T10:00:00.000Z',
      flags: ['read'],
    });
    assert.equal((await server().settled(box)).dirty, false);
  });

  const SPARED: Record<string, Parameters<typeof multipart>> = {
    'an encrypted letter': [
      'encrypted',
      [part('application/pgp-encrypted', 'Version: 1'), attachment('x.gpg', 'x')],
    ],
    'a letter inside its signature': ['mixed', [attachment('smime.p7m', 'x', 'application/pkcs7-mime')]],
    'a signature': ['signed', [TEXT, attachment('signature.asc', 'x', 'application/pgp-signature')]],
    'a text with a name': ['mixed', [part('text/plain; name=BDY.TXT', 'At noon.')]],
    'the only text, sent as a file': ['mixed', ['\n', attachment('message.html', 'At noon.', 'text/html')]],
    'text that Exchange has made a file of': [
      'mixed',
      [TEXT, attachment('ATT00001.txt', 'Or later.', 'text/plain')],
    ],
    'the messages of a digest': ['digest', [`\n${eml('inner')}`]],
    'the calendar form of an invitation': ['alternative', [TEXT, part('text/calendar', 'BEGIN:VCALENDAR')]],
  };
  for (const [what, given] of Object.entries(SPARED)) {
    it(`does not strip ${what}`, async () => {
      const box = await open(record('a', ...multipart(...given)));
      assert.deepEqual(await change(box, {}, { kind: 'strip' }), { count: 0 });
    });
  }

  const STRIPPED: Record<string, Parameters<typeof multipart>> = {
    'beside the text': ['mixed', [TEXT, PDF]],
    'with its resource fork': ['mixed', [TEXT, nested('appledouble', [FORK, PDF])]],
    'as the last form': ['alternative', [HTML, PDF]],
    'as the first forms': ['alternative', [PDF, PDF, HTML]],
    'alone in a form': ['alternative', [TEXT, nested('mixed', [PDF, PDF])]],
    'among the resources of the HTML': ['alternative', [TEXT, nested('related', [HTML, PDF])]],
  };
  for (const [where, given] of Object.entries(STRIPPED)) {
    it(`strips a file ${where}, and says so in the message`, async () => {
      const box = await open(record('a', ...multipart(...given)));
      const { messages } = await server().request('ties/mail/previewStrip', { id: box.id });
      assert.equal(messages[0].files?.[0].name, 'plan.pdf');
      await change(box, {}, { kind: 'strip' });
      await server().save(box);
      const { text, attachments, notes } = await server().request('ties/mail/read', { id: box.id, row: 0 });
      assert.match(text, /^At noon/);
      assert.deepEqual([attachments, notes], [[], []]);
      assert.match(readFileSync(box.path, 'utf8'), /Attachment.removed: plan.pdf/i);
    });
  }

  it('names the files that would go with a winmail.dat', async () => {
    const packed = attachment('winmail.dat', tnef(packedFile('a.pdf', 'x'), packedFile('b.doc', 'y')));
    const { id } = await open(record('a', ...multipart('mixed', [TEXT, packed])));
    const { messages } = await server().request('ties/mail/previewStrip', { id });
    assert.deepEqual(
      messages[0].files?.map(({ name }) => name),
      ['winmail.dat with a.pdf and b.doc'],
    );
  });

  const BINARY = { 'Content-Type': 'image/png', 'Content-Transfer-Encoding': 'binary' };
  const IMAGE = part('image/png', 'DATA', 'Content-Transfer-Encoding: binary\n');
  for (const [where, message] of Object.entries({
    'that is the whole message': eml('a', BINARY, 'DATA'),
    'after a long text': eml('a', ...multipart('mixed', [`\n${'line\n'.repeat(300_000)}`, IMAGE])),
    'in an attached message': eml('a', { 'Content-Type': 'message/rfc822' }, eml('b', BINARY, 'DATA')),
  })) {
    it(`keeps the line ends of a binary part ${where}`, async () => {
      const data = 'PNG\r\n\x1a\n\0\r\n';
      const { id } = await open(message.replaceAll('\n', '\r\n').replace('DATA', data), 'a.eml');
      const to = scratchFile('to.mbox', records('own'));
      await server().request('ties/mail/copy', { id, uri: uriOf(to) });
      assert.ok(readFileSync(to, 'latin1').includes(data));
    });
  }

  for (const fields of [
    { Status: 'RO', 'X-Keywords': 'tax' },
    { 'X-Mozilla-Status': '0001', 'X-Mozilla-Keys': 'tax' },
    { 'X-Keywords': 'tax' },
  ]) {
    it(`keeps the label of ${JSON.stringify(fields)} in a Takeout`, async () => {
      const { id } = await open(record('a', fields));
      const path = scratchFile('takeout.mbox', record('own', { 'X-Gmail-Labels': 'Inbox,Opened' }));
      await server().request('ties/mail/copy', { id, uri: uriOf(path) });
      const takeout = await server().open(path);
      await change(takeout, {}, { kind: 'mark', flags: { flagged: true } });
      await server().save(takeout);
      assert.equal((await list(takeout, { query: 'label:tax is:flagged' })).size, 1);
    });
  }

  it('removes a label from every field that has it', async () => {
    const box = await open(
      record('a', { 'X-Gmail-Labels': 'Inbox,Tax', 'X-Mozilla-Keys': 'tax trips', 'X-Keywords': 'tax' }),
    );
    await change(box, {}, { kind: 'label', add: ['trips'], remove: ['tax'] });
    await server().save(box);
    assert.equal(
      readFileSync(box.path, 'utf8'),
      record('a', { 'X-Gmail-Labels': 'Inbox', 'X-Mozilla-Keys': 'trips' }),
    );
  });

  it("copies deleted mail to Thunderbird with IMAP's mark, which can be taken back", async () => {
    const inbox = scratchFile('Inbox', record('old', { 'X-Mozilla-Status': '0001' }));
    const box = await open(
      record('a', { Status: 'RO', 'X-Status': 'D' }) + record('b', { 'X-Mozilla-Status': '0009' }),
    );
    await server().request('ties/mail/copy', { id: box.id, rows: [0, 1], uri: uriOf(inbox) });
    const statuses = (): string[] | null =>
      readFileSync(inbox, 'utf8').match(/(?<=^X-Mozilla-Status2?: )\w+/gm);
    assert.deepEqual(statuses(), ['0001', '0001', '00200000', '0001', '00200000']);
    const copies = await server().open(inbox, { class: 'Mbox' });
    assert.equal((await list(copies, { query: 'is:deleted' })).size, 2);
    await change(copies, {}, { kind: 'mark', flags: { deleted: false } });
    await server().save(copies);
    assert.deepEqual(statuses(), ['0001', '0001', '00000000', '0001', '00000000']);
  });

  it('takes a revision, which new mail leaves good and a rewritten file does not', async () => {
    const box = await open(records('a', 'b'));
    const { id, revision } = await list(box);
    appendFileSync(box.path, record('c'));
    assert.deepEqual(await change({ id }, { revision, known: 2 }, DELETE), { count: 2 });
    await server().request('ties/revert', { id: box.id });
    writeFileSync(box.path, records('b', 'c'));
    await assert.rejects(change({ id }, { rows: [0], revision }, DELETE), /have moved meanwhile/);
  });

  it('parts messages that a script joined without blank lines', async () => {
    const joined = ['a', 'b'].map(
      (subject) => `From ann@example.org 1 Jan 2024 10:00:00 +0000\n${eml(subject)}`,
    );
    assert.equal((await list(await open(joined.join('')))).size, 2);
  });

  it('reads an .eml file that quotes separators as one message, and one that holds a folder as that', async () => {
    const quoting =
      SEPARATOR + eml('a', ...multipart('mixed', [TEXT, part('text/plain', `\n${record('inner')}`)]));
    assert.equal((await list(await open(quoting, 'one.eml'))).size, 1);
    const folder = record('a', ...multipart('mixed', [TEXT])) + record('b', ...multipart('mixed', [TEXT]));
    assert.equal((await list(await open(folder, 'two.eml'))).size, 2);
  });
});
