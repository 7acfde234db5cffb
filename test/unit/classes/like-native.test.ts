import assert from 'node:assert/strict';
import fc from 'fast-check';
import * as ties from '../../../server';
import { scratchFile } from '../../support/scratch';

const { tie, untie } = ties;
const SEEDED = { seed: 20, numRuns: 60 };
const small = fc.integer({ min: 0, max: 30 });
const place = fc.integer({ min: -9, max: 9 });

/** Rows are live views, so they are compared by their content. */
const plain = (value) => (value === undefined ? value : JSON.parse(JSON.stringify(value)));

const READS = {
  length: (array) => array.length,
  index: (array, at) => array[Math.abs(at)],
  at: (array, at) => array.at(at),
  in: (array, at) => Math.abs(at) in array,
  slice: (array, from, to) => array.slice(from, to),
  spread: (array) => [...array],
  map: (array) => array.map((value, at) => [at, value]),
  keys: (array) => Object.keys(array),
  findLast: (array, at) => array.findLast((_, index) => index < at),
  concat: (array) => [0].concat(array),
  isArray: (array) => Array.isArray(array),
};
const REMOVALS = {
  pop: (array) => array.pop(),
  shift: (array) => array.shift(),
  cut: (array, at, count) => array.splice(at, count),
  shrink: (array, at) => void (array.length = Math.min(array.length, Math.abs(at))),
};
const ADDITIONS = {
  push: (array, _, __, values) => array.push(...values),
  unshift: (array, _, __, values) => array.unshift(...values),
  splice: (array, at, count, values) => array.splice(at, count, ...values),
};
const STORES = {
  store: (array, at, _, values) =>
    void (array.length && values.length && (array[Math.abs(at) % array.length] = values[0])),
};
const ALL = {
  ...READS,
  ...REMOVALS,
  ...ADDITIONS,
  ...STORES,
  reverse: (array) => void array.reverse(),
  sort: (array) => void array.sort(),
  copyWithin: (array, to, from) => void array.copyWithin(to, from),
};

const same = (value) => value;
const ascending = (array) => array.sort((a, b) => a - b);
const row = (n) => [`r${n}`, n % 3 ? 'x' : 'a,"b"\n'];
const record = (n) => ({ A: `r${n}`, ...(n % 2 && { B: ['x', 'y\nz'] }) });
const filled = (array, values) => (array.push(...values), array);
const csv = (values) => filled(tie(ties.Csv, scratchFile('t.csv')), values);
const mbox = (ids) =>
  tie(
    ties.Mbox,
    scratchFile(
      'm.mbox',
      ids.map((id) => `From a Mon Jan  1 00:00:00 2024\nMessage-ID: <${id}>\n\nx\n\n`).join(''),
    ),
    { access: 'rw' },
  );

class OwnArray extends ties.TiedArray {
  values = [];
  fetch(index) {
    return this.values[index];
  }
  size() {
    return this.values.length;
  }
  store(index, value) {
    this.values[index] = value;
  }
  resize(size) {
    this.values.length = size;
  }
}

/** `settle` does to the native array what the class is documented to do after a change. */
const ARRAYS = {
  Csv: { make: csv, value: row },
  FieldVals: {
    make: (values) => filled(tie(ties.FieldVals, scratchFile('t.fv'), { fields: ['A', 'B'] }), values),
    value: record,
  },
  Virtual: { make: (values) => filled(tie(ties.Virtual, scratchFile('v')), values), value: record },
  'a class with the four basic methods': { make: (values) => filled(tie(OwnArray), values) },
  Sorted: { make: (values) => tie(ties.Sorted, { values, compare: 'number' }), settle: ascending },
  'lazy Sorted': {
    make: (values) => tie(ties.Sorted, { values, compare: 'number', lazy: true }),
    settle: ascending,
  },
  'Sorted over another array': {
    make: (from) => tie(ties.Sorted, { from, compare: 'number' }),
    settle: ascending,
  },
  Select: {
    make: (values) => tie(ties.Select, csv(values)),
    value: row,
    can: { ...READS, ...REMOVALS, ...STORES },
  },
  Filter: {
    make: (values) =>
      tie(
        ties.Filter,
        values.flatMap((value) => [-1, value]),
        'value >= 0',
      ),
    can: { ...READS, ...REMOVALS, ...STORES, push: ADDITIONS.push },
  },
  Cavity: { make: (values) => filled(tie(ties.Cavity), values) },
  Mbox: {
    make: mbox,
    value: (n) => `${n}@example.org`,
    view: (array) => array.map(({ id }) => id),
    can: READS,
  },
};

describe('each array class acts as a native array', () => {
  for (const [name, { make, value = same, settle = same, can = ALL, view = same }] of Object.entries(
    ARRAYS,
  )) {
    const operations =
      settle === same
        ? Object.keys(can)
        : Object.keys(can).filter((one) => !['reverse', 'sort', 'copyWithin'].includes(one));
    const step = fc.tuple(fc.constantFrom(...operations), place, place, fc.array(small, { maxLength: 3 }));
    it(name, () =>
      fc.assert(
        fc.property(
          fc.array(small, { maxLength: 8 }),
          fc.array(step, { maxLength: 30, size: 'max' }),
          (first, steps) => {
            const native = settle(first.map(value));
            const array = make(first.map(value));
            for (const [operation, a, b, values] of steps) {
              const run = (target) => plain(can[operation](target, a, b, values.map(value)));
              assert.deepEqual(run(view(array)), run(native), operation);
              assert.deepEqual(plain([...view(array)]), plain(settle(native)), operation);
            }
            untie(array);
          },
        ),
        SEEDED,
      ),
    );
  }

  it('LazyList, as far as it is read', () =>
    fc.assert(
      fc.property(fc.array(fc.tuple(small, small)), (reads) => {
        const [list, native] = [
          tie(ties.LazyList, [1, 3], 'APROG'),
          Array.from({ length: 40 }, (_, n) => 2 * n + 1),
        ];
        for (const [a, b] of reads)
          assert.deepEqual(
            [list[a], list.at(b), a in list, list.slice(a, b + 1)],
            [native[a], native[b], true, native.slice(a, b + 1)],
          );
      }),
      SEEDED,
    ));
});

class OwnHash {
  entries = new Map([['a', 1]]);
  fetch = (key) => this.entries.get(key);
  keys = () => this.entries.keys();
  store = (key, value) => this.entries.set(key, value);
  delete = (key) => this.entries.delete(key);
}

const LOOKS = {
  get: (hash, key) => hash[key],
  in: (hash, key) => key in hash,
  own: (hash, key) => Object.hasOwn(hash, key),
  keys: (hash) => Object.keys(hash),
  entries: (hash) => Object.entries(hash),
};
const erase = (hash, key) => delete hash[key];
const IDS = ['a@example.org', 'b@example.org', 'c@example.org'];
const HASHES = {
  Env: { make: () => tie(ties.Env), can: LOOKS },
  Users: { make: () => tie(ties.Users), can: LOOKS },
  Groups: { make: () => tie(ties.Groups), can: LOOKS },
  MboxById: {
    make: () => tie(ties.MboxById, mbox(IDS)),
    can: { in: LOOKS.in, keys: LOOKS.keys, get: (hash, key) => hash[key]?.id, erase },
  },
  'a class with the four basic methods': {
    make: () => tie(OwnHash),
    can: { ...LOOKS, erase, store: (hash, key, n) => (hash[key] = n) },
  },
};

describe('each hash class acts as a native object', () => {
  for (const [name, { make, can }] of Object.entries(HASHES)) {
    it(name, () =>
      fc.assert(
        fc.property(fc.array(fc.tuple(fc.constantFrom(...Object.keys(can)), small)), (steps) => {
          using hash = make();
          const native = { ...hash };
          const keys = [...Object.keys(native).slice(0, 5), 'no such key', 'nor this'];
          for (const [operation, n] of steps) {
            const run = (target) => can[operation](target, keys[n % keys.length], n);
            assert.deepEqual(run(hash), run(native), operation);
          }
        }),
        { ...SEEDED, numRuns: 20 },
      ),
    );
  }
});
