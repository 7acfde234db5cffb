import assert from 'node:assert/strict';
import { appendFileSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { eventually } from '../../support/eventually';
import { attachment, eml, maildir, multipart, record, records } from '../../support/mail';
import { DELETE, useMailServer } from '../../support/mail-server';
import { scratchFile, scratchFolder } from '../../support/scratch';
import { TestServer, uriOf } from '../../support/server';
import { packedFile, tnef } from '../../support/tnef';

const ABC = records('a', 'b', 'c');
const text = ({ path }: { path: string }): string => readFileSync(path, 'utf8');

describe('changing mail over the protocol', () => {
  const { server, open, list, change } = useMailServer();
  const column = async (box: { id: number }, at: number) =>
    (await server().rows(box)).map((cells) => cells[at]);

  it('keeps a deleted message until the save, says how many go, and can bring them back after it', async () => {
    const box = await open(ABC);
    const { id } = box;
    await server().edit(box, { op: 'delete', row: 1 });
    assert.deepEqual(
      [await column(box, 5), await server().request('ties/mail/pending', { id }), text(box)],
      [[[], ['deleted'], []], { removes: 1 }, ABC],
    );
    await server().save(box);
    assert.equal(text(box), records('a', 'c'));
    await server().request('ties/undo', { id });
    await server().save(box);
    assert.equal(text(box), ABC);
  });

  it("tells of Thunderbird's index before a save, and of nothing for a file that is not mail", async () => {
    const path = join(scratchFolder({ Inbox: ABC, 'Inbox.msf': '' }), 'Inbox');
    const pending = async (file: string) =>
      server().request('ties/mail/pending', { id: (await server().open(file)).id });
    assert.deepEqual(
      [await pending(path), await pending(scratchFile('a.csv', 'a\n'))],
      [{ removes: 0, index: `${path}.msf` }, { removes: 0 }],
    );
  });

  it('refuses rows that were seen before a save moved them', async () => {
    const box = await open(ABC);
    const numbering = (await list(box)).options.numbering as number;
    await change(await server().open(box.path), { rows: [0], numbering }, DELETE);
    await server().save(box);
    await assert.rejects(change(box, { rows: [1], numbering }, DELETE), /have moved meanwhile/);
  });

  it('edits, adds and removes fields and groups, each as one step', async () => {
    const extra = {
      Received: 'by mx.example.org',
      'List-Id': '<l.example.org>',
      'X-Spam-Flag': 'NO',
      'X-Old': '1',
    };
    const box = await open(record('a', extra) + record('b'));
    await change(
      box,
      { rows: [0] },
      { kind: 'field', name: 'To', index: 1, value: 'Zoë <z@example.org>\nBcc: x' },
    );
    await server().request('ties/undo', box);
    await server().edit(box, { op: 'store', row: 0, column: 2, value: 'kim@example.org' });
    await change(box, {}, { kind: 'field', name: 'X-Old' });
    await change(box, { query: 'subject:a' }, { kind: 'field', name: 'X-New', value: '2', add: true });
    for (const group of ['list', 'resent', 'spam'] as const)
      assert.deepEqual(await change(box, {}, { kind: 'ungroup', group }), { count: 1 });
    await server().save(box);
    assert.equal(text(box), record('a', { To: 'kim@example.org', 'X-New': '2' }) + record('b'));
    await assert.rejects(
      server().edit(box, { op: 'store', row: 0, column: 4, value: '1' }),
      /Only from, to, cc, subject and flags/,
    );
  });

  it('strips one attachment or all', async () => {
    const box = await open(
      record(
        'a',
        ...multipart('mixed', ['\nHello', attachment('1.bin', 'one'), attachment('2.bin', 'two')]),
      ) + record('b'),
    );
    await change(box, { rows: [0] }, { kind: 'strip', index: 0 });
    assert.deepEqual(
      (await server().request('ties/message', { id: box.id, row: 0 })).attachments.map(({ name }) => name),
      ['2.bin'],
    );
    assert.deepEqual(await change(box, {}, { kind: 'strip' }), { count: 1 });
    await server().save(box);
    assert.deepEqual([await column(box, 8), text(box).includes(btoa('two'))], [[0, 0], false]);
  });

  it("moves by writing the copy at once, in the other folder's ways, and flagging the original", async () => {
    const box = await open(record('a', { Status: 'RO', 'X-UID': '4' }) + record('b'));
    const there = record('z', { 'X-Mozilla-Status': '0000' }).replaceAll('\n', '\r\n');
    const other = await open(there);
    await change(other, {}, { kind: 'mark', flags: { flagged: true } });
    await server().request('ties/mail/copy', { id: box.id, rows: [0], uri: uriOf(other.path), move: true });
    assert.equal(
      text(other),
      there +
        record('a', { Status: 'RO' }).replace('\n', '\nX-Mozilla-Status: 0001\n').replaceAll('\n', '\r\n'),
    );
    assert.deepEqual(
      [await column(box, 5), await column(other, 5)],
      [
        [['read', 'deleted'], []],
        [['flagged'], ['read']],
      ],
    );
  });

  it('does not double a message that is moved, brought back and moved again', async () => {
    const box = await open(record('a') + record('b') + record('a'));
    const other = await open(record('z'));
    const move = (...rows: number[]) =>
      server().request('ties/mail/copy', { id: box.id, rows, uri: uriOf(other.path), move: true });
    const subjects = () =>
      text(other)
        .match(/(?<=^Subject: )\w/gm)
        .join('');
    await move(0, 1);
    await server().request('ties/undo', { id: box.id });
    assert.deepEqual([await move(0, 1), subjects()], [{ count: 2 }, 'zab']);
    await move(2);
    assert.equal(subjects(), 'zaba', 'A twin is another message.');

    await server().request('ties/undo', { id: box.id });
    await server().request('ties/undo', { id: box.id });
    await change(other, { rows: [2] }, { kind: 'mark', flags: { deleted: true } });
    await server().save(other);
    await move(1);
    assert.equal(subjects(), 'zaab', 'A copy that has gone is written again.');
  });

  it('does not double a message that is moved again after its folder was closed unsaved', async () => {
    const { id, path } = await open(records('a', 'a', 'b'));
    const other = await open(record('z'));
    const move = (from: number) =>
      server().request('ties/mail/copy', { id: from, rows: [0], uri: uriOf(other.path), move: true });
    const copies = () => text(other).match(/^Subject: a/gm).length;
    await move(id);
    await server().request('ties/close', { id });
    const box = await server().open(path);
    await move(box.id);
    assert.equal(copies(), 1);
    await server().save(box);
    await move(box.id);
    assert.equal(copies(), 2, 'The twin that took its row is another message.');
  });

  for (const isSaved of [false, true]) {
    it(`writes a copy that has gone when a move${isSaved ? ' that was saved' : ''} is redone`, async () => {
      const [box, other] = [await open(ABC), await open(record('z'))];
      const subjects = (one) =>
        text(one)
          .match(/(?<=^Subject: )\w/gm)
          .join('');
      const ask = (method) => server().request(method, { id: box.id });
      await change(box, { rows: [0] }, DELETE);
      await server().request('ties/mail/copy', {
        id: box.id,
        rows: [1, 2],
        uri: uriOf(other.path),
        move: true,
      });
      if (isSaved) await server().save(box);
      await ask('ties/undo');
      await ask('ties/redo');
      assert.equal(subjects(other), 'zbc');
      await ask('ties/undo');
      writeFileSync(other.path, records('z', 'c'));
      await ask('ties/redo');
      await server().save(box);
      assert.deepEqual([text(box), subjects(other)], ['', 'zcb']);
    });
  }

  for (const [what, fields] of Object.entries({
    'with the number that an IMAP server gave it': { 'X-UID': '7' },
    'with no date or id': { Date: undefined, 'Message-ID': undefined },
  })) {
    it(`knows the copy of a message ${what}, and takes no other with its key for it`, async () => {
      const box = await open(record('a', fields) + record('a', fields, 'Another text.\n'));
      const target = maildir();
      const copies = () => ['new', 'cur'].flatMap((name) => readdirSync(join(target, name))).length;
      const move = () =>
        server().request('ties/mail/copy', { id: box.id, rows: [0], uri: uriOf(target), move: true });
      await move();
      await move();
      await server().save(box);
      for (const method of ['ties/undo', 'ties/redo']) await server().request(method, { id: box.id });
      assert.equal(copies(), 1);
    });
  }

  it('counts the messages that a redo or an undo takes out of the file, and no changed one', async () => {
    const box = await open(ABC);
    const ask = async (...methods) => {
      for (const method of methods) await server().request(`ties/${method}`, { id: box.id });
      return (await server().request('ties/mail/pending', { id: box.id })).removes;
    };
    await change(box, { rows: [0] }, DELETE);
    await change(box, { rows: [1] }, { kind: 'mark', flags: { read: true } });
    assert.equal(await ask('save', 'undo', 'undo'), 0);
    await ask('save');
    assert.deepEqual([await ask('redo'), await ask('redo'), await ask('save')], [1, 1, 0]);
    await server().request('ties/mail/import', {
      id: box.id,
      uri: uriOf(scratchFile('d.mbox', record('d'))),
    });
    assert.deepEqual([await ask('undo'), await ask('redo', 'save', 'undo')], [0, 1]);
  });

  it('says before a save how many moved messages have lost their copies', async () => {
    const box = await open(ABC);
    const target = scratchFolder();
    const pending = () => server().request('ties/mail/pending', { id: box.id });
    await server().request('ties/mail/copy', { id: box.id, rows: [0, 1], uri: uriOf(target), move: true });
    assert.deepEqual(await pending(), { removes: 2 });
    rmSync(join(target, 'new', readdirSync(join(target, 'new'))[0]));
    assert.deepEqual(await pending(), { removes: 2, withoutCopies: 1 });
    rmSync(target, { recursive: true });
    assert.deepEqual(await pending(), { removes: 2, withoutCopies: 2 });
  });

  for (const kind of ['mbox', 'Maildir']) {
    it(`takes the copies of an undone move back from ${kind === 'mbox' ? 'an' : 'a'} ${kind}, and no twin or other mail`, async () => {
      const { id, path } = await open(ABC);
      const target =
        kind === 'mbox'
          ? scratchFile('other.mbox', records('b', 'z'))
          : maildir({ 'new/1.a': eml('b'), 'new/2.a': eml('z') });
      const move = async (): Promise<number> => {
        await server().request('ties/mail/copy', { id, rows: [0, 1], uri: uriOf(target), move: true });
        return (await server().settled({ id })).step!.id;
      };
      const takeBack = async (step: number) =>
        (await server().request('ties/mail/takeBack', { id, step })).count;
      const inTarget = async () => (await column(await server().open(target), 3)).sort().join(' ');

      const step = await move();
      assert.deepEqual([await takeBack(step), await inTarget()], [0, 'a b b z']);
      await server().request('ties/undo', { id });
      assert.deepEqual([await takeBack(step), await inTarget(), text({ path })], [2, 'b z', ABC]);
      await server().request('ties/redo', { id });
      await server().save({ id });
      assert.deepEqual([await takeBack(step), await inTarget()], [0, 'a b z']);
    });
  }

  it('takes no copy back from a folder with unsaved edits, nor that of a message which only the edits hold', async () => {
    const { id } = await open(ABC);
    const other = await open(record('z'));
    await server().request('ties/mail/import', { id, uri: uriOf(scratchFile('d.mbox', record('d'))) });
    await server().request('ties/mail/copy', { id, rows: [0, 3], uri: uriOf(other.path), move: true });
    const step = (await server().settled({ id })).step!.id;
    await server().request('ties/undo', { id });
    await change(other, { rows: [0] }, DELETE);
    await assert.rejects(server().request('ties/mail/takeBack', { id, step }), /has unsaved changes/);
    await server().request('ties/undo', { id: other.id });
    assert.deepEqual(await server().request('ties/mail/takeBack', { id, step }), { count: 1 });
    assert.equal(text(other), records('z', 'd'));
  });

  it('keeps, of the copies of a message, the one with the most marks', async () => {
    const marks = [{}, { Status: 'RO' }, { 'X-Status': 'F' }, { 'X-Status': 'F' }, { 'X-Status': 'FD' }];
    const box = await open(marks.map((fields) => record('a', fields)).join('') + records('b', 'b'));
    const { rows } = await server().request('ties/mail/previewDuplicates', { id: box.id });
    assert.deepEqual(rows, [0, 1, 3, 6]);
    const shown = async (query: string) => {
      const { id } = await list(box, { once: true, query });
      return (await server().request('ties/mail/origins', { id, start: 0, count: 9 })).origins.sort();
    };
    assert.deepEqual(
      [await shown('-is:deleted'), await shown('-is:flagged')],
      [
        [2, 5],
        [1, 5],
      ],
    );
  });

  it('deletes no copy that alone is flagged or answered, and keeps none in the trash in place of another', async () => {
    const folder = scratchFolder({
      'Archive.mbox': record('a', { 'X-Status': 'A' }),
      'Trash.mbox': record('b', { 'X-Status': 'F' }) + record('c', { Status: 'RO' }),
      'Work.mbox': record('a', { 'X-Status': 'F' }) + records('b', 'c'),
    });
    const { id } = await server().open(folder);
    const { messages } = await server().request('ties/mail/previewDuplicates', { id });
    assert.deepEqual(
      messages.map(({ folder, subject }) => `${folder} ${subject}`),
      ['Trash c'],
    );
  });

  it('moves mail on from a wrong folder without doubling it', async () => {
    const folder = scratchFolder({
      'a.mbox': records('x', 'y'),
      'b.mbox': record('z'),
      'c.mbox': record('w'),
    });
    const { id } = await server().open(folder);
    const move = (name: string, query: string) =>
      server().request('ties/mail/copy', { id, query, uri: uriOf(join(folder, name)), move: true });
    await move('b.mbox', 'subject:x');
    await eventually(async () => assert.equal((await server().settled({ id })).size, 5));
    assert.deepEqual(await move('c.mbox', 'subject:x in:a'), { count: 0 });
    assert.deepEqual(await move('c.mbox', 'subject:x'), { count: 1 });
    assert.deepEqual(await server().request('ties/mail/pending', { id }), { removes: 2 });
    await server().save({ id });
    assert.deepEqual(
      ['a', 'b', 'c'].map((name) => text({ path: join(folder, `${name}.mbox`) })),
      [record('y'), record('z'), records('w', 'x')],
    );
  });

  for (const source of ['mbox', 'Maildir', 'directory']) {
    it(`takes a copy back after a saved move out of a ${source} is undone and saved`, async () => {
      const folder = scratchFolder({ 'from.mbox': ABC, 'to.mbox': record('z') });
      const paths = {
        mbox: join(folder, 'from.mbox'),
        Maildir: maildir({ 'cur/1.a:2,': eml('a') }),
        directory: folder,
      };
      const to = { path: join(folder, 'to.mbox') };
      const { id, size } = await server().open(paths[source]);
      await server().request('ties/mail/copy', { id, query: 'subject:a', uri: uriOf(to.path), move: true });
      const step = (await server().save({ id })).step!.id;
      await server().request('ties/undo', { id });
      assert.deepEqual(await server().request('ties/mail/takeBack', { id, step }), { count: 0 });
      await server().save({ id });
      assert.deepEqual(await server().request('ties/mail/takeBack', { id, step, count: true }), { count: 1 });
      assert.deepEqual(await server().request('ties/mail/takeBack', { id, step }), { count: 1 });
      assert.deepEqual([text(to), (await server().settled({ id })).size], [record('z'), size]);
    });
  }

  it('finds no copy to take back after a revert that leaves a saved move as it is', async () => {
    const folder = scratchFolder({ 'from.mbox': ABC, 'to.mbox': record('z') });
    const { id } = await server().open(folder);
    const uri = uriOf(join(folder, 'to.mbox'));
    await server().request('ties/mail/copy', { id, query: 'subject:a', uri, move: true });
    const step = (await server().save({ id })).step!.id;
    await change({ id }, { query: 'subject:b' }, DELETE);
    await server().request('ties/revert', { id });
    assert.deepEqual(await server().request('ties/mail/takeBack', { id, step, count: true }), { count: 0 });
  });

  it('makes a new folder of a Thunderbird profile among its local folders', async () => {
    const profile = scratchFolder({
      'prefs.js': '',
      'ImapMail/host/INBOX': ABC,
      'Mail/Local Folders/msgFilterRules.dat': '',
    });
    const { uri } = await server().request('ties/mail/createFolder', { uri: uriOf(profile), name: '2019' });
    assert.equal(uri, uriOf(join(profile, 'Mail/Local Folders/2019')));
  });

  it('strips the pictures of the HTML only if asked to', async () => {
    const html = 'Content-Type: text/html\n\n<p>Look</p><img src="cid:p">\n';
    const picture = 'Content-Type: image/png\nContent-ID: <p>\nContent-Transfer-Encoding: base64\n\neHh4\n';
    const box = await open(record('a', ...multipart('related', [html, picture])));
    const strip = { kind: 'strip', matching: 'filetype:png' } as const;
    assert.deepEqual(await change(box, {}, strip), { count: 0 });
    assert.deepEqual(await change(box, {}, { ...strip, inline: true }), { count: 1 });
    await server().save(box);
    assert.match(text(box), /X-Attachment-Removed[^]*<p>Look<\/p>/);
    assert.doesNotMatch(text(box), /eHh4/);
  });

  it('exports a thread of a list that hides copies without them, under its subject', async () => {
    const reply = record('Re: a', { 'In-Reply-To': '<a@example.org>', 'Message-ID': '<r@example.org>' });
    const { id } = await list(await open(record('a') + reply + reply + records('a', 'b')), { once: true });
    const path = join(scratchFolder(), 'thread.html');
    const picked = { id, rows: [0], threads: true };
    const done = await server().request('ties/mail/export', { ...picked, format: 'html', uri: uriOf(path) });
    assert.deepEqual([done.count, /<title>(.*)</.exec(text({ path }))?.[1]], [2, 'a']);
  });

  it('opens a winmail.dat by itself, and not as a folder of its directory', async () => {
    const folder = scratchFolder({ 'winmail.dat': tnef(packedFile('a.txt', 'Hello')), 'box.mbox': ABC });
    const { id } = await server().open(join(folder, 'winmail.dat'));
    const out = scratchFolder();
    await server().request('ties/mail/saveAttachments', { id, uri: uriOf(out) });
    assert.equal(text({ path: join(out, 'a.txt') }), 'Hello');
    assert.equal((await server().open(folder)).size, 3);
  });

  it('gives a saved attachment the time of its message', async () => {
    const [fields, body] = multipart('mixed', [attachment('bill.pdf', 'x')]);
    const { id } = await open(record('a', { ...fields, Date: 'Mon, 3 Mar 2014 10:00:00 +0000' }, body));
    const folder = scratchFolder();
    await server().request('ties/mail/saveAttachments', { id, uri: uriOf(folder) });
    assert.equal(statSync(join(folder, 'bill.pdf')).mtime.toISOString(), '2014-03-03T10:00:00.000Z');
  });

  it('leaves a move undone if its copies can no longer be written', async () => {
    const box = await open(ABC);
    const target = join(scratchFolder(), 'other.mbox');
    await server().request('ties/mail/copy', { id: box.id, rows: [1], uri: uriOf(target), move: true });
    await server().request('ties/undo', { id: box.id });
    writeFileSync(target, Buffer.alloc(100, 1));
    await assert.rejects(server().request('ties/redo', { id: box.id }), /not mail/);
    assert.deepEqual(await server().request('ties/mail/pending', { id: box.id }), { removes: 0 });
  });

  it('strips only the attachments that a search names', async () => {
    const files = multipart('mixed', ['\nText.', attachment('a.pdf', 'PDF'), attachment('b.jpg', 'JPEG')]);
    const box = await open(record('a', ...files));
    const matching = 'from:ann filetype:pdf';
    const { messages } = await server().request('ties/mail/previewStrip', {
      id: box.id,
      rows: [0],
      matching,
    });
    assert.deepEqual(
      messages[0].files.map(({ name }) => name),
      ['a.pdf'],
    );
    await assert.rejects(
      change(box, { rows: [0] }, { kind: 'strip', matching: 'ann' }),
      /names no attachments/,
    );
    await change(box, { rows: [0] }, { kind: 'strip', matching });
    await server().save(box);
    const { attachments } = await server().request('ties/message', { id: box.id, row: 0 });
    assert.deepEqual(
      attachments.map(({ name }) => name),
      ['b.jpg'],
    );
  });

  it('finds the mail of any list', async () => {
    const box = await open(record('a') + record('b', { 'List-Id': '<news.example.org>' }));
    assert.deepEqual(await column(await server().select(box, { query: 'has:list' }), 3), ['b']);
  });

  it('finds a full name in either order, and a PDF whose name has no ending', async () => {
    const scan = { 'Content-Type': 'application/pdf', 'Content-Disposition': 'attachment; filename=scan' };
    const box = await open(
      record('a', { From: 'Ann Smith <a@example.org>' }) +
        record('b', { From: '"Smith, Ann" <a@example.org>', ...scan }) +
        record('c', { From: 'Bob Smith <b@example.org>, Ann <c@example.org>' }),
    );
    const found = async (query: string) =>
      (await server().settled(await server().request('ties/mail/list', { id: box.id, query }))).size;
    assert.deepEqual([await found('from:"Ann Smith"'), await found('filetype=pdf')], [2, 1]);
    for (const query of ['has:pdf', 'type:pdf']) await assert.rejects(found(query), /write filetype:pdf/);
  });

  it('flags nothing when the copy fails', async () => {
    const box = await open(ABC);
    const csv = scratchFile('a.csv', 'a,b\n');
    for (const [path, cause] of [
      [csv, /not mail/],
      [box.path, /come from that file/],
    ] as const)
      await assert.rejects(
        server().request('ties/mail/copy', { id: box.id, uri: uriOf(path), move: true }),
        cause,
      );
    assert.deepEqual([(await server().settled(box)).dirty, text({ path: csv })], [false, 'a,b\n']);
  });

  it('imports messages and merges folders as one step, then finds the duplicates', async () => {
    const box = await open(records('a', 'b'));
    const root = scratchFolder({
      'c.eml': eml('c').replaceAll('\n', '\r\n'),
      'more.mbox': records('b', 'd'),
    });
    assert.deepEqual(
      await server().request('ties/mail/import', {
        id: box.id,
        uri: ['c.eml', 'more.mbox'].map((name) => uriOf(join(root, name))),
      }),
      { count: 3 },
    );
    writeFileSync(join(root, 'more.mbox'), '');
    await server().request('ties/undo', box);
    assert.equal((await server().settled(box)).size, 2);
    await server().request('ties/redo', box);
    assert.deepEqual(await server().request('ties/mail/duplicates', box), { count: 1 });
    await server().save(box);
    assert.equal(text(box), records('a', 'b', 'c', 'd'));
  });

  it('takes in a message that arrives in two writes, under unsaved edits', async () => {
    const box = await open(ABC);
    await change(box, { rows: [0] }, DELETE);
    for (const piece of [record('d').slice(0, 20), record('d').slice(20, 90), record('d').slice(90)]) {
      appendFileSync(box.path, piece);
      await server().rows(box);
    }
    assert.deepEqual(await column(box, 3), ['a', 'b', 'c', 'd']);
    await server().save(box);
    assert.equal(text(box), records('b', 'c', 'd'));
  });

  it('never saves over a folder that another program has rewritten', async () => {
    const box = await open(ABC);
    await change(box, { rows: [0] }, DELETE);
    writeFileSync(box.path, records('x', 'y', 'z', 'zz'));
    await assert.rejects(server().save(box), /another program has changed it/);
    assert.equal(text(box), records('x', 'y', 'z', 'zz'));
  });

  it('restores its edits in another server, although mail has arrived since', async () => {
    const box = await open(ABC);
    const backup = uriOf(join(dirname(box.path), 'backup'));
    await change(box, { rows: [0] }, DELETE);
    await change(box, { rows: [1] }, { kind: 'mark', flags: { read: true } });
    await server().request('ties/mail/import', { id: box.id, uri: uriOf(scratchFile('d.eml', eml('d'))) });
    await server().request('ties/backup', { id: box.id, uri: backup });
    await server().request('ties/close', box);
    appendFileSync(box.path, record('e'));
    const next = await TestServer.start();
    try {
      await next.save(await next.open(box.path, { backup }));
    } finally {
      await next.stop();
    }
    assert.equal(text(box), record('b', { Status: 'RO' }) + records('c', 'd', 'e'));
  });
});
