import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { MailDirectory, Maildir, Mbox, tie, tied } from '../../../server';
import { undoOrRedo } from '../../../server/base/transaction';
import { finish } from '../../../server/base/work';
import { undoSettings } from '../../../server/storage/write/saver';
import { withFault, WRITES } from '../../support/faults.cjs';
import { eml, maildir, records } from '../../support/mail';
import { INFO, read } from '../../support/other-programs';
import { scratchFile } from '../../support/scratch';
import { trials } from '../../support/trials';

const EDITING = { access: 'rw', saveOnExit: false } as const;

const filesOf = (path: string): string[] =>
  ['cur', 'new'].flatMap((one) => fs.readdirSync(join(path, one)).map((name) => join(path, one, name)));
const subjectsIn = (text: string): string[] =>
  Array.from(text.matchAll(/^Subject: (.*)/gm), ([, subject]) => subject);
const subjectsOn = (path: string): string[] => filesOf(path).flatMap((file) => subjectsIn(read(file)));

describe('saving a Maildir', () => {
  it('has each message on the disk at every step of a move and an edit, and ends the job after a failure', () => {
    for (let step = 1, struck = true; struck; step++) {
      const path = maildir({ 'new/1': eml('out'), [`cur/2${INFO}S`]: eml('edited'), 'new/3': eml('marked') });
      const file = scratchFile('box.mbox', records('in'));
      using box = tie(Maildir, path, EDITING);
      using other = tie(Mbox, file, EDITING);
      const [out, edited, marked] = box;
      const stages = [
        () => tied(other).copyTo(path),
        () => other[0].mark({ deleted: true }),
        () => tied(box).copyTo(file, { end: 1 }),
        () => out.mark({ deleted: true }),
        () => edited.head.set('X-Note', 'yes'),
        () => marked.mark({ read: true }),
        () => tied(box).write(),
      ];
      const strike = (): never => {
        const present = new Set([...subjectsOn(path), ...subjectsIn(read(file))]);
        assert.deepEqual([...present].sort(), ['edited', 'in', 'marked', 'out']);
        throw Object.assign(new Error('injected'), { code: 'EIO' });
      };
      const runAll = (): void => {
        try {
          for (; stages.length > 0; stages.shift()) stages[0]();
        } catch (error) {
          assert.match(String(error), /disk reported an error|injected/);
        }
      };
      struck = withFault(step, strike, runAll, WRITES) !== undefined;
      runAll();
      assert.deepEqual([...new Set(subjectsOn(path))].sort(), ['edited', 'in', 'marked']);
      assert.equal(filesOf(path).filter((one) => read(one).includes('Subject: edited')).length, 1);
      assert.ok(subjectsIn(read(file)).includes('out'));
    }
  });

  it('gives what a naive model gives for edits, undo, saves and new mail, also beside an mbox file', () => {
    const wasUndoing = undoSettings.enabled;
    undoSettings.enabled = true;
    const actions = fc.array(
      fc.tuple(
        fc.constantFrom('flag', 'delete', 'note', 'undo', 'undo', 'redo', 'save', 'arrive'),
        fc.nat(9),
      ),
      { maxLength: 14, size: 'max' },
    );
    type State = Record<string, string>;
    const check = (steps: [string, number][]): void => {
      const path = maildir({ 'new/1': eml('a'), 'new/2': eml('b'), 'old.mbox': records('c', 'd') });
      using all = tie(MailDirectory, path, EDITING);
      const { table } = tied(all);
      const states: State[] = [{}];
      const subjects = ['a', 'b', 'c', 'd'];
      let at = 0;
      const shown = (mailbox: typeof all): string[] =>
        [...mailbox]
          .flatMap((one) =>
            one
              ? `${one.subject} ${one.flags.includes('flagged') ? 'flag' : ''}${one.head.count('x-note') ? 'note' : ''}`
              : [],
          )
          .sort();
      const expected = (): string[] =>
        subjects
          .filter((one) => !states[at][one]?.includes('delete'))
          .map(
            (one) => `${one} ${['flag', 'note'].filter((what) => states[at][one]?.includes(what)).join('')}`,
          )
          .sort();
      for (const [action, number] of steps) {
        const subject = subjects[number % subjects.length];
        const message = [...all].find((one) => one?.subject === subject);
        if (action === 'save') finish(table.history.save());
        else if (action === 'undo' || action === 'redo') {
          finish(undoOrRedo(action, table.history.stepLists));
          at = Math.max(0, Math.min(states.length - 1, at + (action === 'undo' ? -1 : 1)));
        } else if (action === 'arrive') {
          subjects.push(`new${subjects.length}`);
          fs.writeFileSync(join(path, 'new', subjects.at(-1)), eml(subjects.at(-1)));
          fs.utimesSync(join(path, 'new'), subjects.length, subjects.length);
        } else if (message && !states[at][subject]?.includes(action)) {
          if (action === 'note') message.head.set('X-Note', 'yes');
          else message.mark(action === 'flag' ? { flagged: true } : { deleted: true });
          states.splice(at + 1, Infinity, {
            ...states[at],
            [subject]: `${states[at][subject] ?? ''}${action}`,
          });
          at++;
        }
        assert.deepEqual(shown(all), expected());
      }
      finish(table.history.save());
      tied(all).close();
      using again = tie(MailDirectory, path);
      assert.deepEqual(shown(again), expected());
    };
    try {
      fc.assert(fc.property(actions, check), trials({ seed: 3, numRuns: 100 }));
    } finally {
      undoSettings.enabled = wasUndoing;
    }
  });
});
