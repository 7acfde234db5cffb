import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { mock } from 'node:test';
import { tie, untie, Virtual } from '../../../server';
import { Spans } from '../../../server/formats/virtual/spans';
import { isWindows, itIf } from '../../support/other-programs';
import { scratchFile } from '../../support/scratch';

const contentOf = (path) => {
  using array = tie(Virtual, path);
  return [...array];
};

describe('Virtual', () => {
  afterEach(() => mock.restoreAll());

  it('outlives its tie, with gaps, negative indexes and large values', () => {
    const path = scratchFile('a');
    const array = tie(Virtual, path, 0o600);
    const large = { text: 'é\t\n'.repeat(500_000) };
    array.push(1, 'gone', null);
    array[4] = 'x';
    array[-1] = large;
    delete array[1];
    untie(array);
    assert.deepEqual(contentOf(path), [1, undefined, null, undefined, large]);
    if (process.platform !== 'win32') assert.equal(fs.statSync(path).mode & 0o777, 0o600);
  });

  it('never brings a removed value back', () => {
    using array = tie(Virtual, scratchFile('a'));
    array.push(1, 2, 3);
    array.length = 1;
    array.length = 3;
    assert.deepEqual([...array], [1, undefined, undefined]);
  });

  it('reads format 1', () => {
    const path = scratchFile('a', 'ties-virtual 1\n0\t0\t"a"\t\t{"b":2}\n0\t1\n');
    assert.deepEqual(contentOf(path), [undefined, { b: 2 }]);
  });

  it('refuses what it cannot keep or read', () => {
    assert.throws(() => tie(Virtual, join(scratchFile('no'), 'a')), /Cannot create .*no such file or folder/);
    assert.throws(() => tie(Virtual, scratchFile('a', 'notes\n')), /not a Virtual array/);
    assert.throws(() => tie(Virtual, scratchFile('a', 'ties-virtual 2\n')), /a newer Ties wrote it/);
    assert.throws(() => tie(Virtual, scratchFile('a')).push(NaN), /JSON cannot hold it/);
  });

  it('holds whole changes wherever its file is cut off', () => {
    const whole = 'ties-virtual 1\n0\t0\t"a"\n1\t0\t"b"\t"c"\n';
    for (let length = whole.indexOf('1\t0'); length < whole.length; length++) {
      const path = scratchFile('a', whole.slice(0, length));
      using array = tie(Virtual, path);
      array.push('z');
      assert.deepEqual(contentOf(path), ['a', 'z']);
    }
  });

  // Under Wine each call to the disk is a message to another process, which is too slow for this.
  itIf(!isWindows)('pushes and shifts with linear work', function () {
    const count = 30_000;
    const path = scratchFile('a');
    let [written, moved] = [0, 0];
    const { writeSync } = fs;
    const { copyWithin } = Float64Array.prototype;
    const { widen } = Spans.prototype;
    // Counted by hand, since a mock would keep every call.
    fs.writeSync = (...given) => ((written += given[3] ?? given[1].length), writeSync(...given));
    Float64Array.prototype.copyWithin = function (to, from, end) {
      moved += end - from;
      return copyWithin.call(this, to, from, end);
    };
    Spans.prototype.widen = function (growth) {
      moved += this.size;
      widen.call(this, growth);
    };
    try {
      using array = tie(Virtual, path);
      for (let n = 0; n < count; n++) array.push(n);
      for (let n = 0; n < count; n++) if (array.shift() !== n) assert.fail(`Element ${n} is wrong.`);
    } finally {
      fs.writeSync = writeSync;
      delete Float64Array.prototype.copyWithin;
      Spans.prototype.widen = widen;
    }
    assert.ok(written > count && written < 50 * count, `${written} bytes were written.`);
    assert.ok(moved > 0 && moved < 20 * count, `${moved} places were moved.`);
    assert.ok(fs.statSync(path).size < 2 << 20);
  });
});
