/** A step of several edits, as a paste is, changes the rows that were shown when it began. */
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Compute, Filter, Select, Sorted, tied } from '../../../server';
import { undoOrRedo } from '../../../server/base/transaction';
import { finish } from '../../../server/base/work';
import { applyEdits } from '../../../server/core/editing';
import { Trial } from '../../support/chains';
import { lines } from '../../support/tables';
import { trials } from '../../support/trials';

const VIEWS = {
  filtered: (trial: Trial, from) => trial.tie(Filter, from, 'v < 6'),
  sorted: (trial: Trial, from) => trial.tie(Sorted, { from, compare: 'a.v - b.v' }),
  computed: (trial: Trial, from, at: number) =>
    trial.tie(Compute, from, { columns: { [`w${at}`]: 'v + 1' } }),
  selected: (trial: Trial, from) => trial.tie(Select, from, { query: 'v>1', sort: [{ by: 'v' }] }),
};

const digit = fc.nat(9);
const names = fc.array(fc.constantFrom(...Object.keys(VIEWS)), { minLength: 1, maxLength: 3 });
const values = fc.oneof(
  { weight: 9, arbitrary: fc.array(digit, { minLength: 1, maxLength: 12 }) },
  fc.array(digit, { minLength: 500, maxLength: 600 }),
);
const fills = fc.array(
  fc.record({ place: fc.nat(), count: fc.constantFrom(1, 1, 2, 3, 250), value: digit }),
  {
    minLength: 1,
    maxLength: 5,
  },
);

const chain = (trial: Trial, file: object, given: string[]) =>
  given.reduce((from, name, at) => VIEWS[name](trial, from, at), file);
const fileOf = (trial: Trial, cells: number[]) =>
  trial.file('rows.csv', `k,v\n${cells.map((cell, row) => `${row},${cell}\n`).join('')}`);
const keysOf = (view: object) =>
  lines(view)
    .slice(1)
    .map((line) => parseInt(line));

describe('a step of several edits through a view', () => {
  it('changes the rows that were shown, and leaves the views as fresh ones are, also after an undo', () => {
    const check = (cells: number[], edited: string[], watched: string[], given, adds: boolean): void => {
      using trial = new Trial();
      const file = fileOf(trial, cells);
      const [view, other] = [chain(trial, file, edited), chain(trial, file, watched)];
      const keys = keysOf(view);
      fc.pre(keys.length > 0);
      lines(other);
      const wanted = [...cells];
      const edits = given.map(({ place, count, value }) => {
        const row = place % keys.length;
        const filled = keys.slice(row, row + count);
        for (const key of filled) wanted[key] = value;
        return { op: 'fill', row, count: filled.length, columns: [1], values: [String(value)] };
      });
      if (adds) {
        edits.push({ op: 'splice', row: keys.length, remove: 0, rows: [[String(cells.length), '3']] });
        wanted.push(3);
      }
      const isFresh = (now: number[]): void => {
        const fresh = fileOf(trial, now);
        assert.deepEqual(lines(file), lines(fresh));
        assert.deepEqual(lines(other), lines(chain(trial, fresh, watched)));
        // A row that is edited through a Select stays where it is.
        if (!edited.includes('selected')) assert.deepEqual(lines(view), lines(chain(trial, fresh, edited)));
      };
      const { table } = tied(view)!;
      applyEdits(table, edits);
      isFresh(wanted);
      finish(undoOrRedo('undo', table.history!.stepLists));
      isFresh(cells);
    };
    fc.assert(
      fc.property(values, names, names, fills, fc.boolean(), check),
      trials({ seed: 1, numRuns: 200 }),
    );
  });

  it('loses no row of a Sorted to a comparison that fails', () => {
    using trial = new Trial();
    const view = chain(trial, fileOf(trial, [1, 2, 3]), ['sorted']);
    const { table } = tied(view)!;
    applyEdits(table, [{ op: 'store', row: 1, column: 1, value: 'abc' }]);
    assert.throws(() => lines(view), /"abc" is not a number/);
    finish(undoOrRedo('undo', table.history!.stepLists));
    assert.deepEqual(keysOf(view), [0, 1, 2]);
  });

  it('is followed at once where no loop is running', () => {
    using trial = new Trial();
    const filtered = chain(trial, fileOf(trial, [1, 2]), ['filtered']);
    chain(trial, filtered, ['computed'])[0].v = 9;
    assert.deepEqual(keysOf(filtered), [1]);
  });

  it("lets a program's loop change every row once", () => {
    const check = (cells: number[], given: string[], byIndex: boolean): void => {
      using trial = new Trial();
      const file = fileOf(trial, cells);
      const view = chain(trial, file, given);
      const keys = new Set(keysOf(view));
      if (byIndex) for (let at = 0; at < view.length; at++) view[at].v = Number(view[at].v) + 7;
      else for (const row of view) row.v = Number(row.v) + 7;
      const wanted = cells.map((cell, key) => (keys.has(key) ? cell + 7 : cell));
      assert.deepEqual(lines(file), lines(fileOf(trial, wanted)));
    };
    fc.assert(fc.property(values, names, fc.boolean(), check), trials({ seed: 1, numRuns: 100 }));
  });
});
