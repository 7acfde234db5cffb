import assert from 'node:assert/strict';
import {
  appendFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { Cavity, Mbox, MboxById, Message, Select, tie, tied, untie } from '../../../server';
import { attachment, eml, multipart, on, record, records, subjectsOf, useFolders } from '../../support/mail';
import { isLinux } from '../../support/other-programs';
import { scratchFile, scratchFolder } from '../../support/scratch';

const ABC = records('a', 'b', 'c');
const text = ({ path }: { path: string }): string => readFileSync(path, 'utf8');

describe('Mbox as an array', () => {
  const { holding } = useFolders();

  it('fetches, and counts a deleted message as undefined until it is written', () => {
    const folder = holding(ABC);
    const box = folder.face;
    delete box[1];
    assert.deepEqual(
      [[...box].map((one) => one?.subject), box.length, box.at(-1)!.subject],
      [['a', undefined, 'c'], 3, 'c'],
    );
    const held = box[2]!;
    folder.write();
    assert.deepEqual([text(folder), held.subject], [records('a', 'c'), 'c']);
  });

  it('pushes, and stores only at the first free index', () => {
    const folder = holding(records('a'));
    folder.face.push(Message.from(eml('b')));
    folder.face[2] = Message.from(eml('c'));
    for (const index of [0, 4])
      assert.throws(() => (folder.face[index] = Message.from(eml('d'))), /only at the end/);
    folder.write();
    assert.equal(text(folder), ABC);
  });

  it('flags the tail when it shrinks, and refuses to move messages', () => {
    const { face } = holding(ABC);
    face.length = 1;
    assert.deepEqual(
      [...face].map((one) => one?.subject),
      ['a', undefined, undefined],
    );
    for (const name of ['shift', 'unshift', 'pop', 'splice'])
      assert.throws(() => face[name](0), new RegExp(`Mbox does not support ${name}`));
  });

  it('saves by itself at the end of the tick and on untie, and only with access', async () => {
    const path = scratchFile('box', ABC);
    const reading = tie(Mbox, path);
    assert.throws(() => delete reading[0], /open for reading/);
    untie(reading);
    const box = tie(Mbox, path, { access: 'rw' });
    delete box[0];
    assert.equal(text({ path }), ABC);
    await Promise.resolve();
    assert.equal(text({ path }), records('b', 'c'));
    delete box[1];
    untie(box);
    assert.equal(text({ path }), records('c'));
  });

  it('works under Select and Cavity, which follow its changes', () => {
    const folder = holding(
      record('a', on('2024-01-05')) +
        record('b', on('2024-03-01'), 'roses\n') +
        record('c', on('2024-03-09'), 'Roses\n'),
    );
    const found = tie(Select, folder.face, {
      query: 'roses is:unread',
      sort: [{ by: 'date', reverse: true }],
    });
    const months = tie(Cavity, { from: folder.face, key: 'date', step: '1 month' });
    assert.deepEqual(
      [[...found].map((one) => one.subject), [...months]],
      [
        ['c', 'b'],
        [1, undefined, 2],
      ],
    );
    folder.message(2)!.mark({ read: true });
    folder.push(eml('d', on('2024-02-02')));
    assert.deepEqual([[...found].map((one) => one.subject), [...months]], [['b'], [1, 1, 2]]);
    for (const view of [found, months]) tied(view).close();
  });
});

describe('Mbox as a folder', () => {
  const { at, holding } = useFolders();

  it('gives messages by range, label, state, test and id', () => {
    const folder = holding(
      record('a', { 'X-Keywords': 'work' }) + record('b', { Status: 'RO' }) + record('c'),
    );
    folder.delete(2);
    const subjects = (filter: object): string =>
      folder
        .messages(filter)
        .map(({ subject }) => subject)
        .join('');
    const filters = [
      { start: 1 },
      { end: -1 },
      { label: 'work' },
      { label: '!read' },
      { deleted: true },
      { deleted: false },
      { test: ({ subject }) => subject === 'b' },
    ];
    assert.deepEqual(filters.map(subjects), ['bc', 'ab', 'a', 'ac', 'c', 'ab', 'b']);
    assert.deepEqual(
      [folder.find('<b@example.org>')!.subject, folder.find('c@example.org')],
      ['b', undefined],
    );
    const { start, end } = folder.message(1)!.head.place!;
    assert.equal(text(folder).slice(start, end), eml('b', { Status: 'RO' }, ''));
  });

  it('finds its file by $MAIL and by =name', () => {
    const folderDir = scratchFolder({ work: ABC });
    assert.equal(at('=work', { folderDir }).size(), 3);
    const { MAIL } = process.env;
    process.env.MAIL = join(folderDir, 'work');
    try {
      using box = tie(Mbox);
      assert.equal(box.length, 3);
    } finally {
      if (MAIL === undefined) delete process.env.MAIL;
      else process.env.MAIL = MAIL;
    }
  });

  it('creates a missing file with the first write, and not before', () => {
    const folder = at(join(scratchFolder(), 'deep', 'new'), { access: 'rw', create: true });
    folder.push(eml('a'));
    assert.equal(existsSync(dirname(folder.path)), false);
    folder.write();
    assert.equal(text(folder), record('a'));
  });

  it('only adds with the access "a"', () => {
    const folder = holding(ABC, { access: 'a' });
    assert.throws(() => folder.delete(0), /only for adding/);
    folder.push(eml('d'));
    folder.write();
    assert.equal(text(folder), ABC + record('d'));
  });

  it('escapes what it adds, and never glues it to an unfinished message', () => {
    const body = 'From here\n>From there\nend';
    for (const add of [
      (path: string) => Mbox.append(path, [eml('b', {}, body)]),
      (path: string) =>
        [at(path, { access: 'rw' })].map((one) => (one.push(eml('b', {}, body)), one.write())),
    ]) {
      const path = scratchFile('box', record('a').trimEnd());
      add(path);
      assert.equal(text({ path }), record('a') + record('b', {}, '>From here\n>>From there\nend\n'));
    }
  });

  it('reads what has arrived, and keeps it when it writes', () => {
    const folder = holding(ABC);
    folder.delete(0);
    appendFileSync(folder.path, record('d'));
    assert.deepEqual(
      folder.update().map(({ subject }) => subject),
      ['d'],
    );
    assert.deepEqual(folder.update(), []);
    appendFileSync(folder.path, record('e'));
    folder.write();
    assert.equal(text(folder), records('b', 'c', 'd', 'e'));
  });

  it('writes with the deleted kept, and closes with or without writing', () => {
    const [kept, dropped, written] = [0, 1, 2].map(() => holding(records('a', 'b')));
    for (const folder of [kept, dropped, written]) folder.delete(0);
    kept.write({ keepDeleted: true });
    dropped.close();
    written.close({ write: true });
    assert.deepEqual([kept, dropped, written].map(text), [
      record('a', { 'X-Status': 'D' }) + record('b'),
      records('a', 'b'),
      record('b'),
    ]);
    assert.deepEqual(
      kept.messages({ deleted: true }).map(({ subject }) => subject),
      ['a'],
    );
    kept.write();
    assert.equal(text(kept), record('b'));
  });

  it('lists, creates, copies and deletes sub-folders', () => {
    const root = scratchFolder({ Inbox: ABC, 'Inbox.sbd/Old': record('old'), 'Inbox.sbd/Old.msf': '' });
    const folder = at(join(root, 'Inbox'), { access: 'rw' });
    const made = folder.createSubFolder('New');
    made.push(Message.from(eml('new')));
    made[Symbol.dispose]();
    tied(folder.openSubFolder('New')).close();
    assert.deepEqual(folder.subFolders(), ['New', 'Old']);
    assert.throws(() => folder.createSubFolder('Old'), /already exists/);
    assert.throws(() => folder.createSubFolder('../out'), /cannot be the name/);
    folder.delete(1);
    folder.copyTo(join(root, 'Copy'), { subFolders: true });
    assert.deepEqual(
      ['Copy', 'Copy.sbd/Old'].map((name) => text({ path: join(root, name) })),
      [records('a', 'c'), record('old')],
    );
    at(join(root, 'Copy'), { access: 'rw' }).deleteFolder({ subFolders: true });
    assert.deepEqual(readdirSync(root), ['Inbox', 'Inbox.sbd']);
  });

  it('drops copies without keepDups, but no message that only shares an id', () => {
    const content = records('a', 'a') + record('a', {}, 'Other text.\n');
    assert.equal(holding(content).messages({ deleted: false }).length, 3);
    const folder = holding(content, { keepDups: false });
    folder.push(eml('a'), eml('b'));
    folder.write();
    assert.equal(text(folder), record('a') + record('a', {}, 'Other text.\n') + record('b'));
  });

  it('removes an emptied file only if asked', () => {
    for (const removeWhenEmpty of [false, true]) {
      const folder = holding(ABC, { removeWhenEmpty });
      folder.clear();
      folder.write();
      assert.equal(existsSync(folder.path), !removeWhenEmpty);
    }
  });

  for (const writePolicy of ['replace', 'inplace', undefined]) {
    it(`keeps every other byte under the policy ${writePolicy}`, () => {
      const odd = `\ufeff\n${record('a', { 'X-UID': '1   ' }).replaceAll('\n', '\r\n')}`;
      const folder = holding(`${odd}${records('b', 'c')}${record('d').trimEnd()}`, { writePolicy });
      const { ino } = statSync(folder.path);
      folder.delete(1);
      folder.message(2)!.head.set('Subject', 'A longer subject');
      folder.write();
      assert.equal(
        text(folder),
        odd + record('c').replace('Subject: c', 'Subject: A longer subject') + record('d').trimEnd(),
      );
      assert.equal(statSync(folder.path).ino === ino, writePolicy === 'inplace' || !isLinux);
      assert.deepEqual(readdirSync(dirname(folder.path)), ['box.mbox']);
    });
  }

  it('keeps Content-Length and Lines true when it strips an attachment', () => {
    const [fields, body] = multipart('mixed', ['\nHello', attachment('big.bin', 'x'.repeat(900))]);
    const folder = holding(
      record('a', { ...fields, 'Content-Length': `${body.length}`, Lines: '1' }, body) + record('b'),
    );
    folder.message(0)!.stripAttachments();
    folder.write();
    const { head, attachments, text: shown } = folder.message(0)!;
    const left = text(folder).slice(head.place!.end, -record('b').length - 1);
    assert.deepEqual(
      [head.get('content-length')!.integer, head.get('lines')!.integer, attachments],
      [left.length, left.split('\n').length - 1, []],
    );
    assert.match(shown, /^Hello\n\[Attachment removed: big\.bin/);
  });

  it('neither splits nor joins messages by a change to a head', () => {
    const quoting = `Quoted:\n\n${record('inner')}`;
    const folder = holding(
      `${record('a', { 'Content-Length': `${quoting.length}` }, quoting)}From -\nSubject: b\n\nText\n`,
    );
    folder.message(0)!.head.delete('content-length');
    folder.message(1)!.head.delete('subject');
    folder.write();
    assert.deepEqual(
      holding(text(folder))
        .messages()
        .map((message) => message.text),
      [quoting, 'Text\n'],
    );
  });

  it('keeps the folder data of an IMAP server', () => {
    const data = record('data', { 'X-IMAP': '9 4' });
    const hidden = holding(data + ABC);
    hidden.clear();
    hidden.write();
    assert.equal(text(hidden), data);

    const based = holding(record('a', { 'X-IMAPbase': '9 4' }) + record('b'));
    based.delete(0);
    based.write();
    assert.equal(text(based), record('b', { 'X-IMAPbase': '9 4' }));
    based.delete(0);
    based.write();
    assert.match(text(based), /^X-IMAP: 9 4$/m);
    assert.deepEqual([based.size(), holding(text(based)).size()], [0, 0]);
  });

  it("waits for another program's lock, keeps its edits, and breaks a stale lock", () => {
    const folder = holding(ABC, { lockWait: 0, lockTimeout: 60 });
    const lock = `${folder.path}.lock`;
    writeFileSync(lock, '');
    folder.delete(0);
    assert.throws(() => folder.write(), /another program holds its lock/);
    assert.throws(
      () => Mbox.append(folder.path, [eml('d')], { lockWait: 0 }),
      /another program holds its lock/,
    );
    assert.equal(text(folder), ABC);
    utimesSync(lock, 1, 1);
    folder.write();
    assert.deepEqual([subjectsOf(folder), existsSync(lock)], [['b', 'c'], false]);
  });

  it('takes the lock that it is told to, or none', () => {
    const lockFile = scratchFile('other.lock', '');
    const [named, none] = [holding(ABC, { lockFile, lockWait: 0 }), holding(ABC, { lockType: 'none' })];
    writeFileSync(`${none.path}.lock`, '');
    for (const folder of [named, none]) folder.delete(0);
    assert.throws(() => named.write(), /other\.lock/);
    none.write();
    assert.equal(text(none), records('b', 'c'));
  });
});

describe('MboxById', () => {
  const { holding } = useFolders();

  it('has the ids of the messages that are not deleted, and the first of two', () => {
    const folder = holding(records('a', 'b') + record('twin', { 'Message-ID': '<a@example.org>' }));
    using byId = tie(MboxById, folder.face);
    assert.deepEqual(
      [Object.keys(byId), byId['a@example.org'].subject],
      [['a@example.org', 'b@example.org'], 'a'],
    );
    delete byId['b@example.org'];
    byId.anything = Message.from(eml('c'));
    assert.deepEqual(
      [Object.keys(byId), 'b@example.org' in byId, folder.size()],
      [['a@example.org', 'c@example.org'], false, 4],
    );
    tied(byId).clear();
    assert.deepEqual([Object.keys(byId), folder.messages({ deleted: true }).length], [[], 4]);
  });

  it('gives a dummy for an ancestor that is missing, and a lasting id to a message with none', () => {
    const folder = holding(record('a', { 'Message-ID': undefined, References: '<lost@example.org>' }));
    using byId = tie(MboxById, folder.face);
    assert.deepEqual([byId['lost@example.org'].isDummy, byId['never@example.org']], [true, undefined]);
    const [id] = Object.keys(byId);
    byId[id].mark({ read: true });
    folder.write();
    assert.equal(holding(text(folder).replaceAll('\n', '\r\n')).message(0)!.id, id);
  });
});
