import assert from 'node:assert/strict';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'jsonc-parser';
import { scratchFolder } from '../../support/scratch';
import { uriOf, useServer } from '../../support/server';
import { OpenText } from '../../support/texts';

const FILES = { 'sales.csv': 'city,unit price\nOslo,5\n<b>Rome</b>,7\n', 'data/books.fv': 'Title:\n=\n' };
const whole = (rest) => `{ "ties": {\n  "sales": { "class": "Csv", "file": "sales.csv" },\n  ${rest}\n} }`;
const view = (options) => `"view": { "class": "Select", "from": "sales", ${options} }`;

describe('the language of definitions', () => {
  const server = useServer();
  let folder;
  const open = (rest) => {
    folder = scratchFolder({ ...FILES, 'ties.jsonc': whole(rest).replace('‸', '') });
    return new OpenText(server(), join(folder, 'ties.jsonc'), whole(rest));
  };

  for (const [rest, ...marks] of [
    [view('"query": "city=Oslo"')],
    ['"a": { "class": "Selct" }', ['"Selct"', /Did you mean "Select"/]],
    ['"a": { "class": "Csv", "file": "sales.csv", "heder": true }', ['"heder"', /Did you mean "header"/]],
    ['"a": { "class": "Csv" }', ['"a"', /needs the option "file"/]],
    ['"a": { "class": "Uptime", "cacheSeconds": "x" }', ['"x"', /expected number/]],
    ['"a": { "class": "FieldVals", "file": "no.fv" }', ['"no.fv"', /no such file/]],
    ['"a": { "class": "Csv", "file": "no.csv" }', ['"no.csv"', /does not exist/]],
    ['"a": { "class": "Select", "from": "sale" }', ['"sale"', /Did you mean "sales"/]],
    [
      '"a": { "class": "Select", "from": "b" }, "b": { "class": "Select", "from": "a" }',
      ['"b"', /a → b → a/],
      ['"a"', /b → a → b/],
    ],
    [view('"sort": [{ "by": "cty" }]'), ['"cty"', /Did you mean "city"/]],
    [
      view('"match": { "town": "x", "city": "(" }'),
      ['"town"', /no column "town"/],
      ['"("', /not a valid regular expression/],
    ],
    [view('"query": "\\"unit price\\">1 twon=x"'), ['twon', /no column "twon"/]],
    ['"a": { "class": "Filter", "from": "sales", "where": "1 < vlue" }', ['vlue', /not known here/]],
    ['"a": { "class": "./gone.mjs" }', ['"./gone.mjs"', /no such file/]],
    ['"a": { "class": "Env" "description": "" }', ['"description"', /comma expected/]],
  ]) {
    it(`marks ${marks.map(([text]) => text).join(' and ') || 'nothing'} in ${rest}`, () =>
      open(rest).marks(...marks));
  }

  it('checks again when the text or a data file changes, and writes nothing', async () => {
    const text = open(view('"columns": ["town"]'));
    await text.marks(['"town"', /no column/]);
    writeFileSync(join(folder, 'sales.csv'), 'town,n\nOslo,5\n');
    await text.marks();
    text.change(
      whole(
        '"a": { "class": "Virtual", "file": "new.virtual" }, "b": { "class": "FieldVals", "file": "b.fv" }',
      ),
    );
    await text.marks(['"b.fv"', /no such file/]);
    assert.deepEqual(readdirSync(folder).sort(), ['data', 'sales.csv', 'ties.jsonc']);
    writeFileSync(join(folder, 'b.fv'), 'A:\n=\n');
    await text.marks();
  });

  for (const [rest, label, result, absent] of [
    ['"a": { "class": "Cav‸" }', 'Cavity', '"a": { "class": "Cavity" }'],
    ['"a": { "class": ‸ }', 'Env', '"a": { "class": "Env" }'],
    ['"a": { "‸" }', 'class', '"a": { "class":  }'],
    [view('‸'), 'query', view('"query": '), 'from'],
    [view('"so‸": []'), 'sort', view('"sort": []')],
    [view('"sort": [{ "‸" }]'), 'reverse', view('"sort": [{ "reverse":  }]')],
    [view('"sort": [{ "as": "‸" }]'), 'lastword', view('"sort": [{ "as": "lastword" }]')],
    [view('"sort": [{ "by": "‸" }]'), 'unit price', view('"sort": [{ "by": "unit price" }]')],
    [view('"columns": ["city", ‸]'), 'unit price', view('"columns": ["city", "unit price"]')],
    [view('"match": { "c‸" }'), 'city', view('"match": { "city":  }')],
    [view('"query": "oslo -un‸"'), 'unit price', view('"query": "oslo -\\"unit price\\""')],
    [view('"statusBar": "in {‸}"'), 'city', view('"statusBar": "in {city}"')],
    ['"a": { "class": "Select", "from": "‸" }', 'sales', '"a": { "class": "Select", "from": "sales" }', 'a'],
    [
      '"a": { "class": "FieldVals", "file": "data/b‸" }',
      'books.fv',
      '"a": { "class": "FieldVals", "file": "data/books.fv" }',
    ],
    [
      '"a": { "class": "Filter", "where": "1 + upp‸" }',
      'upper',
      '"a": { "class": "Filter", "where": "1 + upper" }',
    ],
  ]) {
    it(`completes ${rest}`, async () => {
      const text = open(rest);
      const items = new Map((await text.ask('completion')).map((item) => [item.label, item]));
      assert.equal(text.after([items.get(label).textEdit]), whole(result));
      assert.equal(items.has(absent), false);
    });
  }

  const snippetAt = async (text, label) =>
    (await text.ask('completion')).find((item) => item.label === label)?.textEdit.newText;

  it('offers a whole definition where a new one can stand', async () => {
    const select = '"${1:select}": { "class": "Select", "from": ${2|"sales"|}, "query": "$3" }';
    assert.equal(await snippetAt(open('‸'), 'Select'), select);
    assert.match(await snippetAt(open('"Cs‸" "z": {}'), 'Csv'), /"file": "\$2" \},$/);
    assert.equal(await snippetAt(open('"Cs‸": { "class": "Env" }'), 'Csv'), undefined);
  });

  it('offers a whole file while it is empty, and each snippet is well formed', async () => {
    const text = open('');
    text.change('‸');
    const items = await text.ask('completion');
    assert.ok(items.length > 20);
    for (const { label, textEdit } of items) {
      const filled = textEdit.newText
        .replace(/\$\{\d+\|([^,|]*).*?\|\}/g, '$1')
        .replace(/\$\{\d+:([^}]*)\}/g, '$1')
        .replace(/\$\d+/g, '');
      const errors = [];
      const { ties } = parse(filled, errors, { allowTrailingComma: true });
      assert.deepEqual([errors, Object.values(ties)[0].class], [[], label]);
    }
  });

  for (const [rest, shown] of [
    ['"a‸": { "class": "Value", "value": 42, "description": "The answer" }', /The answer\n\n= 42/],
    ['"a": { "class": "Select", "from": "sa‸les" }', /2 rows.*city.*Oslo.*\\<b\\>Rome/s],
    ['"a‸": { "class": "LazyList", "rule": "POW", "init": 2 }', /endless.*16/s],
    ['"a‸": { "class": "Select", "from": "none" }', /no tie "none"/],
    ['"a": { "class": "Sor‸ted" }', /keeps its elements in order/],
    [view('"sort": [{ "rev‸erse": true }]'), /Largest first/],
    [view('"columns": ["unit‸ price"]'), /\| 5 \|\n\| 7 \|/],
  ]) {
    it(`explains ${rest}`, async () => assert.match((await open(rest).ask('hover')).contents.value, shown));
  }

  it('finds and renames a tie', async () => {
    const text = open('"a": { "class": "Select", "from": "sa‸les", "query": "sales" }');
    assert.deepEqual((await text.ask('definition')).range.start, { line: 1, character: 2 });
    const lines = async (includeDeclaration) =>
      (await text.ask('references', { context: { includeDeclaration } })).map(
        ({ range }) => range.start.line,
      );
    assert.deepEqual([await lines(true), await lines(false)], [[1, 2], [2]]);
    assert.equal(text.at((await text.ask('prepareRename')).range), 'sales');
    const { changes } = await text.ask('rename', { newName: 'orders' });
    assert.deepEqual(JSON.parse(text.after(changes[text.uri])).ties, {
      orders: { class: 'Csv', file: 'sales.csv' },
      a: { class: 'Select', from: 'orders', query: 'sales' },
    });
    await assert.rejects(text.ask('rename', { newName: 'a' }), /There is a tie "a" already/);
  });

  it('gives an outline, lenses and links', async () => {
    const text = open('"bars": { "class": "Cavity", "from": "sales", "key": "unit price", "step": 10 }');
    assert.deepEqual(
      (await text.ask('documentSymbol')).map(({ name, detail }) => `${name} ${detail}`),
      ['sales Csv', 'bars Cavity'],
    );
    const resolved = (lens) =>
      lens.command ? lens : server().connection.sendRequest('codeLens/resolve', lens);
    const lenses = await Promise.all((await text.ask('codeLens')).map(resolved));
    assert.deepEqual(
      lenses.map(({ command }) => command.title),
      ['2 rows', 'Open', '1 row', 'Open', 'Chart'],
    );
    assert.deepEqual(
      (await text.ask('documentLink')).map(({ range, target }) => [text.at(range), target]),
      [['sales.csv', uriOf(join(folder, 'sales.csv'))]],
    );
  });

  it('answers at every place of a text that is cut off anywhere', async () => {
    const full = whole(view('"sort": [{ "by": "city" }], "match": { "city": "O" } /* note */'));
    const text = open('');
    let named = 0;
    for (let length = 0; length <= full.length; length++) {
      text.change(`${full.slice(0, length)}‸`);
      const written = [...full.slice(0, length).matchAll(/"(\w+)": \{ ?"class"/g)].map(([, name]) => name);
      const symbols = (await text.ask('documentSymbol')).map(({ name }) => name);
      assert.deepEqual(symbols.slice(0, written.length), written, full.slice(0, length));
      named = written.length;
      // These fail the test by rejecting.
      await Promise.all(
        ['completion', 'codeLens', 'documentLink', 'hover'].map((method) => text.ask(method)),
      );
    }
    assert.equal(named, 2);
  });
});
