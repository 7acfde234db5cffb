import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { tie, untie } from '../../../server';
import { read } from '../../support/other-programs';
import { scratchFolder } from '../../support/scratch';
import { uriOf, useServer } from '../../support/server';

/** The first release wrote these files, and saved each backup's edits as the file that ends in `.saved`. */
function released(): (name: string) => string {
  const folder = scratchFolder();
  fs.cpSync(join(__dirname, '../../fixtures/version-1'), folder, { recursive: true });
  return (name) => join(folder, name);
}

/** Changes a value in the JSON that a stored file holds, and nothing else. */
function rewrite(path: string, pattern: RegExp, change: (found: string) => string): void {
  fs.writeFileSync(path, fs.readFileSync(path, 'latin1').replace(pattern, change), 'latin1');
}

describe('what was stored in version 1 of its format', () => {
  const server = useServer();

  for (const name of ['people.csv', 'books.fv', 'inbox.mbox']) {
    it(`gives the same file from the backup of ${name}`, async () => {
      const at = released();
      const path = Buffer.from(JSON.stringify(at(name))).toString('latin1');
      rewrite(at(`${name}.backup`), /(?<="path":)"[^"]*"/, () => path);
      await server().save(await server().open(at(name), { backup: uriOf(at(`${name}.backup`)) }));
      assert.equal(fs.readFileSync(at(name), 'latin1'), fs.readFileSync(at(`${name}.saved`), 'latin1'));
    });
  }

  it('finishes the write of a journal', async () => {
    const at = released();
    // The id of the process that wrote it may be another's today.
    fs.utimesSync(at('torn.mbox.ties-journal'), 0, 0);
    await server().open(at('torn.mbox'));
    assert.deepEqual(read(at('torn.mbox')).match(/^(Subject|ties).*/gm), ['Subject: two', 'Subject: three']);
    assert.equal(fs.existsSync(at('torn.mbox.ties-journal')), false);
  });

  it('reads a Virtual array', () => {
    const queue = tie('Virtual', released()('queue.virtual'));
    assert.deepEqual([...queue], [{ n: 1 }, [2], undefined, undefined, 'tab\there']);
    untie(queue);
  });

  it('makes the ties of a definitions file', async () => {
    const path = released()('ties.jsonc');
    const open = (name) => server().open(path, { name });
    assert.deepEqual(await server().rows(await open('romans')), [['Dee']]);
    assert.deepEqual([(await open('unread')).size, (await open('queue')).size], [3, 5]);
  });
});
