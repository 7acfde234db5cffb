import assert from 'node:assert/strict';
import {
  chmodSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { records } from '../../support/mail';
import { scratchFile } from '../../support/scratch';
import { TestServer } from '../../support/server';

/** Root may write anywhere, so the server gives that up once it is loaded. */
const AS_A_USER = 'setImmediate(() => process.getuid() === 0 && process.setuid(65534))';

(process.platform === 'win32' ? describe.skip : describe)(
  'a folder in a directory that is not writable',
  () => {
    let server: TestServer;
    let root: string;
    const spool = (): string => join(root, 'mail', 'ann');

    before(async () => {
      root = realpathSync(mkdtempSync(join(tmpdir(), 'ties-spool-')));
      mkdirSync(join(root, 'mail'));
      writeFileSync(spool(), records('a', 'b'));
      for (const [path, mode] of [
        [root, 0o777],
        [spool(), 0o666],
        [join(root, 'mail'), 0o555],
      ] as const)
        chmodSync(path, mode);
      const env = { PATH: '', HOME: root, TMPDIR: root, XDG_STATE_HOME: root };
      server = await TestServer.start({
        env,
        storage: join(root, 'storage'),
        execArgv: ['--require', scratchFile('user.cjs', AS_A_USER)],
      });
    });

    after(async () => {
      await server.stop();
      chmodSync(join(root, 'mail'), 0o755);
      rmSync(root, { recursive: true });
    });

    it('opens read-only and says why, where its lock cannot be had', async () => {
      const box = await server.open(spool());
      assert.match(box.readOnly!, /ann\.lock, cannot be made/);
      await assert.rejects(server.edit(box, { op: 'delete', row: 0 }), /read-only/);
      await server.request('ties/close', box);
    });

    it('is written in place under a lock elsewhere', async () => {
      const box = await server.open(spool(), { options: { lockFile: join(root, 'ann.lock') } });
      await server.edit(box, { op: 'delete', row: 0 });
      await server.save(box);
      assert.equal(readFileSync(spool(), 'utf8'), records('b'));
    });
  },
);
