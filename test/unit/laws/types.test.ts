import assert from 'node:assert/strict';
import fc from 'fast-check';
import { finish } from '../../../server/base/work';
import { applyEdits } from '../../../server/core/editing';
import { TiedList } from '../../../server/core/shapes/list';
import { typeOf } from '../../../server/core/types/column-types';
import { trials } from '../../support/trials';

/** More rows than a survey's sample, so that edits fall inside it and past it. */
const ROWS = 1300;
const CELLS = ['7', '1,250', '2,5', '2.5', '03/02/2024', '13/02/2024', '02/13/2024', 'word', ''];

function readingOf({ table }: TiedList<unknown>) {
  const { reading, guessed } = finish(typeOf(table, 0));
  return { reading, guessed };
}

describe("a large column's type", () => {
  it('is after each edit what a fresh survey finds', () => {
    const cell = fc.constantFrom(...CELLS);
    const edit = fc.record({
      row: fc.constantFrom(0, 1, 500, 1200),
      remove: fc.nat(2),
      cells: fc.array(cell, { maxLength: 2 }),
    });
    const check = (usual: string, edits): void => {
      const list = new TiedList(Array.from({ length: ROWS }, () => ({ cell: usual })));
      for (const { row, remove, cells } of edits) {
        readingOf(list);
        applyEdits(list.table, [{ op: 'splice', row, remove, rows: cells.map((one) => [one]) }]);
        assert.deepEqual(readingOf(list), readingOf(new TiedList([...list])));
      }
    };
    const usual = fc.constantFrom('7', '1,250', '03/02/2024', '');
    fc.assert(
      fc.property(usual, fc.array(edit, { maxLength: 6 }), check),
      trials({
        seed: 1,
        numRuns: 80,
      }),
    );
  });
});
