import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import iconv from 'iconv-lite';
import { Csv, CsvHandle, tie, tied, untie } from '../../../server';
import { scratchFile } from '../../support/scratch';

const read = (path) => fs.readFileSync(path, 'utf8');
const open = (content, options = {}) =>
  tie(Csv, scratchFile('t.csv', content), { header: 'auto', ...options });

/** The names, then each row, with | between cells. */
function shown(file) {
  const rows = [...file].map((row) => row.join('|'));
  return [tied(file).table.columns.join('|'), ...rows];
}

describe('Csv: reading', () => {
  const plain = ['name|n', 'a|1', 'b|2'];
  const text = (city) => `name,city\n1,${city}\n2,${city}\n`;
  const cities = (city) => ['name|city', `1|${city}`, `2|${city}`];
  for (const [title, content, expected] of [
    ['semicolons', 'name;n\na;1\nb;2\n', plain],
    ['tabs', 'name\tn\na\t1\nb\t2\n', plain],
    ['pipes', 'name|n\na|1\nb|2\n', plain],
    ["Excel's sep= line", 'sep=;\nname;n\na;1\nb;2\n', plain],
    ['mixed line ends and no final one', 'name,n\r\na,1\rb,2', plain],
    ['titles and comments', '# made today\nSales report\n\nname,n\na,1\nb,2\n', plain],
    ['a byte order mark', '\ufeffname,n\na,1\nb,2\n', plain],
    ['single quotes', "name,n\n'a,x',1\n'it''s',2\n", ['name|n', 'a,x|1', "it's|2"]],
    ['backslash escapes', 'name,n\n"say \\"hi\\", ok",1\n', ['name|n', 'say "hi", ok|1']],
    ['line breaks in cells', 'name,n\n"a\r\nb",1\n', ['name|n', 'a\r\nb|1']],
    ['empty and ragged rows', 'name,n\na,1\n\nb\nc,2,3\nd,4\n', ['name|n', 'a|1', '', 'b', 'c|2|3', 'd|4']],
    ['repeated and empty names', 'x,x,\n1,2,3\n', ['x|x|', '1|2|3']],
    ['one column', 'name\nAda Example\nRobin Sample\n', ['name', 'Ada Example', 'Robin Sample']],
    ['no header', '1,2\n3,4\n', ['A|B', '1|2', '3|4']],
    ['decimal commas', 'name;n\na;1,5\nb;2,5\n', ['name|n', 'a|1,5', 'b|2,5']],
    [
      'values as text',
      'a,b,c,d\n02210,1e5, padded ,12345678901234567890\n',
      ['a|b|c|d', '02210|1e5| padded |12345678901234567890'],
    ],
    ['an empty file', '', ['']],
    ['UTF-16 LE', iconv.encode(text('Zürich'), 'utf-16le', { addBOM: true }), cities('Zürich')],
    ['UTF-16 BE with no mark', iconv.encode(text('Zürich'), 'utf-16be'), cities('Zürich')],
    ...Object.entries({
      'windows-1252': 'Besançon “5 €”',
      'windows-1251': 'Нижний Новгород',
      shift_jis: '東京都のソフト表',
      gbk: '北京市朝阳区',
    }).map(([name, city]) => [name, iconv.encode(text(city), name), cities(city)]),
  ]) {
    it(`reads ${title}`, () => assert.deepEqual(shown(open(content)), expected));
  }

  it('lets a stray quote spoil its own row only, and reports it', () => {
    const file = open('a,b\n1,"open\n2,x\n3,"y"\n');
    assert.deepEqual(shown(file), ['a|b', '1|"open', '2|x', '3|y']);
    assert.deepEqual(tied(file).table.problems, [
      { code: 'malformed', message: 'Row 1: cell 2 has a stray quote.', row: 0, column: 1 },
    ]);
  });

  it('decodes a legacy byte that first appears far in', () => {
    const file = open(Buffer.from(`a,b\n${'1,plain\n'.repeat(200_000)}2,caf\xe9\n`, 'latin1'));
    assert.deepEqual([file.at(-1)[1], tied(file).table.options.encoding], ['café', 'windows-1252']);
  });

  it('has no header in the library unless asked, and takes any separator by option', () => {
    assert.deepEqual([...tie(Csv, scratchFile('t.csv', 'a b\n1 2\n'), { separator: ' ' })[0]], ['a', 'b']);
    assert.equal(open('1,2\n', { header: ['x', 'y'] })[0].y, '2');
  });

  it('refuses what is past its limits, or not text', () => {
    assert.throws(() => open(`${'x,'.repeat(20_001)}\n`).length, /more than 20000 columns/);
    assert.throws(() => open(`a,b\n${'x'.repeat(65 << 20)}`).length, /longer than 64 MB/);
    assert.throws(() => open(Buffer.from('PK\x03\x04rest')), /not a text file but a ZIP archive/);
  });
});

describe('Csv: writing', () => {
  for (const [title, before, change, after] of [
    ['keeps the quotes that a cell had', '"a",b\n', (f) => (f[0][0] = 'x'), '"x",b\n'],
    ['adds the quotes that a cell needs', 'a,b\n', (f) => (f[0][1] = 'x,"y"'), 'a,"x,""y"""\n'],
    ['keeps mark and line ends', '\ufeffa,b\r\nc,d\re,f', (f) => (f[1][1] = 'x'), '\ufeffa,b\r\nc,x\re,f'],
    ['never glues a row to the last line', 'a,b\r\nc,d', (f) => f.push(['e', 'f']), 'a,b\r\nc,d\r\ne,f'],
    ["follows the file's quoting", '"a",1\n"b",2\n', (f) => f.push(['c', 3]), '"a",1\n"b",2\n"c",3\n'],
    ['grows a row and the file', 'a,b\n', (f) => ((f[0][3] = 'x'), (f[2] = ['y'])), 'a,b,,x\n\ny\n'],
    ['treats a row as an array', 'a,b,c\n', (f) => (f[0].push('d'), f[0].splice(0, 2, 'x')), 'x,c,d\n'],
    ['shifts and unshifts', 'a,1\nb,2\n', (f) => f.unshift(f.shift().reverse()), '1,a\nb,2\n'],
    ['keeps an empty row after a CR', 'a\nb\n\rc', (f) => (f[3][0] = ''), 'a\nb\n\r\n\n'],
    ['sorts rows without respelling them', 'c,1\n"a",2\nb,3', (f) => f.sort(), '"a",2\nb,3\nc,1'],
    ['creates a missing file', undefined, (f) => f.push(['a', 'b']), 'a,b\n'],
  ]) {
    it(title, () => {
      const path = scratchFile('t.csv', before);
      const file = tie(Csv, path);
      change(file);
      untie(file);
      assert.equal(read(path), after);
    });
  }

  it('refuses a store after untie, which would never be saved', () => {
    const file = open('a,b\n1,2\n');
    const [row] = file;
    untie(file);
    assert.throws(() => (row[0] = 'x'), /no longer open/);
  });

  it('refuses a character that the encoding lacks', () => {
    const file = open(Buffer.from('a,b\ncaf\xe9,1\n', 'latin1'), { header: true });
    assert.throws(() => (file[0].a = '東'), { code: 'unencodable', message: /Cannot store "東"/ });
    assert.equal(file[0].a, 'café');
  });

  it('lets a held row follow its record, and warns once that is removed', async () => {
    const path = scratchFile('t.csv', 'a\nb\n');
    const file = tie(Csv, path);
    const held = file[1];
    file.unshift(['z']);
    held[0] = 'B';
    assert.deepEqual(file.flat(), ['z', 'a', 'B']);
    file.pop();
    const warned = once(process, 'warning');
    held[0] = 'lost';
    untie(file);
    assert.match((await warned)[0].message, /no longer part of/);
    assert.equal(read(path), 'z\na\n');
  });
});

describe('CsvHandle', () => {
  it('gives objects that print as lines again', () => {
    using handle = tie(CsvHandle, scratchFile('t.csv', 'name,salary,job\nsteve,20000,picker\n'), {
      header: true,
    });
    const row = handle.read();
    row.salary *= 1.05;
    assert.deepEqual([String(row), handle.eof(), handle.read()], ['steve,21000,picker', true, undefined]);
  });

  it('gives arrays without a header', () => {
    using handle = tie(CsvHandle, scratchFile('t.csv', 'a,"b,c"\n1,2\n'));
    assert.deepEqual(
      [...handle],
      [
        ['a', 'b,c'],
        ['1', '2'],
      ],
    );
    assert.throws(() => handle.print(['x']), /CsvHandle does not support print in the mode "read"/);
  });

  it('writes and appends', () => {
    const path = scratchFile('t.csv', 'old');
    for (const [mode, row] of [
      ['write', { a: 1, b: 'x y' }],
      ['append', { b: 'p,q', a: 2 }],
    ]) {
      const handle = tie(CsvHandle, path, { mode, header: true });
      handle.print(row);
      handle.close();
    }
    assert.equal(read(path), 'a,b\n1,x y\n2,"p,q"\n');
  });
});
