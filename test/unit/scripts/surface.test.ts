import assert from 'node:assert/strict';
import { brokenFacts } from '../../../scripts/surface/compare';

describe('the check of the released surface', () => {
  for (const [title, released, current, holds] of [
    ['a command that is gone', 'command ties.a', 'command ties.b', false],
    ['an option that takes more', 'x has [1 2]', 'x has [1 2 3]', true],
    ['an option that takes less', 'x has [1 2]', 'x has [1]', false],
    ['a request that needs less', 'x needs [id row]', 'x needs [id]', true],
    ['a request that needs more', 'x needs []', 'x needs [id]', false],
    ['a result that became optional', 'x always has [id size]', 'x always has [id]', false],
  ]) {
    it(`${holds ? 'allows' : 'refuses'} ${title}`, () =>
      assert.deepEqual(brokenFacts([released], [current]), holds ? [] : [released]));
  }
});
