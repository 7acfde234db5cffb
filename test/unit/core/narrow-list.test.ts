import assert from 'node:assert/strict';
import fc from 'fast-check';
import { NarrowList } from '../../../server/base/narrow-list';
import { NONE } from '../../../server/core/analysis/key-index';
import { trials } from '../../support/trials';

describe('NarrowList', () => {
  it('gives back what it was given, however often it has widened', () => {
    const number = fc.oneof(fc.nat(9), fc.constantFrom(254, 255, 256, 65_534, 65_535, 65_536, NONE - 1));
    const parts = fc.array(fc.oneof(number, fc.constant(NONE), fc.array(number, { size: 'medium' })));
    const check = (given) => {
      const list = new NarrowList();
      for (const part of given) {
        if (Array.isArray(part)) list.append(Uint32Array.from(part), Math.max(0, ...part));
        else list.push(part);
      }
      assert.deepEqual(
        Array.from({ length: list.size }, (_, at) => list.at(at)),
        given.flat(),
      );
    };
    fc.assert(fc.property(parts, check), trials({ seed: 3, numRuns: 300 }));
  });
});
