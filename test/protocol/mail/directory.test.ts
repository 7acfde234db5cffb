import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { eventually } from '../../support/eventually';
import { eml, emlx, ENRON_PST, on, record, records } from '../../support/mail';
import { DELETE, useMailServer } from '../../support/mail-server';
import { INFO, isLinux, isWindows, itIf, read } from '../../support/other-programs';
import { scratchFile, scratchFolder } from '../../support/scratch';
import { TestServer, uriOf } from '../../support/server';

const STORE = '0A1B2C3D-0000-4000-8000-0123456789AB';

const sample = (): string =>
  scratchFolder({
    'Inbox.mbox': records('a', 'b'),
    'Old/2019-March.txt.gz': gzipSync(records('march')),
    'Old/2019-February.txt': records('february', 'a'),
    'Old/notes.txt': 'This is no mail.',
    'Saved/one.eml': eml('saved'),
    [`Sent Items/cur/1${INFO}S`]: eml('sent'),
    'Sent Items/new/.keep': '',
  });

describe('a directory as one mailbox', () => {
  const { server, list, subjects, change } = useMailServer();
  const placed = async (box: { id: number }) =>
    (await server().rows(box)).map((cells) => `${cells[11]}: ${cells[3]}`);
  const found = async (box: { id: number }, query: string) =>
    (await subjects(await list(box, { query }))).sort();
  const tree = async (uri: string, depth = 0): Promise<string[]> => {
    const lines: string[] = [];
    for (const folder of (await server().request('ties/mail/folders', { uri })).folders)
      lines.push('.'.repeat(depth) + folder.name, ...(await tree(folder.uri, depth + 1)));
    return lines;
  };

  it('lists every kind of folder, searches by folder, and can show a message once', async () => {
    const box = await server().open(sample());
    assert.deepEqual([box.class, box.columns.at(-1), box.problems], ['MailDirectory', 'folder', []]);
    assert.deepEqual(await placed(box), [
      'Inbox: a',
      'Inbox: b',
      'Sent Items: sent',
      'Old/2019-February: february',
      'Old/2019-February: a',
      'Old/2019-March: march',
      'Saved: saved',
    ]);
    assert.deepEqual(await found(box, 'in:old'), ['a', 'february', 'march']);
    assert.deepEqual(await found(box, 'in:sent OR in="Old/2019-March" OR folder:saved'), [
      'march',
      'saved',
      'sent',
    ]);
    const once = await list(box, { once: true });
    assert.deepEqual([once.size, once.options.copies], [6, 1]);
    assert.equal((await list(box, { once: true, query: 'in:old' })).size, 3);
  });

  it('says beforehand why messages cannot be changed, if none of them can', async () => {
    const { id } = await server().open(sample());
    const reason = async (picked) =>
      (await server().request('ties/mail/readOnly', { id, ...picked })).readOnly;
    assert.match((await reason({ query: 'subject:march' })) ?? '', /2019-March.txt.gz is read-only/);
    assert.match((await reason({ rows: [6] })) ?? '', /read-only/);
    for (const picked of [{}, { rows: [0, 6] }, { rows: [] }]) assert.equal(await reason(picked), undefined);
  });

  it("sends changes to each message's own folder as one step, or refuses them whole", async () => {
    const path = sample();
    const box = await server().open(path);
    await assert.rejects(change(box, {}, DELETE), /2019-March.txt.gz is read-only/);
    assert.equal((await server().settled(box)).dirty, false);
    assert.match(
      (await server().request('ties/mail/read', { id: box.id, row: 6 })).readOnly ?? '',
      /read-only/,
    );
    await change(box, { query: 'subject:sent OR rfc822msgid:a@example.org' }, DELETE);
    await server().save(box);
    assert.deepEqual(
      [read(join(path, 'Inbox.mbox')), read(join(path, 'Old/2019-February.txt'))],
      [records('b'), records('february')],
    );
    assert.deepEqual(fs.readdirSync(join(path, 'Sent Items/cur')), []);
    assert.deepEqual(await found(box, ''), ['b', 'february', 'march', 'saved']);
    await server().request('ties/undo', { id: box.id });
    await server().save(box);
    assert.equal(read(join(path, 'Inbox.mbox')), records('a', 'b'));
    assert.deepEqual(await found(box, 'in:sent OR in:inbox'), ['a', 'b', 'sent']);
  });

  it('moves mail between its folders, and takes in new mail and new folders without moving a row', async () => {
    const path = sample();
    const box = await server().open(path);
    const uri = uriOf(join(path, 'Sent Items'));
    assert.deepEqual(
      await server().request('ties/mail/copy', { id: box.id, rows: [1, 2], uri, move: true }),
      { count: 1 },
    );
    fs.appendFileSync(join(path, 'Inbox.mbox'), records('late'));
    fs.writeFileSync(join(path, 'Old/2019-April.txt'), records('april'));
    await eventually(async () =>
      assert.deepEqual((await placed(box)).slice(7).sort(), [
        'Inbox: late',
        'Old/2019-April: april',
        'Sent Items: b',
      ]),
    );
    assert.equal((await server().settled(box)).options.numbering, box.options.numbering);
    await server().save(box);
    assert.equal(read(join(path, 'Inbox.mbox')), records('a', 'late'));
    assert.deepEqual(await found(box, 'in:sent'), ['b', 'sent']);
  });

  it('has its unsaved edits and their steps again after the server has died', async () => {
    const path = sample();
    const backup = uriOf(scratchFile('backup'));
    const first = await TestServer.start();
    const { id } = await first.open(path);
    await first.request('ties/backup', { id, uri: backup, follow: true });
    await first.request('ties/mail/change', { id, rows: [0, 2], change: DELETE });
    await first.request('ties/mail/change', { id, rows: [1], change: DELETE });
    await first.stop('SIGKILL');
    const box = await server().open(path, { backup });
    assert.deepEqual(await found(box, 'is:deleted'), ['a', 'b', 'sent']);
    await server().request('ties/undo', { id: box.id });
    assert.deepEqual(await found(box, 'is:deleted'), ['a', 'sent']);
  });

  itIf(!isWindows)('says what it leaves out, and lists a file with two names once', async () => {
    const path = scratchFolder({
      'a.mbox': records('a'),
      'binary.mbox': Buffer.alloc(99, 1),
      'odd.pst': 'text',
    });
    fs.linkSync(join(path, 'a.mbox'), join(path, 'twin.mbox'));
    fs.symlinkSync(path, join(path, 'loop'));
    const box = await server().open(path);
    assert.deepEqual(await placed(box), ['a: a']);
    assert.match(
      box.problems.map(({ message }) => message).join('\n'),
      /binary file[^]*not an Outlook[^]*symbolic link/,
    );
  });

  itIf(isLinux)('reads and searches hundreds of mailboxes with few open files', async () => {
    const files = Array.from({ length: 600 }, (_, at) => {
      const text = record(`m${at}`, on('2020-01-01'));
      return at % 2 ? [`${at}.mbox`, text] : [`${at}.mbox.gz`, gzipSync(text)];
    });
    const box = await server().open(scratchFolder(Object.fromEntries(files)));
    assert.equal((await list(box, { query: 'body:text' })).size, 600);
    assert.ok(fs.readdirSync(`/proc/${server().child.pid}/fd`).length < 250);
  });

  it('shows the profiles of Thunderbird and Apple Mail as they do', async () => {
    const server1 = (key: string, value: string): string =>
      `user_pref("mail.server.server1.${key}", "${value}");\n`;
    const thunderbird = scratchFolder({
      'prefs.js':
        server1('directory-rel', '[ProfD]ImapMail/imap.example.org') + server1('name', 'Ann at work'),
      'cache2/entries/AB12': records('cached'),
      'ImapMail/imap.example.org.msf': '',
      'ImapMail/imap.example.org/Bills': '',
      'ImapMail/imap.example.org/Trash': '',
      'ImapMail/imap.example.org/INBOX': records('a'),
      'ImapMail/imap.example.org/INBOX.msf': '',
      'ImapMail/imap.example.org/INBOX.mozmsgs/a.eml': eml('a'),
      'ImapMail/imap.example.org/INBOX.sbd/Tax': records('tax'),
      'Mail/Local Folders/Kept.msf': '',
      'Mail/Local Folders/Kept/cur/1.eml': eml('kept'),
      'Mail/smart mailboxes/Inbox': '',
    });
    assert.deepEqual(await tree(uriOf(thunderbird)), [
      'Ann at work',
      '.Inbox',
      '..Tax',
      '.Trash',
      '.Bills',
      'Local Folders',
      '.Kept',
    ]);
    assert.deepEqual(await placed(await server().open(thunderbird)), [
      'Ann at work/Inbox: a',
      'Ann at work/Inbox/Tax: tax',
      'Local Folders/Kept: kept',
    ]);

    const apple = scratchFolder({
      'MailData/Envelope Index': '',
      [`Account/INBOX.mbox/${STORE}/Data/Messages/1.emlx`]: emlx(eml('one'), 1),
      [`Account/INBOX.mbox/${STORE}/Data/2/Messages/2001.emlx`]: emlx(eml('two'), 16),
      [`Account/INBOX.mbox/${STORE}/Data/Attachments/1/2/forwarded.eml`]: eml('attached'),
      [`Account/INBOX.mbox/Tax.mbox/${STORE}/Data/Messages/3.emlx`]: emlx(eml('tax'), 0),
    });
    assert.deepEqual(await tree(uriOf(apple)), ['Account', '.INBOX', '..Tax']);
    const all = await server().open(apple);
    assert.deepEqual((await placed(all)).sort(), [
      'Account/INBOX/Tax: tax',
      'Account/INBOX: one',
      'Account/INBOX: two',
    ]);
    assert.deepEqual([await found(all, 'is:read'), await found(all, 'is:flagged')], [['one'], ['two']]);
    assert.match(all.readOnly ?? '', /read-only/);
  });

  it('lists a .pst file while it is converted, with its folders', async () => {
    const box = await server().request('ties/open', { uri: uriOf(ENRON_PST) });
    assert.deepEqual([box.class, box.abilities, /read-only/.test(box.readOnly ?? '')], ['Pst', [], true]);
    assert.equal((await list(box, { query: 'in:sent' })).size, 2);
    const { folders } = await server().request('ties/mail/outline', {
      id: box.id,
      folder: 'lokay-m/MLOKAY (Non-Privileged)',
    });
    assert.deepEqual(
      folders?.map(({ count }) => count),
      [2, 47, 7, 14],
    );
  });

  it('is also made by a Concat of mailboxes, of selections or of files', async () => {
    const path = sample();
    const ties = {
      inbox: { class: 'Mbox', file: 'Inbox.mbox' },
      sent: { class: 'Maildir', file: 'Sent Items' },
      unread: { class: 'Select', from: 'inbox', query: 'is:unread' },
      both: { class: 'Concat', from: ['sent', 'unread'] },
      twice: { class: 'Concat', from: ['unread', 'inbox'] },
      files: { class: 'Concat', files: '*.mbox' },
    };
    const file = join(path, 'ties.jsonc');
    fs.writeFileSync(file, JSON.stringify({ ties }));
    const defined = await server().request('ties/definitions', { uri: uriOf(file) });
    assert.ok(defined.ties.every(({ mail }) => mail));
    const both = await server().open(file, { name: 'both' });
    assert.deepEqual(
      [both.columns.at(-1), await placed(both)],
      ['source', ['sent: sent', 'unread: a', 'unread: b']],
    );
    assert.deepEqual(
      [await found(both, 'in:sent'), await found(both, 'source=unread text')],
      [['sent'], ['a', 'b']],
    );
    await change(both, { rows: [0, 2] }, DELETE);
    await change(both, { rows: [1] }, { kind: 'mark', flags: { read: true } });
    assert.equal((await server().request('ties/mail/pending', { id: both.id })).removes, 2);
    await server().save(both);
    assert.deepEqual(
      [await placed(both), read(join(path, 'Inbox.mbox'))],
      [[], record('a', { Status: 'RO' })],
    );

    const twice = await server().open(file, { name: 'twice' });
    await assert.rejects(server().request('ties/mail/duplicates', { id: twice.id }), /shows a folder twice/);
    const files = await server().open(file, { name: 'files' });
    fs.writeFileSync(join(path, 'More.mbox'), records('more'));
    await eventually(async () => assert.deepEqual(await placed(files), ['Inbox.mbox: a', 'More.mbox: more']));
  });

  it('is a source in ties.jsonc, as are the others', async () => {
    const path = sample();
    const ties = {
      all: { class: 'MailDirectory', file: '.' },
      sent: { class: 'Maildir', file: 'Sent Items' },
      saved: { class: 'MailFiles', file: 'Saved' },
      old: { class: 'Select', from: 'all', query: 'in:old' },
    };
    fs.writeFileSync(join(path, 'ties.jsonc'), JSON.stringify({ ties }));
    const sizes: number[] = [];
    for (const name of Object.keys(ties))
      sizes.push((await list(await server().open(join(path, 'ties.jsonc'), { name }))).size);
    assert.deepEqual(sizes, [7, 1, 1, 3]);
  });
});
