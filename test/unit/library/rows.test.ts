import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { Csv, FieldVals, Filter, Select, Sorted, tie, tied, untie, Virtual } from '../../../server';
import { Held, HeldElements } from '../../../server/core/shapes/held-elements';
import { isWindows, itIf, read } from '../../support/other-programs';
import { scratchFile } from '../../support/scratch';
import { trials } from '../../support/trials';

const STOCK = 'name,city,price\npen,Oslo,3\nink,Lima,12\npad,Oslo,5\n';
const table = (text?) => tie(Csv, scratchFile('t.csv', text), { header: true });

function saved(rows) {
  untie(rows);
  return read(tied(rows).table.name);
}

describe('a row', () => {
  it('is the same row in its file, in its views, and after a sort', () => {
    const rows = table(STOCK);
    const pad = tie(Select, rows, { query: 'price=5' })[0];
    assert.ok([rows[2], tie(Filter, rows, ({ price }) => price === '5')[0]].every((one) => one === pad));
    rows.sort((a, b) => b.price - a.price);
    pad.price = '6';
    assert.deepEqual(
      [rows.indexOf(pad), saved(rows)],
      [1, 'name,city,price\nink,Lima,12\npad,Oslo,6\npen,Oslo,3\n'],
    );
  });

  it('keeps its cells and names when it is removed, and is live again when it is put back', () => {
    const rows = table(STOCK);
    const kept = rows.filter(({ city }) => city === 'Oslo');
    rows.length = 0;
    kept[0].name += 'cil';
    rows.push(...kept.reverse());
    kept[0].price = '0';
    assert.equal(saved(rows), 'name,city,price\npad,Oslo,0\npencil,Oslo,3\n');
  });

  it('is found by the object that it was made from', () => {
    const rows = table(STOCK);
    const cup = { name: 'cup' };
    rows.unshift(cup);
    rows.splice(rows.indexOf(cup), 1);
    assert.equal(saved(rows), STOCK);
  });

  it('answers to a name that is a number, unless that is the index of a column', () => {
    const [row] = table('country,2024,-5,1\nPeru,34,a,b\n');
    row[2024] = '35';
    assert.deepEqual([row[2024], row[-5], row[1], row[-1]], ['35', 'a', '35', 'b']);
  });

  it('refuses a store to a column that is named "length"', () => {
    const [row] = table('part,length,width\nplank,3,20\n');
    assert.throws(() => (row.length = 2), /Store to row\[1\]/);
    assert.deepEqual([...row], ['plank', '3', '20']);
  });

  it('gives an empty file its header', () => {
    const [log, copy] = [table(), table('')];
    log.push({ day: 'Monday' }, { day: 'Tuesday', count: 3 });
    copy.push(table(STOCK).pop());
    assert.deepEqual(
      [saved(log), saved(copy)],
      ['day,count\nMonday,\nTuesday,3\n', 'name,city,price\npad,Oslo,5\n'],
    );
  });

  it('prints with its names, and a long array says how much it leaves out', () => {
    assert.equal(inspect(table(STOCK)[0]), "{ name: 'pen', city: 'Oslo', price: '3' }");
    assert.match(inspect(table(`n\n${'1\n'.repeat(150)}`)), /\.\.\. 50 more items/);
  });

  it('takes back a change inside it that cannot be stored', () => {
    using queue = tie(Virtual, scratchFile('q'));
    using books = tie(FieldVals, scratchFile('b.fv', 'Tag:\n=\nTag:a\nTag:b\n=\n'));
    queue.push({ tries: [1] });
    assert.throws(() => queue[0].tries.push(NaN), /JSON cannot hold it/);
    assert.throws(() => books[0].Tag.push('x\n=\n'), /no escapes/);
    assert.equal(JSON.stringify([queue, books]), '[[{"tries":[1]}],[{"Tag":["a","b"]}]]');
  });

  // Under Wine, looking at the file for each of so many rows takes minutes.
  itIf(!isWindows)('is stored to throughout a file that is larger than the memory of its program', () => {
    const line = (n, word) => `${n},${word},${'x'.repeat(400)}\n`;
    const lines = (word) =>
      `id,state,note\n${Array.from({ length: 100_000 }, (_, n) => line(n, word)).join('')}`;
    const path = scratchFile('t.csv', lines('open'));
    const program = `
      const { Csv, tie } = require(process.argv[1]);
      const rows = tie(Csv, process.argv[2], { header: true });
      const first = rows[0];
      for (const row of rows) row.state = 'done';
      if (rows[0] !== first) process.exitCode = 1;`;
    const library = join(__dirname, '../../../dist/library.js');
    execFileSync(process.execPath, ['--max-old-space-size=36', '-e', program, library, path]);
    assert.ok(fs.readFileSync(path, 'latin1') === lines('done'));
  });
});

describe('a loop over a view', () => {
  const TICKETS = `id,state,by\n${Array.from({ length: 300 }, (_, id) => `${id},open,\n`).join('')}`;
  const close = (row) => Object.assign(row, { state: 'shut', by: `${row.by}me` });
  const VIEWS = {
    Select: (rows) => tie(Select, rows, { query: 'state=open', sort: [{ by: 'state' }] }),
    Filter: (rows) => tie(Filter, rows, ({ state }) => state === 'open'),
    Sorted: (from) => tie(Sorted, { from, compare: (a, b) => a.state.localeCompare(b.state) }),
  };
  const LOOPS = {
    'for…of': (view) => {
      for (const row of view) close(row);
    },
    forEach: (view) => view.forEach(close),
    map: (view) => view.map(close),
    indexes: (view) => {
      for (let index = 0; index < view.length; index++) {
        view[index].state = 'shut';
        view[index].by += 'me';
      }
    },
  };
  for (const [name, make] of Object.entries(VIEWS)) {
    for (const [title, loop] of Object.entries(LOOPS)) {
      it(`changes each row once: ${title} on a ${name}`, () => {
        const rows = table(TICKETS);
        loop(make(rows));
        assert.equal(saved(rows), TICKETS.replaceAll('open,', 'shut,me'));
      });
    }

    it(`removes each row from the source of a ${name}`, () => {
      const rows = table(TICKETS);
      make(rows).forEach((row) => rows.splice(rows.indexOf(row), 1));
      assert.equal(saved(rows), 'id,state,by\n');
    });
  }

  it('leaves a Filter with the rows that still pass, and can drain it', () => {
    const [one, other] = [VIEWS.Filter(table(TICKETS)), VIEWS.Filter(table(TICKETS))];
    LOOPS.indexes(one);
    let turns = 0;
    while (other.length > 0 && turns++ < 1000) close(other[0]);
    assert.deepEqual([one.length, turns], [0, 300]);
  });
});

describe('the places of held elements', () => {
  it('follow random splices as those of an array do', () => {
    const step = fc.tuple(
      fc.nat(),
      fc.nat(300),
      fc.nat(300),
      fc.array(fc.nat(), { maxLength: 80, size: 'max' }),
    );
    const property = fc.property(fc.array(step, { maxLength: 20 }), (steps) => {
      const places = new HeldElements();
      const model = Array(1000).fill(undefined);
      const all = [];
      for (const [start, remove, inserted, picks] of steps) {
        for (const index of model.length ? picks.map((pick) => pick % model.length) : []) {
          model[index] = new Held();
          places.put(index, model[index]);
          all.push(model[index]);
        }
        const row = start % (model.length + 1);
        const removed = model.splice(row, remove, ...Array(inserted).fill(undefined)).length;
        places.follow({ kind: 'splice', row, removed, inserted });
        assert.ok(model.every((held, index) => places.at(index) === held));
        assert.ok(all.every((held) => (held.index ?? -1) === model.indexOf(held)));
      }
    });
    fc.assert(property, trials({ seed: 5, numRuns: 100 }));
  });
});
