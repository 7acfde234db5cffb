import assert from 'node:assert/strict';
import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../../support/eventually';
import { record, records } from '../../support/mail';
import { useMailServer } from '../../support/mail-server';
import { scratchFolder } from '../../support/scratch';
import { uriOf } from '../../support/server';

describe('a selection of a mailbox', () => {
  const { server, open, list, subjects } = useMailServer();
  const select = async ({ id }: { id: number }, query: string) =>
    server().settled(await server().request('ties/select', { id, query }));
  const shown = async (tie: { id: number }) => (await subjects(await server().settled(tie))).sort();

  it('lists the mail that arrives, and knows the size of the whole folder', async () => {
    const box = await open(records('other', 'bill1'));
    const bills = await list(await select(box, 'subject:bill'));
    appendFileSync(box.path, records('more', 'bill2'));
    await eventually(async () => assert.deepEqual(await shown(bills), ['bill1', 'bill2']));
    assert.equal((await server().settled(bills)).options.known, 4);
  });

  it('clears only its own duplicates', async () => {
    const box = await open(records('other', 'other', 'bill', 'bill'));
    const { id } = await list(await select(box, 'subject:bill'));
    assert.deepEqual((await server().request('ties/mail/previewDuplicates', { id })).rows, [3]);
    assert.deepEqual(await server().request('ties/mail/duplicates', { id }), { count: 1 });
  });

  it('counts only its own mail that Thunderbird has deleted', async () => {
    const deleted = (subject: string) => record(subject, { 'X-Mozilla-Status': '0009' });
    const box = await open(deleted('other') + deleted('bill1') + record('bill2'));
    assert.equal((await list(await select(box, 'subject:bill'))).options.expunged, 1);
  });

  it('follows a move between the folders of a directory', async () => {
    const path = scratchFolder({
      'x.mbox': records('a', 'bill1', 'b', 'bill2', 'c', 'bill3'),
      'y.mbox': records('d'),
    });
    const bills = await select(await server().open(path), 'subject:bill');
    const listed = await list(bills);
    await server().request('ties/mail/file', { id: listed.id, uri: uriOf(join(path, 'y.mbox')), move: true });
    await server().save(bills);
    assert.equal(readFileSync(join(path, 'x.mbox'), 'utf8'), records('a', 'b', 'c'));
    await eventually(async () => assert.deepEqual(await shown(listed), ['bill1', 'bill2', 'bill3']));
  });
});
