import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../../support/eventually';
import { attachment, eml, maildir, multipart, needs, record } from '../../support/mail';
import { DELETE, useMailServer } from '../../support/mail-server';
import { INFO, isWindows, read } from '../../support/other-programs';
import { scratchFile } from '../../support/scratch';
import { TestServer, uriOf } from '../../support/server';

const filesIn = (path: string): string[] =>
  ['cur', 'new', 'tmp'].flatMap((one) =>
    fs
      .readdirSync(join(path, one))
      .sort()
      .map((name) => `${one}/${name}`),
  );

const sample = (): string =>
  maildir({ [`cur/1.a${INFO}PSa`]: eml('a'), [`cur/2.b,U=7${INFO}F`]: eml('b'), 'new/3.c': eml('c') });

describe('a Maildir', () => {
  const { server, open, list, subjects, change } = useMailServer();
  const column = async (box: { id: number }, at: number) =>
    (await server().rows(box)).map((cells) => cells[at]);
  const undo = ({ id }: { id: number }) => server().request('ties/undo', { id });

  it('takes flags from the names, and saves them by renames that keep all else', async () => {
    const path = sample();
    fs.writeFileSync(join(path, 'dovecot-keywords'), '0 Tax\n');
    const before = filesIn(path);
    const box = await server().open(path);
    assert.equal(box.class, 'Maildir');
    assert.deepEqual(await column(box, 5), [['read'], ['flagged'], []]);
    assert.deepEqual(await column(box, 6), [['Tax'], [], []]);
    await change(box, {}, { kind: 'mark', flags: { read: true, answered: true } });
    assert.deepEqual(filesIn(path), before);
    assert.equal((await server().save(box)).dirty, false);
    assert.deepEqual(filesIn(path), [`cur/1.a${INFO}PRSa`, `cur/2.b,U=7${INFO}FRS`, `cur/3.c${INFO}RS`]);
    assert.equal(read(join(path, `cur/3.c${INFO}RS`)), eml('c'));
    await undo(box);
    await server().save(box);
    assert.deepEqual(filesIn(path), [before[0], before[1], `cur/3.c${INFO}`]);
  });

  it('deletes and strips on a save, and undo brings both back after it', async () => {
    const whole = eml('big', ...multipart('mixed', ['\nText.', attachment('a.pdf', 'content')]));
    const path = maildir({ [`cur/1.a${INFO}Sa`]: eml('a'), [`cur/2.b${INFO}F`]: whole });
    const box = await server().open(path);
    await change(box, { rows: [0] }, DELETE);
    await change(box, { rows: [1] }, { kind: 'strip' });
    assert.deepEqual(await server().request('ties/mail/pending', { id: box.id }), { removes: 1 });
    await server().save(box);
    const [stripped, ...others] = filesIn(path);
    assert.deepEqual([others, stripped.endsWith(`${INFO}F`), stripped.includes('2.b')], [[], true, false]);
    assert.match(read(join(path, stripped)), /Attachment removed: a\.pdf/);
    await undo(box);
    await undo(box);
    await server().save(box);
    const restored = filesIn(path).map((file) => [file.at(-1), read(join(path, file))]);
    assert.deepEqual(restored.sort(), [
      ['F', whole],
      ['a', eml('a')],
    ]);
  });

  it('keeps what other programs deliver, rename and remove while it has edits', async () => {
    const path = sample();
    const box = await server().open(path);
    const shown = await list(box, { ascending: true });
    const { key } = await server().request('ties/mail/read', { id: box.id, row: 2 });
    await change(box, { rows: [1, 2] }, { kind: 'mark', flags: { answered: true } });
    fs.writeFileSync(join(path, 'new/0.d'), eml('d'));
    fs.renameSync(join(path, 'new/3.c'), join(path, `cur/3.c${INFO}S`));
    fs.unlinkSync(join(path, `cur/1.a${INFO}PSa`));
    await server().save(box);
    assert.deepEqual(filesIn(path), [`cur/2.b,U=7${INFO}FR`, `cur/3.c${INFO}RS`, 'new/0.d']);
    await eventually(async () => assert.deepEqual(await subjects(shown), ['b', 'c', 'd']));
    assert.deepEqual(await server().request('ties/mail/locate', { id: shown.id, key }), {
      row: 1,
      origin: 1,
    });
    await assert.rejects(
      change(box, { rows: [0], numbering: box.options.numbering as number }, DELETE),
      /moved/,
    );
  });

  it('moves mail to and from an mbox file with its flags, and has the copy on the disk first', async () => {
    const path = sample();
    const mbox = await open(record('x', { Status: 'RO', 'X-Status': 'F' }, '>From me\n'));
    await server().request('ties/mail/copy', { id: mbox.id, uri: uriOf(path), move: true });
    const arrived = filesIn(path).find((file) => file.endsWith(`${INFO}FS`)) ?? '';
    assert.match(read(join(path, arrived)), /\n\nFrom me\n$/);
    assert.match(read(mbox.path), /Subject: x/);
    await server().save(mbox);

    const box = await server().open(path);
    await server().request('ties/mail/copy', {
      id: box.id,
      query: 'subject:a OR subject:b',
      uri: uriOf(mbox.path),
      move: true,
    });
    assert.equal(filesIn(path).length, 4);
    assert.deepEqual(await column(mbox, 5), [['read'], ['flagged']]);
    await server().save(box);
    assert.deepEqual(await column(box, 3), ['x', 'c']);
    await assert.rejects(server().request('ties/mail/copy', { id: box.id, uri: uriOf(path) }), /come from/);
  });

  it('has its unsaved edits again after the server has died', async () => {
    const path = sample();
    const backup = uriOf(scratchFile('backup'));
    const first = await TestServer.start();
    const { id } = await first.open(path);
    await first.request('ties/backup', { id, uri: backup, follow: true });
    await first.request('ties/mail/import', { id, uri: uriOf(scratchFile('new.eml', eml('new'))) });
    await first.request('ties/mail/change', { id, rows: [0], change: DELETE });
    await first.edit({ id }, { op: 'store', row: 1, column: 3, value: 'edited' });
    await first.stop('SIGKILL');
    const box = await server().open(path, { backup });
    await server().save(box);
    assert.deepEqual(await column(box, 3), ['edited', 'c', 'new']);
    assert.equal(filesIn(path).length, 3);
  });

  it('lists a file that it cannot read as such, and does not delete it', async () => {
    const path = sample();
    fs.mkdirSync(join(path, 'cur/4.odd'));
    const box = await server().open(path);
    assert.deepEqual(await column(box, 3), ['a', 'b', 'c', 'Cannot be read: cur/4.odd']);
    assert.deepEqual(
      box.problems.map(({ row }) => row),
      [3],
    );
    await assert.rejects(change(box, {}, DELETE), /cannot be read/);
  });

  it("agrees with Python's mailbox on messages, flags and Maildir++ folders", async function () {
    if (isWindows) this.skip();
    needs(this, 'python3');
    const path = scratchFile('Mail');
    const python = (script: string): string =>
      execFileSync('python3', [
        '-c',
        `import mailbox, sys\nbox = mailbox.Maildir(sys.argv[1])\n${script}`,
        path,
      ]).toString();
    python(`box.add_folder('Lists.Perl')
for subject, flags in [('a', 'FS'), ('b', 'R')]:
  message = mailbox.MaildirMessage('Subject: ' + subject + '\\n\\ntext\\n')
  message.set_subdir('cur'); message.set_flags(flags); box.add(message)`);
    const box = await server().open(path);
    assert.deepEqual(await subjects(await list(box, { query: 'is:read is:flagged' })), ['a']);
    const made = await server().request('ties/mail/createFolder', { uri: uriOf(path), name: 'Büro' });
    const { folders } = await server().request('ties/mail/folders', { uri: uriOf(path) });
    assert.deepEqual(
      folders.map(({ name }) => name),
      ['Büro', 'Lists/Perl'],
    );
    const below = await server().request('ties/mail/folders', { uri: folders[1].uri });
    assert.deepEqual(below.folders, [], 'The empty file `maildirfolder` is no folder.');
    await server().request('ties/mail/copy', { id: box.id, query: 'subject:a', uri: made.uri, move: true });
    await change(box, { query: 'subject:b' }, { kind: 'mark', flags: { read: true } });
    await server().save(box);
    const seen = python(
      `for one in [box, box.get_folder('B&APw-ro')]: print([(m['subject'], m.get_flags()) for m in one])`,
    );
    assert.equal(seen, "[('b', 'RS')]\n[('a', 'FS')]\n");
  });

  it('agrees with mutt, which changes the same Maildir', async function () {
    if (process.platform !== 'linux') this.skip();
    needs(this, 'mutt', '-v');
    needs(this, 'script');
    const path = sample();
    const box = await server().open(path);
    await change(box, { rows: [2] }, { kind: 'mark', flags: { flagged: true, answered: true } });
    await server().save(box);
    const keys = '<delete-pattern>~F ~Q<enter><tag-pattern>~s b<enter><tag-prefix><flag-message><quit>';
    const settings = scratchFile(
      'muttrc',
      `set delete=yes move=no mark_old=no sleep_time=0 folder=${path}\npush "${keys}"\n`,
    );
    execFileSync('script', ['-qec', `mutt -n -F ${settings} -f ${path}`, '/dev/null'], {
      env: { ...process.env, TERM: 'vt100' },
      timeout: 20_000,
    });
    await eventually(async () => assert.deepEqual(await column(box, 5), [['read'], []]));
  });
});
