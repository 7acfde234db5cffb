import assert from 'node:assert/strict';
import fc from 'fast-check';
import { finish } from '../../../server/base/work';
import type { Fold } from '../../../server/core/folds/fold';
import { FOLDS } from '../../../server/core/folds/folds';
import { plainType } from '../../../server/core/types/column-type';
import { trials } from '../../support/trials';

const GROUPS = 3;
const CELLS = {
  number: [
    '0.1',
    '0.2',
    '-7',
    '1e-9',
    '$5',
    '999999999999999',
    '1764912345678901201',
    '1764912345678901202',
    'é€',
    'NA',
    '',
    2.5,
    null,
    ['1', 'x'],
  ],
  date: ['2024-01-02', '2024-01-02T00:00:00Z', '5 March 2023', 'soon', ''],
};

describe('a fold', () => {
  for (const [name, make] of Object.entries(FOLDS)) {
    it(`gives the same ${name} in one go as when it is merged from two runs of rows`, () => {
      const rowsOf = (kind) =>
        fc.tuple(
          fc.constant(kind),
          fc.array(fc.tuple(fc.nat(GROUPS - 1), fc.constantFrom(...CELLS[kind])), { maxLength: 20 }),
        );
      const check = ([kind, rows], place: number): void => {
        const cut = place % (rows.length + 1);
        const [whole, first, second]: Fold[] = [0, 1, 2].map(() =>
          make({ type: plainType(kind), cellAt: (row) => rows[row][1] }),
        );
        // The second run numbers its groups and its rows in its own way.
        const mirrored = (group: number): number => GROUPS - 1 - group;
        rows.forEach(([group, cell], row) => {
          whole.add(group, cell, row);
          if (row < cut) first.add(group, cell, row);
          else second.add(mirrored(group), cell, row - cut);
        });
        first.merge(structuredClone(second.state), { groupOf: mirrored, firstRow: cut });
        const [wanted, merged] = [whole, first].map((fold) => {
          if (fold.finish) finish(fold.finish(GROUPS));
          return Array.from({ length: GROUPS }, (_, group) => fold.result(group));
        });
        assert.deepEqual(merged, wanted);
      };
      fc.assert(
        fc.property(fc.oneof(rowsOf('number'), rowsOf('date')), fc.nat(), check),
        trials({
          seed: 1,
          numRuns: 300,
        }),
      );
    });
  }
});
