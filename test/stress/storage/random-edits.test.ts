import assert from 'node:assert/strict';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { checkAgainstModel, stepsOf } from '../../support/edit-model';
import { scratchFile } from '../../support/scratch';
import { useServer } from '../../support/server';
import { trials } from '../../support/trials';

const SEEDED = trials({ seed: 3, numRuns: 100 });
const textOf = (...units) =>
  fc.array(fc.constantFrom(...units), { maxLength: 4 }).map((parts) => parts.join(''));
const LETTERS = {
  'utf-8': '😀',
  'utf-16le': '😀',
  'utf-16be': 'Ċ',
  'windows-1252': '€',
  shift_jis: 'ポ',
  gbk: '亅',
};
const lineBreak = fc.constantFrom('\n', '\r\n', '\r');
const encoded = (text, encoding, bom) => iconv.encode(text, encoding, { addBOM: bom });

function parseCsv(text, { separator, quote, escape }) {
  const inner = escape === quote ? `(?:[^${quote}]|${quote}${quote})*` : `(?:[^${quote}\\\\]|\\\\[^])*`;
  const field = new RegExp(
    `(${quote}(${inner})${quote}|[^${separator}\\r\\n]*)([${separator}]|\\r\\n|\\r|\\n|$)`,
    'y',
  );
  const rows = [];
  for (let cells = []; field.lastIndex < text.length || cells.length;) {
    const [, raw, quoted, after] = field.exec(text);
    const value =
      escape === quote ? quoted?.replaceAll(quote + quote, quote) : quoted?.replace(/\\([^])/g, '$1');
    cells.push({ raw, value: value ?? raw });
    if (after === separator) continue;
    rows.push({ cells, raw: cells.map((cell) => cell.raw).join(separator) });
    cells = [];
  }
  return rows;
}

const csvTrial = fc
  .record({
    separator: fc.constantFrom(',', ';', '\t', '|'),
    quote: fc.constantFrom('"', "'"),
    backslash: fc.boolean(),
    encoding: fc.constantFrom(...Object.keys(LETTERS)),
    bom: fc.boolean(),
    finalBreak: fc.boolean(),
  })
  .chain((dialect) => {
    const value = textOf(
      'a',
      '0',
      ' ',
      ',',
      ';',
      '\t',
      '|',
      '"',
      "'",
      '\\',
      '\n',
      '\r\n',
      LETTERS[dialect.encoding],
    );
    const row = fc.tuple(fc.array(fc.tuple(value, fc.boolean()), { minLength: 1, maxLength: 4 }), lineBreak);
    return fc.tuple(fc.constant(dialect), fc.array(row, { maxLength: 8 }), stepsOf(value));
  });

function parseFieldVals(text) {
  const records = `${text.replace(/\r\n|\r/g, '\n').replace(/\n?$/, '\n')}`.split(/(?<=^|\n)=\n/);
  if (records.at(-1) === '') records.pop();
  const names = records[0].split(':\n').slice(0, -1);
  const rows = records.slice(1).map((raw) => {
    const fields = raw.split(new RegExp(`^(?=(?:${names.join('|')}):)`, 'm'));
    const cells = names.map((name) => {
      const values = fields
        .filter((one) => one.startsWith(`${name}:`))
        .map((one) => one.slice(name.length + 1, -1));
      return { value: values.length > 1 ? values : (values[0] ?? null) };
    });
    return { cells, raw };
  });
  return [{ cells: names.map((value) => ({ value })) }, ...rows];
}

const fieldValsTrial = fc
  .record({
    encoding: fc.constantFrom(...Object.keys(LETTERS)),
    bom: fc.boolean(),
    lineBreak,
    ending: fc.constantFrom('\n=\n', '\n=', '\n', ''),
  })
  .chain((dialect) => {
    const value = textOf('a', ' ', ':', 'x=', '\n ', LETTERS[dialect.encoding]);
    const record = fc.array(fc.tuple(fc.constantFrom('A', 'B', 'C'), value), { minLength: 1, maxLength: 5 });
    const cell = fc.oneof(value, fc.constant(null), fc.tuple(value, value));
    return fc.tuple(fc.constant(dialect), fc.array(record, { minLength: 1, maxLength: 6 }), stepsOf(cell));
  });

describe('random edits, undos and saves match a naive model, and keep untouched bytes', () => {
  const server = useServer();

  it('in CSV of random dialects', () =>
    fc.assert(
      fc.asyncProperty(
        csvTrial,
        async ([{ separator, quote, backslash, encoding, bom, finalBreak }, rows, steps]) => {
          const syntax = { separator, quote, escape: backslash ? '\\' : quote };
          const cell = ([value, quoted]) =>
            quoted || /[,;\t|"'\r\n]/.test(value)
              ? quote +
                value.replace(backslash ? /[\\"']/g : /["']/g, (one) =>
                  one === quote || one === '\\' ? syntax.escape + one : one,
                ) +
                quote
              : value;
          const lines = rows.map(([cells, ending]) => cells.map(cell).join(separator) + ending);
          const whole = `${['x', 'y', 'z'].join(separator)}\n${lines.join('')}`;
          const text = finalBreak ? whole : whole.replace(/(?<=[^\r\n])(\r\n|\r|\n)$/, '');
          const { original, undone } = await checkAgainstModel(server(), {
            path: scratchFile('t.csv', encoded(text, encoding, bom)),
            options: { ...syntax, encoding, header: true, skip: 0 },
            first: parseCsv(text, syntax),
            steps,
            blank: '',
            parse: (bytes) => parseCsv(iconv.decode(bytes, encoding), syntax),
          });
          assert.deepEqual(undone.toString('latin1'), original.toString('latin1'));
        },
      ),
      SEEDED,
    ));

  it('in FieldVals', () =>
    fc.assert(
      fc.asyncProperty(fieldValsTrial, async ([{ encoding, bom, lineBreak, ending }, records, steps]) => {
        const bodies = records.map((fields) => fields.map((pair) => pair.join(':')).join('\n'));
        const text = `A:\nB:\nC:\n=\n${bodies.join('\n=\n')}${ending}`.replaceAll('\n', lineBreak);
        const { original, undone } = await checkAgainstModel(server(), {
          path: scratchFile('t.fv', encoded(text, encoding, bom)),
          options: { encoding },
          first: parseFieldVals(text),
          steps,
          blank: null,
          parse: (bytes) => parseFieldVals(iconv.decode(bytes, encoding)),
        });
        assert.deepEqual(undone.toString('latin1'), original.toString('latin1'));
      }),
      SEEDED,
    ));
});
