import assert from 'node:assert/strict';
import { readdirSync, readFileSync, statSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { on, record } from '../../support/mail';
import { useMailServer } from '../../support/mail-server';
import { scratchFile, scratchFolder } from '../../support/scratch';

/** Just large enough to be cached. */
const MAIL = Array.from({ length: 90 }, (_, at) =>
  record(
    `m${at}`,
    {
      ...on(`${2000 + (at % 20)}-01-01`),
      'X-Gmail-Labels': `L${at % 3}`,
      References: `<m${at >> 1}@example.org>`,
    },
    `${'x'.repeat(100_000)}\n`,
  ),
).join('');

describe('the cache of mail indexes', () => {
  const storage = scratchFolder();
  const { server, list, listed } = useMailServer({ storage });
  const cached = (): string[] =>
    readdirSync(storage, { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('.index'))
      .map((name) => join(storage, name));

  async function shown(path: string): Promise<unknown[]> {
    const box = await server().open(path);
    const threads = await list(box, { threads: true });
    await server().request('ties/mail/fold', { id: threads.id, folded: false });
    const rows = await listed(threads);
    for (const { id } of [threads, box]) await server().request('ties/close', { id });
    return rows;
  }

  beforeEach(() => server().request('ties/mail/clearCache', {}));

  it('is private, is used again, gives the same list, and can be cleared', async () => {
    const path = scratchFile('box.mbox', MAIL);
    const first = await shown(path);
    const { ino, mode, size } = statSync(cached()[0]);
    if (process.platform !== 'win32') assert.equal(mode & 0o077, 0);
    assert.deepEqual(await shown(path), first);
    assert.equal(statSync(cached()[0]).ino, ino);
    assert.deepEqual([await server().request('ties/mail/clearCache', {}), cached()], [{ bytes: size }, []]);
  });

  for (const [what, damage] of Object.entries({
    'cut short': (file: string) => truncateSync(file, 5000),
    changed: (file: string) => writeFileSync(file, readFileSync(file).fill(7, 900, 908)),
    'not an index': (file: string) => writeFileSync(file, 'nonsense'),
  })) {
    it(`is built again when it is ${what}`, async () => {
      const path = scratchFile('box.mbox', MAIL);
      const first = await shown(path);
      const sound = readFileSync(cached()[0]);
      damage(cached()[0]);
      assert.deepEqual(await shown(path), first);
      assert.ok(readFileSync(cached()[0]).equals(sound));
    });
  }

  it('is not believed for a file that changed and kept its size and time', async () => {
    const path = scratchFile('box.mbox', MAIL);
    utimesSync(path, 1e9, 1e9);
    await shown(path);
    const changed = MAIL.replace(/(Subject: m45\n[^]*?Labels: )L0/, '$1L9');
    writeFileSync(path, changed);
    utimesSync(path, 1e9, 1e9);
    assert.deepEqual(await shown(path), await shown(scratchFile('other.mbox', changed)));
  });
});
