import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Csv, Select, tie, tied, untie } from '../../../server';
import { finish } from '../../../server/base/work';
import { mergeInKernel } from '../../../server/core/sort/kernel-merge';
import { KeyStore } from '../../../server/core/sort/key-store';
import { mergePlainly } from '../../support/plain-merge';
import { radixSort } from '../../../server/core/sort/radix-sort';
import { packRun } from '../../../server/core/sort/sorted-run';
import { chunking } from '../../../server/storage/read/shared-file';
import { scratchFile } from '../../support/scratch';
import { seedOr, trials } from '../../support/trials';

const USUAL = { ...chunking };
const textOf = (maxLength, ...parts) =>
  fc.array(fc.constantFrom(...parts), { maxLength, size: 'max' }).map((chosen) => chosen.join(''));

/** The numbers of the rows in each order. With `bytes`, workers sort chunks of that size. */
function orders(text, sorts, bytes?) {
  Object.assign(chunking, bytes ? { least: 0, lead: 1, bytes } : USUAL);
  const rows = tie(Csv, scratchFile('t.csv', text), { header: true });
  const found = sorts.map((sort) => {
    const view = tie(Select, rows, { sort });
    const { table } = tied(view);
    finish(table.load());
    const origins = Array.from({ length: table.size }, (_, at) => table.origin(at));
    untie(view);
    return origins;
  });
  untie(rows);
  return found;
}

describe('sorting in the kernels', () => {
  afterEach(() => Object.assign(chunking, USUAL));

  it('gives the order of the plain path, in groups of every size', () => {
    const number = fc.oneof(
      { arbitrary: fc.integer().map((cents) => (cents / 100).toFixed(2)), weight: 8 },
      { arbitrary: fc.integer({ min: -3, max: 3 }).map(String), weight: 3 },
      fc.constantFrom('', '-0', '0.0', '(2)', 'n/a', '9007199254740993', '9007199254740992', '1e300'),
    );
    const word = textOf(7, 'a', 'Z', 'item', '0', '00', '7', '12345', '.', '@', '[', ' ', 'é');
    const sorts = [false, true].flatMap((reverse) => [
      [{ by: 'n', reverse }],
      [{ by: 'w', reverse }],
      [{ by: 'w', reverse }, { by: 'n' }],
    ]);
    const rows = fc.sample(fc.tuple(number, word), { seed: seedOr(15), numRuns: 20_000 });
    const text = `n,w\n${rows.map((cells) => `${cells.join()}\n`).join('')}`;
    const expected = orders(text, sorts);
    for (const bytes of [5000, 1 << 20]) assert.deepEqual(orders(text, sorts, bytes), expected);
  });

  it('makes several runs of a chunk whose keys do not fit at once', () => {
    const lines = Array.from({ length: 24_000 }, (_, at) => `${'x'.repeat(450)}${(at * 7919) % 1000},1\n`);
    const text = `w,n\n${lines.join('')}`;
    assert.deepEqual(orders(text, [[{ by: 'w' }]], 16 << 20), orders(text, [[{ by: 'w' }]]));
  });

  it('merges runs as a stable sort of all their keys would, wherever a window ends', () => {
    const check = (lists, windowWords) => {
      const texts = lists.flat();
      let base = 0;
      const runs = lists.map((list) => {
        const keys = new KeyStore(1);
        const places = Uint32Array.from(list, (text) => (keys.addText(text, String, false), keys.end()));
        const rows = Uint32Array.from(list.keys());
        const { words } = finish(packRun(keys, places, rows, finish(radixSort(keys, places))));
        const read = (from, into) => into.set(words.subarray(from, from + into.length));
        base += list.length;
        return { base: base - list.length, size: words.length, read };
      });
      const expected = [...texts.keys()].sort(
        (a, b) => Number(texts[a] > texts[b]) - Number(texts[a] < texts[b]),
      );
      for (const merge of [mergeInKernel, mergePlainly]) {
        const order = new Uint32Array(texts.length);
        finish(merge(runs, order, windowWords));
        assert.deepEqual([...order], expected);
      }
    };
    const text = textOf(5, 'a', 'b', 'aaaa').map((rest) => `k${rest}`);
    const lists = fc.array(fc.array(text, { minLength: 1, maxLength: 30 }), { minLength: 1, maxLength: 9 });
    fc.assert(fc.property(lists, fc.integer({ min: 8, max: 40 }), check), trials({ seed: 16, numRuns: 300 }));
  });
});
