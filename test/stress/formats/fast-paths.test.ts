import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Csv, Select, tie, tied } from '../../../server';
import { loadKernels } from '../../../server/base/kernels';
import { finish } from '../../../server/base/work';
import { DistinctEstimate } from '../../../server/core/analysis/distinct-estimate';
import { hashText } from '../../../server/core/analysis/tally';
import { KeyStore } from '../../../server/core/sort/key-store';
import { parseDate } from '../../../server/core/values/dates';
import { parseIsoDate } from '../../../server/core/values/iso-date';
import { parseNumber, plainNumber } from '../../../server/core/values/numbers';
import { foldAccents, naturalForm } from '../../../server/core/values/text';
import { CsvCutter } from '../../../server/formats/csv/cutter';
import { FieldEnds } from '../../../server/formats/csv/field-ends';
import { splitFields } from '../../../server/formats/csv/fields';
import { Lexer } from '../../../server/formats/csv/lexer';
import { CsvRow } from '../../../server/formats/csv/row';
import { parseRecord } from '../../../server/formats/fieldvals/record';
import { valueFinder } from '../../../server/formats/fieldvals/values';
import { UTF16LE } from '../../../server/storage/text/encoding';
import { SKIM_OUT } from '../../../server/storage/text/skimmer';
import { applyEdits } from '../../../server/core/editing';
import { rowsAt } from '../../../server/core/table';
import { scratchFile } from '../../support/scratch';
import { trials } from '../../support/trials';

const SEEDED = trials({ seed: 7, numRuns: 3000 });
const textOf = (maxLength, ...units) =>
  fc.array(fc.constantFrom(...units), { maxLength, size: 'max' }).map((parts) => parts.join(''));
const quoted = (cell) => `"${cell.replaceAll('"', '""')}"`;

const kernels = loadKernels(2 * SKIM_OUT);

function lineFeeds(text, syntax) {
  const count = new CsvCutter(syntax, 2, '').skim(kernels, kernels.memory.write(text));
  return Array.from(new Uint32Array(kernels.memory.buffer, SKIM_OUT, count));
}

describe('each fast path agrees with the simple one', () => {
  it("the marks of CSV records are the lexer's", () => {
    // Ĭ and Ģ have a comma and a quote as their low bytes.
    const noise = textOf(5, 'a', ' ', ',', '"', '\\', '\r', '\n', 'Ĭ', 'Ģ', '\uff2c', '\0', 'x'.repeat(29));
    const cell = fc.oneof(
      { arbitrary: noise.map(quoted), weight: 6 },
      { arbitrary: textOf(3, 'ab', 'Ĭ'), weight: 6 },
      noise,
    );
    const ragged = fc.constantFrom('', '', '', '', '', '', '', '', '', '', '', ',');
    const record = fc
      .tuple(cell, cell, ragged, fc.constantFrom('\n', '\r\n'))
      .map(([a, b, extra, end]) => `${a},${b}${extra}${end}`);
    const seen = { quick: 0, slow: 0 };
    const check = (records, escape) => {
      const text = records.join('');
      const lexer = new Lexer({ separator: ',', quote: '"', escape });
      const skimmed = lineFeeds(text, lexer.syntax);
      const marks = FieldEnds.of(text, UTF16LE, lexer.syntax, 2);
      const row = new CsvRow(text, lexer, UTF16LE, () => 2, FieldEnds.of(text, UTF16LE, lexer.syntax, 2));
      for (let start = 0, end; start < text.length; start = end) {
        end = lexer.record(text, start, 'none', 2);
        const first = marks.find(start);
        if (skimmed.length || start === 0)
          assert.equal(skimmed.shift(), first < 0 ? undefined : Buffer.byteLength(text.slice(0, end)) - 1);
        seen[first < 0 ? 'slow' : 'quick']++;
        if (first >= 0)
          assert.deepEqual([marks.ends[first + 1] + 1, false, 2], [end, lexer.hasStrayQuote, lexer.width]);
        const fields = splitFields(lexer, text.slice(start, end));
        row.moveTo(start, end);
        for (const column of [1, 0, 2]) assert.equal(row.cell(column), fields[column]?.content ?? null);
      }
    };
    fc.assert(fc.property(fc.array(record, { maxLength: 12 }), fc.constantFrom('"', '\\'), check), SEEDED);
    assert.ok(seen.quick > 5000 && seen.slow > 500, JSON.stringify(seen));
  });

  it("a FieldVals field's values are the parser's", () => {
    const names = ['A', 'AB'];
    const find = valueFinder(names);
    const check = (body, ending) => {
      const record = body + ending;
      const { values } = parseRecord(record, names);
      for (const name of names)
        assert.deepEqual(
          find(record, name),
          values.filter((one) => one.name === name).map(({ text }) => text),
        );
    };
    fc.assert(
      fc.property(
        textOf(12, 'A:', 'AB:', 'B:', 'A', 'x=', '\n', '\r', '\r\n'),
        fc.constantFrom('', '\n=', '\r\n=\r\n\n'),
        check,
      ),
      SEEDED,
    );
  });

  it('the natural key of ASCII is that of its natural form', () => {
    const keys = new KeyStore(1);
    let quick = 0;
    const check = (text, reverse) => {
      if (!keys.addNatural(text, reverse)) return;
      const key = keys.end();
      quick++;
      keys.addText(naturalForm(text), foldAccents, reverse);
      assert.equal(keys.compare(key, keys.end()), 0);
    };
    fc.assert(
      fc.property(textOf(8, '0', '00', '7', '1234', 'a', 'Z', '.', '/', ':', 'é'), fc.boolean(), check),
      SEEDED,
    );
    assert.ok(quick > 1000);
  });

  it("the kernel's numbers are the plain ones", () => {
    const { run, memory } = loadKernels(1024);
    let numbers = 0;
    const check = (text, mark) => {
      const end = memory.write(`9${text}9`, 'latin1') - 1;
      new Int32Array(memory.buffer, 256, 2).set([1, end]);
      run.readNumbers(256, 1, 512, mark.charCodeAt(0));
      assert.equal(memory.readDoubleLE(512), plainNumber(text, mark));
      if (!Number.isNaN(plainNumber(text, mark))) numbers++;
    };
    const text = fc.oneof(
      textOf(6, '0', '7', '95', '1234', '.', '-'),
      textOf(4, '1', '.', ',', '/', ':', 'ÿ', 'º'),
    );
    fc.assert(fc.property(text, fc.constantFrom('.', ','), check), { ...SEEDED, numRuns: 20_000 });
    assert.ok(numbers > 3000);
  });

  it('the estimate of distinct values is within one percent at any number of them', () => {
    const estimate = new DistinctEstimate();
    for (let count = 1; count <= 3e6; count++) {
      estimate.add(hashText(String(count)));
      if (count % 1e5 === 0)
        assert.ok(Math.abs(estimate.count / count - 1) < 0.01, `${estimate.count} for ${count}`);
    }
  });

  it('an ISO date is the one that the general parser reads', () => {
    const check = (date, length, zone, at, slip) => {
      const whole = date.toISOString().slice(0, length) + (length > 10 ? zone : '');
      assert.equal(parseIsoDate(whole), parseDate(` ${whole}`));
      const spoiled = whole.slice(0, at) + slip + whole.slice(at + 1);
      if (!Number.isNaN(parseIsoDate(spoiled))) assert.equal(parseIsoDate(spoiled), parseDate(` ${spoiled}`));
    };
    const date = fc.date({ min: new Date('1000-01-01'), max: new Date('9999-01-01'), noInvalidDate: true });
    fc.assert(
      fc.property(
        date,
        fc.constantFrom(10, 19, 23),
        fc.constantFrom('', 'Z'),
        fc.nat(23),
        fc.constantFrom(...'039x-: '),
        check,
      ),
      SEEDED,
    );
  });

  it("a plain number is JavaScript's", () =>
    fc.assert(
      fc.property(fc.stringMatching(/^-?\d{1,9}(\.\d{1,9})?$/), (text) =>
        assert.equal(parseNumber(text), Number(text)),
      ),
      SEEDED,
    ));

  it('a search that screens rows finds what reading every cell would', () => {
    const word = textOf(3, 'a', 'B', ' ', '"', ',', 'é', 'É', '\n');
    const check = (rows, sought) => {
      using file = tie(
        Csv,
        scratchFile('t.csv', rows.map((cells) => `${cells.map(quoted).join()}\n`).join('')),
        { separator: ',', quote: '"' },
      );
      const found = tie(Select, file, { query: `"${sought.replaceAll('"', '\\"')}"` });
      const expected = rows.filter((cells) =>
        cells.some((cell) => cell.toLowerCase().includes(sought.toLowerCase())),
      );
      assert.deepEqual(
        [...found].map((row) => [...row]),
        expected,
      );
    };
    fc.assert(fc.property(fc.array(fc.tuple(word, word), { minLength: 1 }), word, check), {
      ...SEEDED,
      numRuns: 300,
    });
  });

  it('cells that are read past edits to whole columns are those of the rewritten rows', () => {
    const column = fc.nat(2);
    const edit = fc.oneof(
      column.map((at) => [{ op: 'insertColumn', column: at, name: 'new' }]),
      fc.tuple(column, column).map(([at, to]) => [
        { op: 'insertColumn', column: at, name: 'new' },
        { op: 'removeColumn', column: to },
      ]),
      fc.tuple(column, column).map(([at, to]) => [{ op: 'moveColumn', column: at, to }]),
      fc
        .tuple(fc.nat(20), column)
        .map(([row, at]) => [{ op: 'fill', row, count: 270, columns: [at], values: ['x,y'] }]),
      fc.tuple(fc.nat(290), column).map(([row, at]) => [{ op: 'store', row, column: at, value: 'one' }]),
    );
    const text = `a,b,c\n${'1,"2,",3\n4\n\n5,6,7,8\n9,a"b\n'.repeat(60)}`;
    const check = (edits) => {
      const { table } = tied(tie(Csv, scratchFile('t.csv', text), { header: true, skip: 0, separator: ',' }));
      finish(table.load());
      applyEdits(table, edits.flat());
      const cellsOf = (row) => [0, 1, 2, 3, 4, 5].map((at) => row.cell(at) ?? '');
      const swept = [];
      finish(table.sweep((row) => void swept.push(cellsOf(row))));
      assert.deepEqual(swept, rowsAt(table, 0, 300).map(cellsOf));
    };
    fc.assert(fc.property(fc.array(edit, { maxLength: 4 }), check), { ...SEEDED, numRuns: 100 });
  });

  it('the radix sort gives the order of a stable comparison sort', () => {
    const word = textOf(9, 'a', 'b', 'aaaa');
    const check = (distinct, count, reverse) => {
      const rows = Array.from({ length: count }, (_, at) => [...distinct[(at * at) % distinct.length], at]);
      using file = tie(Csv, scratchFile('t.csv', rows.map((cells) => `${cells.join()}\n`).join('')), {
        separator: ',',
      });
      const sorted = tie(Select, file, {
        sort: [
          { by: 0, as: 'text', reverse },
          { by: 1, as: 'number' },
        ],
      });
      const byText = (a, b) => (a === b ? 0 : !a ? 1 : !b ? -1 : a < b !== reverse ? -1 : 1);
      rows.sort((a, b) => byText(a[0], b[0]) || a[1] - b[1]);
      assert.deepEqual(
        [...sorted].map((row) => Number(row[2])),
        rows.map((row) => row[2]),
      );
    };
    const distinct = fc.array(
      fc.tuple(
        word,
        fc.integer().map((n) => n / 8),
      ),
      { minLength: 1, maxLength: 60, size: 'max' },
    );
    fc.assert(fc.property(distinct, fc.constantFrom(5, 100, 3000), fc.boolean(), check), {
      ...SEEDED,
      numRuns: 25,
    });
  });
});
