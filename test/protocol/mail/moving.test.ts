import assert from 'node:assert/strict';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../../support/eventually';
import { eml, maildir, record, records } from '../../support/mail';
import { DELETE, useMailServer } from '../../support/mail-server';
import { scratchFile, scratchFolder } from '../../support/scratch';
import { uriOf } from '../../support/server';

const ABC = records('a', 'b', 'c');
const text = ({ path }: { path: string }): string => readFileSync(path, 'utf8');

describe('moving mail over the protocol', () => {
  const { server, open, change } = useMailServer();
  const column = async (box: { id: number }, at: number) =>
    (await server().rows(box)).map((cells) => cells[at]);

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

  it('leaves a move undone if its copies can no longer be written', async () => {
    const box = await open(ABC);
    const target = join(scratchFolder(), 'other.mbox');
    await server().request('ties/mail/copy', { id: box.id, rows: [1], uri: uriOf(target), move: true });
    await server().request('ties/undo', { id: box.id });
    writeFileSync(target, Buffer.alloc(100, 1));
    await assert.rejects(server().request('ties/redo', { id: box.id }), /not mail/);
    assert.deepEqual(await server().request('ties/mail/pending', { id: box.id }), { removes: 0 });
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
});
