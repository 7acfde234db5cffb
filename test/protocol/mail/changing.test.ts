import assert from 'node:assert/strict';
import { appendFileSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { attachment, eml, multipart, record, records } from '../../support/mail';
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
