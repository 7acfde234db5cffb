import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { eventually } from '../../support/eventually';
import { records } from '../../support/mail';
import { scratchFolder } from '../../support/scratch';
import { uriOf, useServer } from '../../support/server';
import { trials } from '../../support/trials';

const FILES = { 'a.csv': 'city,n\nOslo,1\nRome,2\nOslo,3\n', 'b.csv': 'city,n\nRome,4\nOslo,5\n' };
const OUTDATED = /The definition of "chosen" has changed/;

const definition = fc.record({
  file: fc.constantFrom(...Object.keys(FILES)),
  query: fc.constantFrom('city=Oslo', 'city=Rome', 'n>0'),
});
const actions = fc.array(fc.oneof(definition, fc.constantFrom('edit', 'edit', 'undo', 'save', 'revert')), {
  minLength: 10,
  maxLength: 10,
});

describe('a tie whose definition changes while it is edited', () => {
  const server = useServer();

  async function trial(done): Promise<void> {
    const folder = scratchFolder(FILES);
    const path = join(folder, 'ties.jsonc');
    const define = ({ file, query }): void => {
      const ties = { rows: { class: 'Csv', file }, chosen: { class: 'Select', from: 'rows', query } };
      fs.writeFileSync(path, JSON.stringify({ ties }));
    };
    define({ file: 'a.csv', query: 'n>0' });
    const tie = await server().open(path, { name: 'chosen' });
    const { id } = tie;
    const selection = await server().select(tie, { query: 'n>0' });

    async function check(live: { id: number }, fresh: { id: number }): Promise<void> {
      const { dirty, problems } = await server().settled(live);
      const exported = { id: live.id, uri: uriOf(join(folder, 'out.csv')), format: 'csv' } as const;
      if (!problems.some(({ message }) => OUTDATED.test(message)))
        return assert.deepEqual(await server().rows(live), await server().rows(fresh));
      assert.ok(dirty, 'Only unsaved edits may keep it out of date.');
      assert.match(String((await server().request('ties/export', exported)).notes), OUTDATED);
    }

    for (const [at, action] of done.entries()) {
      if (action === 'edit')
        await server().edit(tie, { op: 'store', row: 0, column: 1, value: `${10 + at}` });
      else if (typeof action === 'string') await server().request(`ties/${action}`, { id });
      else define(action);
      const fresh = await server().open(path, { name: 'chosen' });
      for (const live of [tie, selection]) await eventually(() => check(live, fresh));
      await server().request('ties/close', { id: fresh.id });
    }
    await server().request('ties/revert', { id });
    for (const open of [selection, tie]) await server().request('ties/close', { id: open.id });
  }

  it('equals one that is opened anew, or says that it is out of date, also in an export', () =>
    fc.assert(
      fc.asyncProperty(actions, trial),
      trials({
        seed: 1,
        numRuns: 15,
        endOnFailure: true,
      }),
    ));

  it('says so in a list of its messages too', async () => {
    const path = join(scratchFolder({ 'a.mbox': records('a', 'b'), 'b.mbox': records('c') }), 'ties.jsonc');
    const define = (file) =>
      fs.writeFileSync(path, JSON.stringify({ ties: { chosen: { class: 'Mbox', file } } }));
    define('a.mbox');
    const { id } = await server().open(path, { name: 'chosen' });
    const list = await server().request('ties/mail/list', { id });
    await server().request('ties/mail/change', {
      id,
      rows: [0],
      change: { kind: 'mark', flags: { flagged: true } },
    });
    define('b.mbox');
    await server().open(path, { name: 'chosen' });
    await eventually(async () =>
      assert.match(JSON.stringify((await server().settled(list)).problems), /has changed/),
    );
  });
});
