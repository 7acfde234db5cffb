import assert from 'node:assert/strict';
import fc from 'fast-check';
import * as ties from '../../../server';
import { finish } from '../../../server/base/work';
import { registry } from '../../../server/definitions/classes';
import { exportTable } from '../../../server/formats/export/export';
import {
  ADDITIONS,
  GAPS,
  IMPOSSIBLE,
  OPERATIONS,
  PLACINGS,
  READS,
  REMOVALS,
  STORES,
  SWAPS,
} from '../../support/array-operations';
import { maildir } from '../../support/mail';
import { scratchFile, scratchFolder } from '../../support/scratch';
import { trials } from '../../support/trials';

const { tie, tied, untie } = ties;
const SEEDED = trials({ seed: 20, numRuns: 25 });
const small = fc.integer({ min: 0, max: 30 });
const place = fc.integer({ min: -9, max: 9 });

/** Rows are live views, so they are compared by their content. A message is known by its id. */
const plain = (value) =>
  value === undefined
    ? value
    : JSON.parse(JSON.stringify(value, (_, item) => (item instanceof ties.Message ? item.id : item)));

const same = (value) => value;
const ascending = (array) => array.sort((a, b) => a - b);
const row = (n) => [`r${n}`, n % 3 ? 'x' : 'a,"b"\n'];
const record = (n) => ({ A: `r${n}`, ...(n % 2 && { B: ['x', 'y\nz'] }) });
const filled = (array, values) => (array.push(...values), array);
const csv = (values) => filled(tie(ties.Csv, scratchFile('t.csv')), values);
const named = (values) => filled(tie(ties.Csv, scratchFile('t.csv', 'A,B\n'), { header: true }), values);
const mbox = (ids) =>
  tie(
    ties.Mbox,
    scratchFile(
      'm.mbox',
      ids.map((id) => `From a Mon Jan  1 00:00:00 2024\nMessage-ID: <${id}>\n\nx\n\n`).join(''),
    ),
    { access: 'rw' },
  );

function exported(values, format) {
  const file = scratchFile(`t.${format}`);
  finish(exportTable(tied(named(values)).table, file, { format }));
  return file;
}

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

/** A file holds no element twice, so what a native array would share is copied. A gap becomes `blank`. */
function asStored(blank) {
  return (array) => {
    const seen = new Set();
    for (const [index, value] of array.entries()) {
      if (value === undefined && blank) array[index] = blank();
      else if (value === undefined) delete array[index];
      else if (seen.has(value) && typeof value === 'object') array[index] = structuredClone(value);
      seen.add(value);
    }
    return array;
  };
}

const path = (array) => tied(array).table.name;
const SORTED = {
  settle: ascending,
  refuses: { ...PLACINGS, grow: true },
  differs: { ...SWAPS, ...GAPS, assign: true },
};

/** A view that decides its rows itself. */
const FIXED_ROWS = {
  value: row,
  native: (array) => plain([...array]),
  refuses: {
    ...ADDITIONS,
    ...REMOVALS,
    ...STORES,
    ...PLACINGS,
    ...SWAPS,
    ...GAPS,
    rotate: true,
    grow: true,
    shrink: true,
  },
};

const messageFiles = (ids, directory) =>
  Object.fromEntries(ids.map((id, at) => [`${directory}${100 + at}.eml`, `Message-ID: <${id}>\n\nx\n`]));
const MAIL = {
  value: (n) => `${n}@example.org`,
  native: (array) => [...array],
  refuses: {
    ...REMOVALS,
    ...STORES,
    ...PLACINGS,
    ...SWAPS,
    unshift: true,
    splice: true,
    rotate: true,
    grow: true,
  },
  differs: { push: true, erase: true, shrink: true, storePastEnd: true },
};

/**
 * - `settle` does to the native array what the class is documented to do after a change.
 * - `refuses` are the operations that may throw instead, and `differs` those that the manual gives another meaning.
 * - `change` stores inside an element, and `reopen` reads the file anew.
 */
const ARRAYS = {
  Csv: {
    make: csv,
    value: row,
    settle: asStored(() => ['']),
    change: (one, n) => (one[0] = `c${n}`),
    reopen: (file) => tie(ties.Csv, file, { separator: ',', quote: '"', skip: 0 }),
  },
  'Csv with a header': {
    make: named,
    value: row,
    settle: asStored(() => ['']),
    change: (one, n) => (n % 2 ? one.push('p') : one.reverse()),
    reopen: (file) =>
      tie(ties.Csv, file, { header: true, separator: ',', quote: '"', skip: 0, skipBelow: 0 }),
  },
  FieldVals: {
    make: (values) => filled(tie(ties.FieldVals, scratchFile('t.fv', 'A:\nB:\n=\n')), values),
    value: record,
    settle: asStored(() => ({})),
    change: (one, n) => (one.B ? one.B.push(`c${n}`) : (one.A = `c${n}`)),
    reopen: (file) => tie(ties.FieldVals, file),
  },
  Virtual: {
    make: (values) => filled(tie(ties.Virtual, scratchFile('v')), values),
    value: record,
    settle: asStored(),
    change: (one, n) => (one.B ? one.B.unshift(n) : (one.C = { n })),
    file: (array) => tied(array).disk.path,
    reopen: (file) => tie(ties.Virtual, file),
  },
  'a class with the four basic methods': { make: (values) => filled(tie(OwnArray), values), differs: GAPS },
  Sorted: { ...SORTED, make: (values) => tie(ties.Sorted, { values, compare: 'number' }) },
  'lazy Sorted': { ...SORTED, make: (values) => tie(ties.Sorted, { values, compare: 'number', lazy: true }) },
  'Sorted over another array': { ...SORTED, make: (from) => tie(ties.Sorted, { from, compare: 'number' }) },
  Select: {
    make: (values) =>
      tie(ties.Select, named(values.flatMap((one) => [one, ['out', 'x']])), { query: 'A!=out' }),
    value: row,
    settle: asStored(),
    refuses: { ...ADDITIONS, grow: true },
    differs: { erase: true, storePastEnd: true, rotate: true },
  },
  'Select of some columns': {
    make: (values) => tie(ties.Select, named(values.map(([a, b]) => [b, a])), { columns: ['B', 'A'] }),
    value: row,
    settle: asStored(),
    refuses: { ...ADDITIONS, grow: true },
    differs: { erase: true, storePastEnd: true, rotate: true },
  },
  Filter: {
    make: (values) =>
      tie(
        ties.Filter,
        values.flatMap((value) => [-1, value]),
        'value >= 0',
      ),
    refuses: { grow: true },
    differs: { erase: true, storePastEnd: true },
  },
  'Filter of rows': {
    make: (values) =>
      tie(ties.Filter, csv(values.flatMap((one) => [['out'], one])), ([first]) => first !== 'out'),
    value: row,
    settle: asStored(),
    refuses: { grow: true },
    differs: { erase: true, storePastEnd: true },
  },
  Cavity: { make: (values) => filled(tie(ties.Cavity), values), settle: asStored() },
  GroupBy: { ...FIXED_ROWS, make: (values) => tie(ties.GroupBy, named(values), { by: ['A', 'B'] }) },
  Sql: {
    ...FIXED_ROWS,
    make: (values) => tie(ties.Sql, { from: [named(values)], query: 'SELECT A, B FROM t' }),
  },
  Join: {
    ...FIXED_ROWS,
    make: (values) => tie(ties.Join, named(values), named([row(1), row(2)]), { on: 'A' }),
  },
  Diff: { ...FIXED_ROWS, make: (values) => tie(ties.Diff, named([row(1), row(2)]), named(values)) },
  MachineHistory: { ...FIXED_ROWS, make: () => tie(ties.MachineHistory) },
  Compute: {
    make: (values) =>
      tie(ties.Compute, named(values.map(({ A, B }) => [A, B])), { columns: { C: 'upper(value.A)' } }),
    value: (n) => ({ A: `r${n}`, B: 'x', C: `R${n}` }),
    settle: asStored(),
    differs: GAPS,
  },
  Concat: {
    make: (values) => tie(ties.Concat, [named(values.map(({ A, B }) => [A, B]))]),
    value: (n) => ({ A: `r${n}`, B: 'x', source: 't.csv' }),
    settle: asStored(),
    refuses: PLACINGS,
    differs: GAPS,
  },
  Jsonl: {
    make: (values) => {
      // Only a row that is added brings new keys.
      const rows = filled(tie(ties.Jsonl, scratchFile('t.jsonl')), [{ A: '', B: 0 }]);
      rows.pop();
      return filled(rows, values);
    },
    value: (n) => ({ A: `r${n}`, B: n }),
    settle: asStored(() => ({})),
    change: (one, n) => (one.A = `c${n}`),
    reopen: (file) => tie(ties.Jsonl, file),
  },
  Xlsx: { ...FIXED_ROWS, make: (values) => tie(ties.Xlsx, exported(values, 'xlsx')) },
  Parquet: { ...FIXED_ROWS, make: (values) => tie(ties.Parquet, exported(values, 'parquet')) },
  Mbox: { ...MAIL, make: mbox },
  Maildir: {
    ...MAIL,
    make: (ids) => tie(ties.Maildir, maildir(messageFiles(ids, 'new/')), { access: 'rw' }),
  },
  MailDirectory: {
    ...MAIL,
    make: (ids) => tie(ties.MailDirectory, maildir(messageFiles(ids, 'new/')), { access: 'rw' }),
  },
  MailFiles: { ...MAIL, make: (ids) => tie(ties.MailFiles, scratchFolder(messageFiles(ids, ''))) },
};

/** The operations after which an element that was held may be one of several copies. */
const COPYING = ['copyWithin', 'fill'];

function attempt(action) {
  try {
    return { result: plain(action()) };
  } catch (error) {
    return { error };
  }
}

function checkSteps({ make, value = same, settle = same, refuses = {}, change, ...kind }, first, steps) {
  const array = make(first.map(value));
  const native = kind.native?.(array) ?? settle(first.map(value));
  let held;
  for (const [name, a, b, values] of steps) {
    const run = (target) => attempt(() => OPERATIONS[name](target, a, b, values.map(value)));
    const ours = run(array);
    if (Object.hasOwn(IMPOSSIBLE, name)) assert.ok(ours.error, name);
    else if (!(ours.error && Object.hasOwn(refuses, name))) {
      const theirs = run(native);
      assert.deepEqual(
        [ours.result, Boolean(ours.error)],
        [theirs.result, Boolean(theirs.error)],
        `${name}: ${ours.error}`,
      );
    }
    settle(native);
    if (change && held && !COPYING.includes(name)) {
      assert.equal(array.indexOf(held[0]), native.indexOf(held[1]), `${name} keeps identity`);
      if (native.includes(held[1])) for (const one of held) change(one, b);
    }
    if (COPYING.includes(name) || !native.includes(held?.[1]))
      held = native.at(a) && [array.at(a), native.at(a)];
    assert.deepEqual(plain([...array]), plain([...native]), name);
  }
  const file = kind.reopen && (kind.file ?? path)(array);
  untie(array);
  if (!file) return;
  using again = kind.reopen(file);
  assert.deepEqual(plain([...again]), plain([...native]));
}

describe('each array class acts as a native array, or throws and changes nothing', () => {
  it('is tried with every method of an array, and on every class', () => {
    const untried = Object.getOwnPropertyNames(Array.prototype).filter(
      (name) => !Object.hasOwn(OPERATIONS, name),
    );
    // No .pst file can be written for a trial. Pst is the same array as MailFiles, over another folder.
    const tried = [...Object.keys({ ...ARRAYS, ...HASHES }), 'Pst', 'LazyList'];
    const classes = registry.classes.filter(
      ({ prototype }) => prototype instanceof ties.TiedArray || prototype instanceof ties.TiedHash,
    );
    assert.deepEqual(
      [untried, classes.map(({ about }) => about.name).filter((name) => !tried.includes(name))],
      [[], []],
    );
  });

  for (const [title, kind] of Object.entries(ARRAYS)) {
    const names = Object.keys(OPERATIONS).filter((name) => !Object.hasOwn(kind.differs ?? {}, name));
    // Half of the steps change the array.
    const name = fc.oneof(
      fc.constantFrom(...names),
      fc.constantFrom(...names.filter((one) => !Object.hasOwn(READS, one))),
    );
    const steps = fc.array(fc.tuple(name, place, place, fc.array(small, { maxLength: 3 })), {
      maxLength: 40,
      size: 'max',
    });
    const property = fc.property(fc.array(small, { maxLength: 8 }), steps, (first, taken) =>
      checkSteps(kind, first, taken),
    );
    it(title, () => fc.assert(property, SEEDED));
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
  entries: (hash) => [Object.entries(hash), Object.values(hash), { ...hash }, JSON.stringify(hash)],
  inherited: (hash) => ['toString' in hash, `${hash}`, Object.getPrototypeOf(hash) === Object.prototype],
  descriptors: (hash) => [
    Object.getOwnPropertyDescriptors(hash),
    Reflect.ownKeys(hash),
    Object.isFrozen(hash),
  ],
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
    can: {
      ...LOOKS,
      erase,
      store: (hash, key, n) => (hash[key] = n),
      assign: (hash, key, n) => ({ ...Object.assign(hash, { [key]: n }) }),
      define: (hash, key, value) =>
        Object.defineProperty(hash, key, { value, writable: true, enumerable: true, configurable: true })[
          key
        ],
    },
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
          for (const operation of Object.values(IMPOSSIBLE)) assert.throws(() => operation(hash), TypeError);
          assert.deepEqual(Object.keys(hash), Object.keys(native));
        }),
        { ...SEEDED, numRuns: 20 },
      ),
    );
  }
});
