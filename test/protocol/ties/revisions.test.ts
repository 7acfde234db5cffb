import assert from 'node:assert/strict';
import { appendFileSync, readFileSync } from 'node:fs';
import type { Edit, TieInfo } from '../../../shared/table';
import { replace } from '../../support/other-programs';
import { scratchFile } from '../../support/scratch';
import { useServer } from '../../support/server';

const PEOPLE = 'name,age\nAnn,31\nGrace,42\nHenry,53\n';
const BIRTHDAY: Edit = { op: 'store', row: 1, column: 1, value: '43' };
const MOVED = { data: { code: 'moved' } };

describe('requests that name a revision', () => {
  const server = useServer();
  const editAt = ({ id, revision }: TieInfo, ...edits: Edit[]) =>
    server().request('ties/edit', { id, revision, edits });

  async function show(content = PEOPLE): Promise<{ path: string; tie: TieInfo }> {
    const path = scratchFile('people.csv', content);
    const tie = await server().open(path);
    await server().request('ties/fetch', { id: tie.id, start: 0, count: 100 });
    return { path, tie };
  }

  const FOLLOWED = {
    'a row was added above': PEOPLE.replace('Ann', 'Abe,20\nAnn'),
    'a row was removed above': PEOPLE.replace('Ann,31\n', ''),
    'the rows were sorted': 'name,age\nGrace,42\nHenry,53\nAnn,31\n',
    'another row was changed': PEOPLE.replace('53', '540'),
  };
  for (const [what, changed] of Object.entries(FOLLOWED)) {
    it(`edits the row that was fetched after ${what}`, async () => {
      const { path, tie } = await show();
      replace(path, changed);
      assert.equal((await editAt(tie, BIRTHDAY)).followed, true);
      await server().save(tie);
      assert.equal(readFileSync(path, 'utf8'), changed.replace('42', '43'));
    });
  }

  const REFUSED = {
    'the row was removed': PEOPLE.replace('Grace,42\n', ''),
    'the row was changed': PEOPLE.replace('Grace', 'Greta Lee'),
    'the columns were renamed': PEOPLE.replace('age', 'shoe size'),
    'the row was copied': 'name,age\nGrace,42\nGrace,42\n',
  };
  for (const [what, changed] of Object.entries(REFUSED)) {
    it(`refuses after ${what}`, async () => {
      const { path, tie } = await show();
      replace(path, changed);
      await assert.rejects(editAt(tie, BIRTHDAY), MOVED);
      assert.equal((await server().settled(tie)).dirty, false);
    });
  }

  it('refuses to remove a run of rows that has gained one', async () => {
    const { path, tie } = await show();
    replace(path, PEOPLE.replace('Grace', 'Bea,1\nGrace'));
    await assert.rejects(editAt(tie, { op: 'splice', row: 0, remove: 2, rows: [] }), MOVED);
  });

  it('refuses nothing for appends, saves and edits of cells', async () => {
    const { path, tie } = await show();
    appendFileSync(path, 'Ida,64\n');
    await editAt(tie, { ...BIRTHDAY, value: '0' });
    await editAt(tie, { ...BIRTHDAY, value: '1' });
    await server().save(tie);
    assert.equal((await editAt(tie, BIRTHDAY)).followed, undefined);
    await server().save(tie);
    assert.equal(readFileSync(path, 'utf8'), `${PEOPLE.replace('42', '43')}Ida,64\n`);
  });

  it('follows the rows of a sorted view past an appended one', async () => {
    const { path, tie } = await show();
    const view = await server().select(tie, { sort: [{ by: 'name' }] });
    appendFileSync(path, 'Abe,20\n');
    await editAt(view, BIRTHDAY);
    await server().save(tie);
    assert.equal(readFileSync(path, 'utf8'), `${PEOPLE.replace('42', '43')}Abe,20\n`);
  });

  it('follows rows through another edit, for a replacement and a copy too', async () => {
    const { tie } = await show();
    const { id, revision } = tie;
    await server().edit(tie, { op: 'delete', row: 0 });
    const ranges = [0, 2].map((row) => ({ row, count: 1 }));
    assert.deepEqual((await server().request('ties/follow', { id, revision, ranges })).rows, [null, 1]);
    await assert.rejects(server().request('ties/fetch', { id, revision, start: 0, count: 1 }), MOVED);
    const rows = { row: 1, count: 1 };
    await server().request('ties/replace', { id, revision, rows, search: { text: 'e' }, replacement: 'ie' });
    const { text } = await server().request('ties/copy', { id, revision, rows: [rows], format: 'tsv' });
    assert.equal(text, 'Gracie\t42\n');
  });

  it('names a revision that never was', async () => {
    const { tie } = await show();
    await assert.rejects(editAt({ ...tie, revision: 99 }, BIRTHDAY), /has had no revision 99/);
  });
});
