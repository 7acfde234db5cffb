import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { Csv, Jsonl, tie, tied } from '../../../server';
import { classFor } from '../../../server/definitions/open-data';
import { scratchFile } from '../../support/scratch';
import { trials } from '../../support/trials';

const ROWS = [
  { id: 1, name: 'Ada, "the] first\\' },
  { id: 2, name: 'Bén' },
];
const LINES = ROWS.map((row) => JSON.stringify(row));
const PRETTY = JSON.stringify(ROWS, undefined, 2);

function read(content: string | Buffer, name = 't.json') {
  const path = scratchFile(name, content);
  assert.equal(classFor(path), Jsonl);
  using file = tie(Jsonl, path);
  const rows = file.map((row) => ({ ...row }));
  const { readOnly, problems } = tied(file).table;
  return { rows, readOnly, notes: problems.map(({ message }) => message).join(' ') };
}

describe('JSON files', () => {
  for (const [title, content, cause, name] of [
    ['JSON Lines', `${LINES.join('\n')}\n`, undefined],
    ['JSON Lines with no ending', LINES.join('\n'), undefined, 'input'],
    ['an array on one line', `${JSON.stringify(ROWS)}\n`, /a JSON array/],
    ['an array in a .jsonl file', PRETTY, /a JSON array/, 't.jsonl'],
    ['an array with a byte order mark and CRLF', `\ufeff${PRETTY.replaceAll('\n', '\r\n')}`, /a JSON array/],
    ['an array in UTF-16', Buffer.from(`\ufeff${PRETTY}`, 'utf16le'), /a JSON array/],
    ['a gzipped array', gzipSync(PRETTY), /a JSON array/, 't.json.gz'],
    [
      'objects of several lines',
      ROWS.map((row) => JSON.stringify(row, undefined, 2)).join('\n'),
      /several lines/,
    ],
    ['CR line ends', `${LINES.join('\r')}\r`, /CR line ends/, 't.jsonl'],
  ] as const) {
    it(`reads ${title}`, () => {
      const { rows, readOnly, notes } = read(content, name);
      assert.deepEqual([rows, notes], [ROWS, '']);
      if (cause) assert.match(readOnly ?? '', cause);
      else assert.equal(readOnly, undefined);
    });
  }

  it('reads any array as JSON.parse does, whatever its spacing', () => {
    const objects = fc.array(
      fc.record({
        text: fc.string({ unit: 'grapheme' }),
        nested: fc.array(fc.jsonValue(), { maxLength: 2 }),
      }),
    );
    const check = (items, indent): void => {
      const text = JSON.stringify(items, undefined, indent);
      const { rows } = read(text);
      assert.deepEqual(
        rows.map((row) => ({ ...row, nested: JSON.parse(String(row.nested)) })),
        JSON.parse(text),
      );
    };
    fc.assert(fc.property(objects, fc.constantFrom('', '  ', '\t'), check), trials({ numRuns: 60, seed: 1 }));
  });

  it('reads an array that is longer than its first look', () => {
    const items = Array.from({ length: 300_000 }, (_, id) => ({ id, name: 'a "b"' }));
    using file = tie(Jsonl, scratchFile('t.json', JSON.stringify(items)));
    assert.deepEqual([file.length, file.at(-1)?.id, tied(file).table.problems], [300_000, 299_999, []]);
  });

  it('keeps lines that are arrays as rows', () => {
    assert.deepEqual(read('[1,2]\n[3]\n').rows, [{ value: '[1,2]' }, { value: '[3]' }]);
  });

  it('gives the rows of an array that is cut off, and says so', () => {
    const { rows, notes } = read(`[\n${LINES.join(',\n')},\n`);
    assert.deepEqual(rows, ROWS);
    assert.match(notes, /ends before its last bracket/);
  });

  it('reports an empty line', () => {
    assert.match(read(`${LINES.join('\n')}\n\n`).notes, /^Row 3: the line is empty/);
  });

  it('refuses to change an array', () => {
    using file = tie(Jsonl, scratchFile('t.json', PRETTY));
    assert.throws(() => file.push({ id: 3 }), /a JSON array, and so read-only/);
  });
});

describe('a file that is no table', () => {
  const tar = Buffer.concat([
    Buffer.from('t.csv'.padEnd(257, '\0') + 'ustar\0'.padEnd(255, '\0')),
    Buffer.from('a,b\n'.repeat(9000)),
  ]);
  for (const [name, content, message] of [
    ['t.tgz', gzipSync(tar), /a tar archive\. Unpack it/],
    ['t.zip', 'PK\x03\x04 and more', /a ZIP archive\. Unpack it/],
    ['t.csv.bz2', 'BZh91AY&SY and more', /not with gzip\. Unpack it/],
    ['t.db', 'SQLite format 3\0', /an SQLite database\. Export/],
    ['t.xls', '<html><table><tr><td>1,2</td></tr></table>', /a web page or XML, not a table/],
    ['t.yaml', 'a: 1, 2\n', /settings, not a table/],
  ] as const) {
    it(`says what ${name} is`, () => {
      const path = scratchFile(name, content);
      assert.throws(() => tie(classFor(path) as typeof Csv, path), message);
    });
  }
});
