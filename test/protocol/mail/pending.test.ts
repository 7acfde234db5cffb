import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../../support/eventually';
import { attachment, eml, maildir, multipart, record, records } from '../../support/mail';
import { DELETE, useMailServer } from '../../support/mail-server';
import { read } from '../../support/other-programs';
import { scratchFile, scratchFolder } from '../../support/scratch';
import { TestServer, uriOf } from '../../support/server';

const AB = records('a', 'b');
const FLAG = { kind: 'mark', flags: { flagged: true } } as const;

describe('mail that waits for a save to be moved or copied', () => {
  const { server, open, change } = useMailServer();
  const file = ({ id }, to: string, move = true, rows = [0]) =>
    server().request('ties/mail/file', { id, rows, uri: uriOf(to), move });
  const undo = ({ id }) => server().request('ties/undo', { id });

  it('is not counted among what the save removes, and is not deleted with a range around it', async () => {
    const [box, to] = [await open(AB), scratchFile('to.mbox', '')];
    await file(box, to);
    await change(box, {}, DELETE);
    assert.deepEqual(await server().request('ties/mail/pending', box), { removes: 1 });
    await server().save(box);
    assert.deepEqual([read(box.path), read(to)], ['', records('a')]);
  });

  it('is copied as it was, whatever is stripped from the original afterwards', async () => {
    const whole = record('a', ...multipart('mixed', ['\nText', attachment('a.pdf', 'PDF')]));
    const [box, to] = [await open(whole), scratchFile('to.mbox', '')];
    await file(box, to, false);
    await change(box, {}, { kind: 'strip' });
    await server().save(box);
    assert.equal(read(to), whole);
    assert.ok(!read(box.path).includes(btoa('PDF')));
  });

  it('is copied from a folder that is read-only', async () => {
    const from = await server().open(scratchFolder({ '1.eml': eml('a') }));
    const to = scratchFile('to.mbox', '');
    await file(from, to, false);
    assert.deepEqual([(await server().settled(from)).dirty, read(to)], [true, '']);
    assert.equal((await server().save(from)).dirty, false);
    assert.equal(read(to), records('a'));
  });

  it('stays where it is if the other folder has gone', async () => {
    const [box, to] = [await open(AB), scratchFile('to.mbox', '')];
    await file(box, to);
    fs.rmSync(to);
    await assert.rejects(server().save(box), /to\.mbox, which is no longer there/);
    assert.deepEqual([read(box.path), fs.existsSync(to)], [AB, false]);
  });

  it('is written nowhere while its own folder is in conflict', async () => {
    const [box, to] = [await open(AB), scratchFile('to.mbox', '')];
    await file(box, to);
    fs.writeFileSync(box.path, records('a', 'z'));
    await assert.rejects(server().save(box), /lose 1 message that it added or changed: “z”/);
    assert.equal(read(to), '');
  });

  it('is not doubled by a second save after one that failed half-way', async () => {
    const [box, to] = [await open(AB), scratchFile('to.mbox', '')];
    const other = scratchFile('other.mbox', 'This is no mail.\n');
    await file(box, to);
    await file(box, other, true, [1]);
    await assert.rejects(server().save(box), /other\.mbox/);
    fs.writeFileSync(other, '');
    await server().save(box);
    assert.deepEqual(
      [box.path, to, other].map((path) => read(path)),
      ['', records('a'), records('b')],
    );
  });

  it('stays in the other folder after an undo if it has been flagged there, and a warning says so', async () => {
    const [box, to] = [await open(AB), await open('')];
    await file(box, to.path);
    await server().save(box);
    await server().settled(to);
    await change(to, {}, FLAG);
    await server().save(to);
    await undo(box);
    const { warnings } = await server().save(box);
    assert.match(warnings.join(), /keeps 1 message from here, marked there since/);
    assert.deepEqual([read(box.path), (await server().rows(to)).length], [AB, 1]);
  });

  it('is moved once after a move that was saved and undone, although both folders are shown', async () => {
    const folder = scratchFolder({ 'a.mbox': records('a'), 'right.mbox': '', 'wrong.mbox': '' });
    const tie = await server().open(folder);
    await file(tie, join(folder, 'wrong.mbox'));
    await server().save(tie);
    await undo(tie);
    await server().request('ties/mail/file', {
      id: tie.id,
      uri: uriOf(join(folder, 'right.mbox')),
      move: true,
    });
    await server().save(tie);
    assert.deepEqual(
      ['a', 'right', 'wrong'].map((name) => read(join(folder, `${name}.mbox`))),
      ['', records('a'), ''],
    );
  });

  for (const deletes of [false, true]) {
    it(`is taken back by an undo that comes from a Maildir's backup, ${deletes ? 'deleted' : 'kept'} since`, async () => {
      const [path, to] = [maildir({ 'new/1': eml('a') }), scratchFile('to.mbox', '')];
      const [tie, backup] = [await server().open(path), uriOf(scratchFile('backup'))];
      await file(tie, to);
      await server().save(tie);
      await undo(tie);
      if (deletes) await change(tie, {}, DELETE);
      await server().request('ties/backup', { id: tie.id, uri: backup });
      await server().request('ties/close', tie);
      await server().save(await server().open(path, { backup }));
      assert.deepEqual([fs.readdirSync(join(path, 'cur')).length, read(to)], [deletes ? 0 : 1, '']);
    });
  }

  it('is deleted again when the move that took it from a Maildir is undone', async () => {
    const [tie, to] = [await server().open(maildir({ 'new/1': eml('a') })), scratchFile('to.mbox', '')];
    await change(tie, {}, DELETE);
    await file(tie, to);
    await server().save(tie);
    await undo(tie);
    await server().save(tie);
    assert.deepEqual([await server().rows(tie), read(to)], [[], '']);
  });

  it('comes back from the backup that follows the edits', async () => {
    const [path, to, backup] = [
      scratchFile('box.mbox', AB),
      scratchFile('to.mbox', ''),
      uriOf(scratchFile('b')),
    ];
    const dying = await TestServer.start();
    const { id } = await dying.open(path);
    await dying.request('ties/backup', { id, uri: backup, follow: true });
    for (const row of [0, 1])
      await dying.request('ties/mail/file', { id, rows: [row], uri: uriOf(to), move: !row });
    await dying.stop('SIGKILL');
    await server().save(await server().open(path, { backup }));
    assert.deepEqual([read(path), read(to)], [records('b'), AB]);
  });

  it('keeps its keywords and its time of arrival through a Maildir and an mbox file', async () => {
    const first = maildir({ 'cur/1.host;2,Sb': eml('a'), 'dovecot-keywords': '0 Old\n1 Tax\n' });
    const second = maildir({ 'dovecot-keywords': '0 House\n' });
    const [middle, last] = [scratchFile('middle.mbox', ''), maildir()];
    const arrival = new Date('2024-03-05T06:07:08Z');
    fs.utimesSync(join(first, 'cur/1.host;2,Sb'), arrival, arrival);
    for (const [from, to] of [
      [first, second],
      [second, middle],
      [middle, last],
    ]) {
      const tie = await server().open(from);
      await file(tie, to);
      await server().save(tie);
    }
    const [name] = fs.readdirSync(join(last, 'cur'));
    assert.match(name, /2,Sa$/);
    assert.deepEqual(
      [second, last].map((path) => read(join(path, 'dovecot-keywords'))),
      ['0 House\n1 Tax\n', '0 Tax\n'],
    );
    assert.deepEqual(fs.statSync(join(last, 'cur', name)).mtime, arrival);
  });

  it('keeps all the flags of its name from one Maildir to another, and does not become new again', async () => {
    const from = maildir({ 'cur/1;2,FPS': eml('a'), 'cur/2;2,': eml('b'), 'new/3': eml('c') });
    const [tie, to] = [await server().open(from), maildir()];
    await file(tie, to, true, [0, 1, 2]);
    await server().save(tie);
    const flags = fs.readdirSync(join(to, 'cur')).map((name) => name.split(',').at(-1));
    assert.deepEqual([flags.sort(), fs.readdirSync(join(to, 'new')).length], [['', 'FPS'], 1]);
  });

  it("goes neither into nor out of Thunderbird's copy of a server's folder", async () => {
    const profile = scratchFolder({
      'prefs.js': '',
      'ImapMail/host/INBOX': AB,
      'ImapMail/host/INBOX.msf': '',
    });
    const cache = join(profile, 'ImapMail/host/INBOX');
    await assert.rejects(file(await open(AB), cache), /Thunderbird’s copy/);
    await assert.rejects(file(await server().open(cache), scratchFile('to.mbox', '')), /is read-only/);
  });
});

describe('clearing duplicates', () => {
  const { server, open, change, list, subjects } = useMailServer();
  const labelled = (labels: string): string => record('a', { 'X-Gmail-Labels': labels });

  async function clear({ id }): Promise<number[]> {
    const { rows, numbering } = await server().request('ties/mail/previewDuplicates', { id });
    await change({ id }, { rows, numbering, exact: true }, DELETE);
    return rows;
  }

  for (const [labels, rows] of [
    [['Tax', 'House'], []],
    [['Tax,House', 'House'], [1]],
    [['Tax', 'House', 'House,Tax'], [2]],
    [['Tax', 'Trash,Tax'], [1]],
  ]) {
    it(`keeps every label of ${labels.join(' and ')}`, async () => {
      assert.deepEqual(await clear(await open(labels.map(labelled).join(''))), rows);
    });
  }

  it('neither takes a read-only copy nor counts on it', async () => {
    const tie = await server().open(
      scratchFolder({ 'a/1.eml': eml('a'), 'b.mbox': records('a'), 'c.mbox': records('a') }),
    );
    assert.deepEqual(await clear(tie), [2]);
  });

  for (const [what, worse] of [
    ['not in the trash', { 'B/Trash.mbox': record('a', { 'X-Status': 'F' }) }],
    ['flagged', { 'B/Archive.mbox': records('a') }],
  ]) {
    it(`keeps the copy that is ${what}, although a read-only one is as good`, async () => {
      const marks = { 'X-Status': 'F' };
      const files = { 'A/1.eml': eml('a', marks), ...worse, 'B/Work.mbox': record('a', marks) };
      assert.deepEqual(await clear(await server().open(scratchFolder(files))), [1]);
    });
  }

  for (const [what, lose] of [
    ['deleted', (path) => fs.rmSync(path)],
    ['emptied', (path) => fs.writeFileSync(path, '')],
  ]) {
    it(`keeps the last copy when the other's folder has been ${what}`, async () => {
      const folder = scratchFolder({ 'a.mbox': records('a'), 'b.mbox': AB });
      const tie = await server().open(folder);
      await clear(tie);
      lose(join(folder, 'a.mbox'));
      await eventually(async () => assert.equal((await server().settled(tie)).size, 2));
      assert.match((await server().save(tie)).warnings.join(), /keeps 1 message that counted as duplicates/);
      assert.equal(read(join(folder, 'b.mbox')), AB);
    });
  }

  for (const name of [
    '[Gmail].Trash',
    'INBOX.Trash',
    'Papierkorb',
    'Corbeille',
    'Gelöschte Elemente',
    'Junk',
  ]) {
    it(`takes the copy in ${name}`, async () => {
      const files = { [`${name}.mbox`]: records('a'), 'z/Work.mbox': records('a') };
      assert.deepEqual(await clear(await server().open(scratchFolder(files))), [0]);
    });
  }

  for (const to of ['b.mbox', 'c.mbox']) {
    it(`removes a duplicate whose other copy the same save moves to ${to}`, async () => {
      const folder = scratchFolder({ 'a.mbox': records('a'), 'b.mbox': records('a'), 'c.mbox': '' });
      const tie = await server().open(folder);
      await clear(tie);
      await server().request('ties/mail/file', {
        id: tie.id,
        rows: [0],
        uri: uriOf(join(folder, to)),
        move: true,
      });
      assert.equal((await server().save(tie)).warnings, undefined);
      assert.deepEqual([(await server().rows(tie)).length, read(join(folder, to))], [1, records('a')]);
    });
  }

  const scan = (page: string): string =>
    record('scan', ...multipart('mixed', ['\nText', attachment('scan.pdf', page)]));

  it('keeps the last copy when only another message with its id and date is left', async () => {
    const folder = scratchFolder({ 'a.mbox': scan('one') + scan('two'), 'b.mbox': scan('one') });
    const tie = await server().open(folder);
    await clear(tie);
    await change(tie, { rows: [0] }, DELETE);
    assert.match((await server().save(tie)).warnings.join(), /keeps 1 message/);
    assert.equal(read(join(folder, 'b.mbox')), scan('one'));
  });

  for (const rows of [[0], [1], [0, 1]]) {
    it(`removes a duplicate after the rows ${rows.join(' and ')} have been stripped`, async () => {
      const folder = scratchFolder({ 'a.mbox': scan('one'), 'b.mbox': scan('one') });
      const tie = await server().open(folder);
      await clear(tie);
      await change(tie, { rows }, { kind: 'strip' });
      await server().save(tie);
      assert.equal(read(join(folder, 'b.mbox')), '');
    });
  }

  it('leaves a list of each message once as it was', async () => {
    const box = await open(records('a', 'a'));
    await server().request('ties/mail/duplicates', box);
    assert.deepEqual(await subjects(await list(box, { once: true })), ['a']);
  });
});

describe('taking only what was meant', () => {
  const { server, open, change, list, subjects } = useMailServer();

  for (const value of ['0', '<0>', '<null>', 'undefined', 'NIL']) {
    it(`joins no threads by an In-Reply-To of ${value}`, async () => {
      const box = await open(['a', 'b'].map((subject) => record(subject, { 'In-Reply-To': value })).join(''));
      assert.deepEqual((await server().request('ties/mail/conversation', { ...box, row: 0 })).rows, [0]);
    });
  }

  for (const [form, rows] of Object.entries({
    'Message from Ann <ann@example.org> of "Tue, 05 Mar 2024." <ID>': [0, 1],
    'Message from ann@example.org (Ann) of "Tue, 05 Mar 2024." <ID>': [0, 1],
    '<ID> (message from Ann <ann@example.org> on Tue, 5 Mar 2024)': [0, 1],
    '<ID>; from <ann@example.org>': [0, 1],
    'Ann <ann@example.org>\'s message of "Tue, 05 Mar 2024"': [1],
  })) {
    it(`takes no address for the parent in ${form}`, async () => {
      const thread = (name: string): string =>
        record(name) + record(`Re ${name}`, { 'In-Reply-To': form.replace('ID', `${name}@example.org`) });
      const box = await open(thread('a') + thread('b'));
      assert.deepEqual((await server().request('ties/mail/conversation', { ...box, row: 1 })).rows, rows);
    });
  }

  for (const date of [
    'Wed Jan 10 2024 08:30:00 GMT-0500',
    'Wed Jan 10 2024 08:30:00 GMT+0100 (Central European Standard Time)',
  ]) {
    it(`parts messages at a separator with ${date}`, async () => {
      const box = await open(['a', 'b'].map((subject) => `From - ${date}\n${eml(subject)}`).join(''));
      assert.deepEqual(await subjects(await list(box)), ['b', 'a']);
    });
  }

  it('strips from each message the files that its own half of the search names', async () => {
    const parts = (name) => [
      '\nText',
      attachment(`${name}.pdf`, `${name} pdf`),
      attachment(`${name}.zip`, `${name} zip`),
    ];
    const box = await open(
      ['ann', 'cy']
        .map((name) => record(name, ...multipart('mixed', parts(name), { From: `${name}@example.org` })))
        .join(''),
    );
    await change(box, {}, { kind: 'strip', matching: '(from:cy filetype:zip) OR (from:ann filetype:pdf)' });
    await server().save(box);
    const kept = ['ann pdf', 'ann zip', 'cy pdf', 'cy zip'].filter((text) =>
      read(box.path).includes(btoa(text)),
    );
    assert.deepEqual(kept, ['ann zip', 'cy pdf']);
  });

  it('counts and picks a month in the zone that is given', async () => {
    const box = await open(record('late', { Date: 'Wed, 31 Jan 2024 20:00:00 +0000' }));
    const timeZone = 'Asia/Tokyo';
    const { months } = await server().request('ties/mail/outline', { ...box, timeZone });
    assert.deepEqual(
      months.map(({ month }) => month),
      ['2024-02'],
    );
    assert.deepEqual(await change(box, { query: 'date=2024-01', timeZone }, DELETE), { count: 0 });
  });

  it('counts a message in its month on the night that the clocks change', async () => {
    const box = await open(record('early', { Date: 'Sun, 1 Nov 2026 00:30:00 -0400' }));
    const { months } = await server().request('ties/mail/outline', { ...box, timeZone: 'America/New_York' });
    assert.deepEqual(months, [{ month: '2026-11', count: 1, unread: 1 }]);
  });

  it("exports in the list's order with one kind of line end, and counts what is marked as deleted", async () => {
    const box = await open(record('b').replaceAll('\n', '\r\n') + record('c') + record('a'));
    await change(box, { rows: [1] }, DELETE);
    const { id } = await list(box, { by: 'subject', ascending: true });
    const [mbox, csv] = [scratchFile('out.mbox'), scratchFile('out.csv')];
    const done = await server().request('ties/mail/export', { id, format: 'mbox', uri: uriOf(mbox) });
    await server().request('ties/mail/export', { id, format: 'csv', uri: uriOf(csv) });
    assert.deepEqual([done, read(mbox)], [{ count: 3, deleted: 1 }, records('a', 'b', 'c')]);
    assert.deepEqual(read(csv).match(/\w(?=@example.org,\r?\n)/g), ['a', 'b', 'c']);
  });
});
