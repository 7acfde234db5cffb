import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { CancellationTokenSource } from 'vscode-jsonrpc';
import { eventually } from '../../support/eventually';
import { isLinux, isWindows, itIf, read, replace } from '../../support/other-programs';
import { DELETION, SAMPLES } from '../../support/samples';
import { scratchFile, scratchFolder } from '../../support/scratch';
import { TestServer, uriOf, useServer } from '../../support/server';

const isRoot = process.getuid?.() === 0;
const NOBODY = 65534;

for (const { name, class: className, before, after } of SAMPLES) {
  describe(`saving ${className}`, () => {
    const server = useServer();
    const edited = async (path = scratchFile(name, before), using = server()) => {
      const { id } = await using.edit(await using.open(path), DELETION);
      return { id, path };
    };
    /** The save fails, the file stays as it is, and Save As still has the edits. */
    const refused = async (tie, message, using = server()) => {
      const left = fs.existsSync(tie.path) && read(tie.path);
      await assert.rejects(using.save(tie), message);
      assert.equal(fs.existsSync(tie.path) && read(tie.path), left);
      const copy = scratchFile(name);
      fs.chmodSync(dirname(copy), 0o777);
      assert.equal((await using.request('ties/save', { id: tie.id, uri: uriOf(copy) })).dirty, true);
      assert.equal(read(copy), after);
    };

    it('writes nothing to the file or beside it before the save', async () => {
      const { path } = await edited();
      assert.deepEqual([read(path), fs.readdirSync(dirname(path))], [before, [name]]);
    });

    itIf(!isWindows)('keeps the mode, the owner and a symbolic link', async () => {
      const [path, link] = [scratchFile(name, before), scratchFile(name)];
      fs.chmodSync(path, 0o640);
      if (isRoot) fs.chownSync(path, 1234, 5678);
      fs.symlinkSync(path, link);
      const old = fs.statSync(path);
      await server().save(await edited(link));
      const { mode, uid, gid } = fs.statSync(path);
      assert.deepEqual(
        [read(path), mode, uid, gid, fs.readlinkSync(link)],
        [after, old.mode, old.uid, old.gid, path],
      );
    });

    it('keeps a hard link', async () => {
      const [path, link] = [scratchFile(name, before), scratchFile(name)];
      fs.linkSync(path, link);
      await server().save(await edited(path));
      assert.equal(read(link), after);
    });

    it('refuses a read-only file', async () => {
      const tie = await edited();
      fs.chmodSync(tie.path, 0o444);
      await refused(tie, /the file is read-only/);
    });

    itIf(isLinux)('refuses a read-only folder', async () => {
      // Root may write anywhere, so the server gives that up once it is loaded.
      const drop = scratchFile('drop.cjs', `setImmediate(() => process.setuid(${NOBODY}))`);
      const humble = await TestServer.start({
        execArgv: isRoot ? ['--require', drop] : [],
        env: { PATH: '' },
      });
      const path = scratchFile(name, before);
      fs.chmodSync(dirname(dirname(path)), 0o755);
      for (const one of [path, dirname(path)]) fs.chmodSync(one, 0o777);
      try {
        const tie = await edited(path, humble);
        fs.chmodSync(dirname(path), 0o555);
        await refused(tie, /permission was denied/, humble);
      } finally {
        fs.chmodSync(dirname(path), 0o755);
        await humble.stop();
      }
    });

    it('refuses a file that has vanished, unless told to write it again', async () => {
      const tie = await edited();
      fs.unlinkSync(tie.path);
      await refused(tie, /deleted or moved/);
      await server().request('ties/save', { id: tie.id, overwrite: true });
      assert.equal(read(tie.path), after);
    });

    for (const [how, change] of Object.entries({ replaced: replace, rewritten: fs.writeFileSync })) {
      it(`follows a file that another program has ${how}, when it has no edits`, async () => {
        const path = scratchFile(name, before);
        const { id, size } = await server().open(path);
        change(path, after);
        await eventually(() =>
          assert.equal(server().changes.findLast((info) => info.id === id)?.size, size - 1),
        );
        assert.doesNotMatch(JSON.stringify(await server().rows({ id })), /two/);
      });

      it(`never silently overwrites a file that another program has ${how}`, async () => {
        const tie = await edited();
        const rows = await server().rows(tie);
        change(tie.path, before.replaceAll('one', 'a longer first'));
        assert.deepEqual(await server().rows(tie), rows);
        await refused(tie, { data: { code: 'conflict' } });
        await server().request('ties/revert', { id: tie.id });
        assert.match(JSON.stringify(await server().rows(tie)), /a longer first.*two/);
      });
    }

    it('undoes past a save', async () => {
      const tie = await edited();
      await server().save(tie);
      assert.equal((await server().request('ties/undo', { id: tie.id })).dirty, true);
      await server().save(tie);
      assert.equal(read(tie.path), before);
    });

    it('carries on from its backup after the server is killed, and applies that to no other file', async () => {
      const dying = await TestServer.start();
      const path = scratchFile(name, before);
      const backup = uriOf(scratchFile('backup'));
      const opened = await dying.open(path);
      await dying.request('ties/backup', { id: opened.id, uri: backup, follow: true });
      await dying.edit(opened, DELETION);
      await dying.stop('SIGKILL');

      await assert.rejects(server().open(scratchFile(name, before), { backup }), /they belong to/);
      replace(path, before.replace('one', 'eno'));
      await assert.rejects(server().open(path, { backup }), /has changed since/);
      replace(path, before);
      await server().save(await server().open(path, { backup }));
      assert.equal(read(path), after);
    });
  });
}

describe('saving a large file', () => {
  const server = useServer();
  const text = `n,word\n${Array.from({ length: 3_000_000 }, (_, n) => `${n},some words to fill it\n`).join('')}`;
  const change = { op: 'store', row: 0, column: 1, value: 'x' };
  let path;
  let tie;
  beforeEach(async () => {
    path = scratchFile('t.csv', text);
    tie = await server().edit(await server().open(path), change);
  });
  afterEach(async () => {
    await server().request('ties/close', { id: tie.id });
    fs.rmSync(path);
  });

  it('can be cancelled, which leaves the file and the edits', async () => {
    const source = new CancellationTokenSource();
    const saving = server().request('ties/save', { id: tie.id }, source.token);
    source.cancel();
    await assert.rejects(saving, /Cancelled/);
    assert.deepEqual(
      [read(path) === text, fs.readdirSync(dirname(path)), (await server().settled(tie)).dirty],
      [true, ['t.csv'], true],
    );
  });

  it('queues an edit that is made meanwhile', async () => {
    const [saved, later] = await Promise.all([
      server().save(tie),
      server().edit(tie, { ...change, value: 'y' }),
    ]);
    assert.deepEqual([saved.dirty, later.dirty, read(path).slice(0, 11)], [false, true, 'n,word\n0,x\n']);
  });

  it('backs up the edits, not the file', async () => {
    await server().edit(
      tie,
      { op: 'insertColumn', column: 0, name: 'new' },
      { op: 'splice', row: 5, remove: 1_000_000, rows: [] },
    );
    const backup = scratchFile('backup');
    await server().request('ties/backup', { id: tie.id, uri: uriOf(backup) });
    assert.ok(fs.statSync(backup).size < 2000);
  });

  it('never reads it at stale offsets once another program has rewritten it', async () => {
    fs.writeFileSync(path, `shifted,${text}`);
    await assert.rejects(
      server().request('ties/fetch', { id: tie.id, start: 2_000_000, count: 1 }),
      /has rewritten it/,
    );
    await assert.rejects(server().save(tie), /another program has changed it/);
  });
});

describe('a backup of format 1', () => {
  const server = useServer();

  it('is restored', async () => {
    const text = 'a,b\n1,2\n';
    const path = join(scratchFolder({ 't.csv': text }), 't.csv');
    const settings = {
      encoding: 'utf-8',
      assumed: true,
      start: 0,
      syntax: { separator: ',', quote: '"', escape: '"' },
      layout: { skip: 0, declared: 0, header: true, width: 2 },
      lineBreak: '\n',
      finalBreak: true,
    };
    const fingerprint = createHash('sha256').update(text).digest('hex');
    const lines = [
      {
        format: 'ties-backup',
        version: 1,
        path,
        size: text.length,
        modified: 0,
        fingerprint,
        settings,
        saved: 0,
      },
      {
        action: 'edit',
        id: 1,
        label: 'Edit',
        operations: [
          { op: 'rewrite', row: 1, count: 1, rewrite: { op: 'store', columns: [1], values: ['x'] } },
        ],
      },
      {
        action: 'edit',
        id: 2,
        label: 'Edit',
        operations: [{ op: 'splice', row: 2, remove: 0, records: [{ $bytes: 4 }] }],
      },
    ];
    const backup = scratchFile('backup', `${lines.map((line) => `${JSON.stringify(line)}\n`).join('')}3,4\n`);
    await server().save(await server().open(path, { backup: uriOf(backup) }));
    assert.equal(read(path), 'a,b\n1,x\n3,4\n');
  });
});
