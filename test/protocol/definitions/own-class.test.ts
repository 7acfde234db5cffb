import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../../support/eventually';
import { scratchFolder } from '../../support/scratch';
import { useServer } from '../../support/server';

const SALES = 'city,amount\nOslo,10\nRome,5\nOslo,30\n';
const store = (row, column, value) => ({ op: 'store', row, column, value });

describe("a user's own class", () => {
  const server = useServer();

  function project(body, { from = 'sales', top = '', options = {} } = {}) {
    const ties = {
      sales: { class: 'Csv', file: 'sales.csv' },
      dial: { class: 'Value', value: 7 },
      odd: { class: 'LazyList', rule: 'APROG', init: [1, 3] },
      own: { class: './own.mjs', from, ...options },
    };
    const code = `${top}\nexport default class { constructor(options) { Object.assign(this, options); } ${body} }`;
    const folder = scratchFolder({
      'sales.csv': SALES,
      'ties.jsonc': JSON.stringify({ ties }),
      'own.mjs': code,
    });
    return {
      path: (name) => join(folder, name),
      open: (name) => server().open(join(folder, 'ties.jsonc'), { name }),
    };
  }

  for (const [title, body, cause] of [
    ['never returns', 'fetch() { for (;;); }', /own\.mjs has been stopped: it took more than 5 seconds/],
    ['ends the process', 'fetch() { process.exit(1); }', /own\.mjs has been stopped: it ended by itself/],
    ['crashes the engine', 'fetch() { "x".repeat(2e8).split(""); }', /own\.mjs has been stopped/],
    ['is asynchronous', 'async fetch() {}', /must not be async/],
  ]) {
    it(`costs no unsaved edit when it ${title}, and works again once it is corrected`, async () => {
      const { path, open } = project(body);
      const sales = await server().edit(await open('sales'), store(0, 1, '11'));
      await assert.rejects(async () => server().rows(await open('own'), 1), cause);
      await server().save(sales);
      assert.equal(fs.readFileSync(path('sales.csv'), 'utf8'), SALES.replace('10', '11'));
      fs.writeFileSync(
        path('own.mjs'),
        'export default class { fetch() { console.log("noise"); return 1; } }',
      );
      await eventually(async () => assert.deepEqual(await server().rows(await open('own')), [[1]]));
    });
  }

  for (const [from, expression, expected] of [
    ['sales', 'from.filter((row) => row.city === "Oslo").reduce((sum, row) => sum + Number(row[1]), 0)', 40],
    [
      'sales',
      'JSON.stringify([from.at(-1), from[-3], from[9], Array.isArray(from), Object.keys(from)])',
      '[["Oslo","30"],["Oslo","10"],null,true,["0","1","2"]]',
    ],
    ['sales', '[...from].map(({ city }) => city).join()', 'Oslo,Rome,Oslo'],
    ['dial', 'from.value * 2', 14],
    ['odd', '((([a, b, c]) => a + b + c)(from)) + from[500]', 1010],
  ]) {
    it(`reads its source with ${expression}`, async () => {
      const { open } = project(`fetch() { const { from } = this; return ${expression}; }`, { from });
      assert.deepEqual(await server().rows(await open('own')), [[expected]]);
    });
  }

  it('stores through its source, which can be undone', async () => {
    const { open } = project(`
      fetch() { return this.from[0].amount; }
      store(value) { this.from[0].amount = value; this.from.push({ city: 'Lima', amount: this.from[0].amount }); }`);
    const [own, sales] = [await open('own'), await open('sales')];
    await server().edit(own, store(0, 0, '99'));
    const amounts = async () =>
      (await server().rows(await server().settled(sales))).map(([, amount]) => amount);
    assert.deepEqual(await amounts(), ['99', '5', '30', '99']);
    await server().request('ties/undo', { id: sales.id });
    assert.deepEqual(await amounts(), ['99', '5', '30']);
  });

  it('says from a timer that it has changed', async () => {
    const { open } = project(`
      timer = setTimeout(() => { this.first = this.from[0].city; this.changed(); }, 200);
      fetch() { return this.first ?? 'waiting'; }`);
    const tie = await open('own');
    await eventually(async () => assert.deepEqual(await server().rows(tie), [['Oslo']]));
  });

  it('has its options checked and completed by its own schema', async () => {
    const zod = JSON.stringify(join(__dirname, '../../../node_modules/zod'));
    const top = `import { createRequire } from 'node:module'; const { z } = createRequire(import.meta.url)(${zod});`;
    const body = `
      static about = { options: z.strictObject({
        from: z.custom().meta({ role: 'tie' }),
        word: z.string().transform((text) => text.toUpperCase()),
        times: z.int().default(2),
      }) };
      fetch() { return this.word.repeat(this.times) + this.from.length; }`;
    const good = project(body, { top, options: { word: 'ab' } });
    assert.deepEqual(await server().rows(await good.open('own')), [['ABAB3']]);
    await assert.rejects(
      project(body, { top, options: { wrod: 'ab' } }).open('own'),
      /needs the option "word"|Did you mean "word"/,
    );
  });
});
