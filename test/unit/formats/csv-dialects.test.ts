import assert from 'node:assert/strict';
import fs from 'node:fs';
import iconv from 'iconv-lite';
import { Csv, FieldVals, tie, tied, untie } from '../../../server';
import { applyEdits } from '../../../server/core/editing';
import { scratchFile } from '../../support/scratch';
import { messages } from '../../support/tables';

const open = (path, options = {}) => tie(Csv, path, { header: 'auto', ...options });
const repeated = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join('');

/** The names, then each row, with ¦ between cells. */
function shown(content) {
  using file = open(scratchFile('t.csv', content));
  return [tied(file).table.columns, ...file].map((row) => row.join('¦'));
}

describe('Csv: dialects and layouts', () => {
  const plain = ['name¦n', 'a¦1', 'b¦2'];
  for (const [title, content, expected] of [
    ['lone quotes as text', 'n\tw\tt\n1\t"\tP\n2\tgo\tV\n3\t"\tP\n', ['n¦w¦t', '1¦"¦P', '2¦go¦V', '3¦"¦P']],
    ['ditto marks', 'a,n\nx,1\n",2\ny,3\n",4\n', ['a¦n', 'x¦1', '"¦2', 'y¦3', '"¦4']],
    ['quotes in tweets', 'n\tt\n1\t"so\n2\tit goes"\n', ['n¦t', '1¦"so', '2¦it goes"']],
    ['a line break in quotes among tabs', 'n\tt\n1\t"so\nit goes"\n', ['n¦t', '1¦so\nit goes']],
    ['an address of two lines', 'n,t\n1,"Mill Lane\nLeeds, UK"\n', ['n¦t', '1¦Mill Lane\nLeeds, UK']],
    ["Python's lists", `n,t\n1,"['a', 'b', 'c', 'd']"\n`, ['n¦t', "1¦['a', 'b', 'c', 'd']"]],
    [
      'apostrophes around a few titles',
      "t,n\n'Heroes',1\nLow,2\n'Hours',3\n'Now',4\n",
      ['t¦n', "'Heroes'¦1", 'Low¦2', "'Hours'¦3", "'Now'¦4"],
    ],
    ['single quotes around all of a column', "name,n\n'a',1\n'b',2\n", plain],
    ['CR CR LF', 'name,n\r\r\na,1\r\r\nb,2\r\r\n', plain],
    ['a final Ctrl+Z', 'name,n\r\na,1\r\nb,2\r\n\x1a', plain],
    ['Ctrl+Z right after the last cell', 'name,n\na,1\nb,2\x1a\x1a', plain],
    ['NULs for empty cells', 'a,b,c\n1,\0,\0\n2,\0,yes\n', ['a¦b¦c', '1¦\0¦\0', '2¦\0¦yes']],
    ['||', 'name||n\na|x||1\nb||2\n', ['name¦n', 'a|x¦1', 'b¦2']],
    ['~|~', 'name~|~n\na~|~1\nb~|~2\n', plain],
    ["Hive's separator", 'name\x01n\na\x011\nb\x012\n', plain],
    ['pipes around an empty cell', 'a|b|c\n1||3\n4||6\n', ['a¦b¦c', '1¦¦3', '4¦¦6']],
    ['single blanks', 't x s\n0.5 1 on\n1.5 2 off\n', ['t¦x¦s', '0.5¦1¦on', '1.5¦2¦off']],
    ['columns lined up by blanks', '   t    x\n 0.5    1 \n11.5  200\n', ['t¦x', '0.5¦1', '11.5¦200']],
    ['names of two words', 'full name\nAda Example\nBo Sample\n', ['full name', 'Ada Example', 'Bo Sample']],
    [
      'dates with times',
      'sent at\n2024-01-01 10:00\n2024-01-02 11:00\n',
      ['sent at', '2024-01-01 10:00', '2024-01-02 11:00'],
    ],
    [
      'one column of prose',
      'place\n1 Lane, Leeds\nFlat 2, 9 Row, York\nForge\n',
      ['place', '1 Lane, Leeds', 'Flat 2, 9 Row, York', 'Forge'],
    ],
    ['a title over blanks after commas', 'Sales\nname, n\na, 1\nb, 2\n', ['name¦ n', 'a¦ 1', 'b¦ 2']],
    ['dates as names', 'r,1/22/20,1/23/20\nN,0,2\nS,1,1\n', ['r¦1/22/20¦1/23/20', 'N¦0¦2', 'S¦1¦1']],
    ['dates over dates', '1/22/20,1\n1/23/20,2\n', ['A¦B', '1/22/20¦1', '1/23/20¦2']],
    [
      'an account above the table',
      'Account:,Current,123\nPeriod:,2024-03-01,2024-03-31\nname,n\na,1\nb,2\n',
      plain,
    ],
    ['a statement with no rows', 'Bank\nAccount:;DE89\nPeriod:;1.9. - 30.9.\n\nw;x;y;z\n', ['w¦x¦y¦z']],
    ['a statement with a balance and no rows', 'Giro;DE12\nBalance:;1,00 €\nw;x;y;z\n', ['w¦x¦y¦z']],
    [
      'a remark in place of rows',
      'Account,123\n\nw,x,y,z\nNo transactions\n',
      ['w¦x¦y¦z', 'No transactions'],
    ],
    ['a header that lacks names over one row', 'a,b,,\nw,x,y,z\n', ['a¦b¦¦', 'w¦x¦y¦z']],
    ['a padded preamble', 'Account,123,,\nOwner,Ada,,\nw,x,y,z\n1,2,3,4\n', ['w¦x¦y¦z', '1¦2¦3¦4']],
    [
      'the first of two tables',
      'a,b\nx,1\ny,2\nz,3\n\nc,d,e,f\n1,2,3,4\n',
      ['a¦b', 'x¦1', 'y¦2', 'z¦3', '', 'c¦d¦e¦f', '1¦2¦3¦4'],
    ],
    ['a name that is missing', 'a,b,\nx,absent,y\nz,1,w\nv,2,u\n', ['a¦b¦', 'x¦absent¦y', 'z¦1¦w', 'v¦2¦u']],
    [
      'many comments',
      `${repeated(9000, (n) => `##contig=<ID=s${n},length=9>\n`)}#name\tn\na\t1\nb\t2\n`,
      ['#name¦n', 'a¦1', 'b¦2'],
    ],
    ['a comment as wide as the table', '# made today, by me\nname,n\na,1\nb,2\n', plain],
    [
      'a comment with a comma above words',
      '# exported, unchanged\nname,city\nAda,Oslo\n',
      ['name¦city', 'Ada¦Oslo'],
    ],
    [
      'a comment with no blank at its comma',
      '# made by hand,keep\nname,city\nAda,Oslo\n',
      ['name¦city', 'Ada¦Oslo'],
    ],
    ['a comment with a year above numbers', '# Survey, 2024\n1,2\n3,4\n', ['A¦B', '1¦2', '3¦4']],
    ['a comment with commas above semicolons', '# one, two, three\nname;n\na;1\nb;2\n', plain],
    ['names in a comment above numbers', '# x, y\n1,2\n3,4\n', ['# x¦ y', '1¦2', '3¦4']],
    ['names in a comment above words', '# name,city\nAda,Oslo\n', ['# name¦city', 'Ada¦Oslo']],
    ['a header marked with #', '#h\tp\tr\na\t1\nb\t2\tx\nc\t3\n', ['#h¦p¦r', 'a¦1', 'b¦2¦x', 'c¦3']],
    ['a column named #', '#,name\n1,a\n2,b\n', ['#¦name', '1¦a', '2¦b']],
    ['rows that start with #', 'hex,n\n#f00,1\n#0f0,2\n', ['hex¦n', '#f00¦1', '#0f0¦2']],
    ['units below the header', 'name,n\n,m/s\na,1\nb,2\n', plain],
    ['units above the header', '[-],[kg]\nname,n\na,1\nb,2\n', plain],
    ['dashes and a comment below the header', 'name,n\n----,--\n# checked\na,1\nb,2\n', plain],
    ['a first row that is only like units', 'name,n\nx,m\na,1\nb,2\n', ['name¦n', 'x¦m', 'a¦1', 'b¦2']],
  ]) {
    it(`reads ${title}`, () => assert.deepEqual(shown(content), expected));
  }

  const filler = (separator, quote = '') =>
    repeated(20_000, (n) => `${quote}${n}${quote}${separator}${quote}plain${quote}\n`);
  for (const [title, content, last] of [
    ['lone quotes', `n\tt\n${filler('\t')}1\t"\n2\tx\n3\t"\n`, '3¦"'],
    ['quoted cells among tabs', `n\tt\n${filler('\t')}1\t"a\n""b"""\n`, '1¦a\n"b"'],
    ['backslash escapes', `"n","t"\n${filler(',', '"')}"1","say \\"no\\", go"\n`, '1¦say "no", go'],
  ]) {
    it(`reads ${title} that first come far in`, () => assert.equal(shown(content).at(-1), last));
  }

  it('reads a first cell that is longer than the usual sample', () => {
    const trace = repeated(9000, (n) => `\tat Worker.step(${n})\n`);
    assert.deepEqual(shown(`n,t\n1,"${trace}"\n2,x\n`), ['n¦t', `1¦${trace}`, '2¦x']);
  });

  it('finds no fault with the text cells that are written for Excel', () => {
    using file = open(scratchFile('t.csv', 'code,n\n="00123",1\n'));
    assert.deepEqual([file.length, tied(file).table.problems], [1, []]);
  });

  const store = (value) => (file) => (file[0][1] = value);
  const removeFirstColumn = (file) => applyEdits(tied(file).table, [{ op: 'removeColumn', column: 0 }]);
  for (const [title, before, change, after] of [
    ['no quotes where the file has none', 'a\tb\n1\tx\n', store('5" disk'), 'a\tb\n1\t5" disk\n'],
    ['a cell that starts with a quotation', 'a\tb\n1\tx\n', store('"Go" he said'), 'a\tb\n1\t"Go" he said\n'],
    ['quotes where the file has some', 'a\tb\n1\tx\n2\t"y"\n', store('5"'), 'a\tb\n1\t"5"""\n2\t"y"\n'],
    ['half of a separator', 'a||b||c\n1||x||2\n', store('y|'), 'a||b||c\n1||"y|"||2\n'],
    ['lined up columns', ' a   b\n 1   2\n 3   4\n', store('5'), ' a   b\n 1   5\n 3   4\n'],
    ['an empty cell among blanks', ' a   b\n 1   2\n 3   4\n', store(''), ' a   b\n 1   ""\n 3   4\n'],
    ['an empty cell among single blanks', 'a b\n1 2\n3 4\n', store(''), 'a b\n1 \n3 4\n'],
    [
      'quotes into one column of prose',
      'place\nForge\n1 Lane, Leeds\nFlat 2, 9 Row, York\n',
      (file) => (file[0][0] = 'The "Old" Forge'),
      'place\n"The ""Old"" Forge"\n1 Lane, Leeds\nFlat 2, 9 Row, York\n',
    ],
    ['CR CR LF', 'a,b\r\r\n1,2\r\r\n', (file) => file.push([3, 4]), 'a,b\r\r\n1,2\r\r\n3,4\r\r\n'],
    ['a row before Ctrl+Z', 'a,b\n1,2\n\x1a', (file) => file.push([3, 4]), 'a,b\n1,2\n3,4\n\x1a'],
    ['Ctrl+Z after the last row went', 'a,b\n1,2\n3,4\n\x1a', (file) => file.pop(), 'a,b\n1,2\n\x1a'],
    ['Ctrl+Z after rows moved', 'a,b\n1,2\n3,4\x1a', (file) => file.reverse(), 'a,b\n3,4\n1,2\x1a'],
    ['the units along with their column', 'a,b\ns,kg\n1,2\n3,4\n', removeFirstColumn, 'b\nkg\n2\n4\n'],
  ]) {
    it(`writes ${title}`, () => {
      const path = scratchFile('t.csv', before);
      const file = open(path);
      change(file);
      const rows = [...file].map((row) => row.join('¦'));
      untie(file);
      assert.equal(fs.readFileSync(path, 'utf8'), after);
      if (change !== removeFirstColumn) assert.deepEqual(shown(after).slice(1), rows);
    });
  }

  for (const [Class, name, text] of [
    [Csv, 't.csv', 'a,\xe6\x9d\xb1\xe4\x81 Road \xc3\xa4\n'],
    [FieldVals, 't.fv', 'A:\n=\nA:\xe6\x9d\xb1\xe4\x81 Road \xc3\xa4\n=\n'],
  ]) {
    it(`replaces in ${name} without respelling a character that was cut in two`, () => {
      const path = scratchFile(name, Buffer.from(text, 'latin1'));
      const file = tie(Class, path, { encoding: 'utf-8' });
      assert.equal(file.length, 1);
      applyEdits(tied(file).table, [
        { op: 'replace', row: 0, count: 1, search: { text: 'Road' }, replacement: 'Way' },
      ]);
      untie(file);
      assert.equal(fs.readFileSync(path, 'latin1'), text.replace('Road', 'Way'));
    });
  }
});

describe('Csv: records above the header', () => {
  const table = `Date,Payee,Amount,Balance\n${'2024-01-03,Shop,-7.00,100.00\n'.repeat(8)}`;
  const notes = (content, options = {}) => {
    using file = open(scratchFile('t.csv', content), options);
    return messages(file).join();
  };
  const pending = `Pending\nDate,Payee,Amount\n2024-01-09,Cafe,-3.00\n\nPosted\n${table}`;

  for (const [title, content] of [
    ['a section of a statement', pending],
    ['rows with no names of their own', `2024-01-09,Cafe\n\n${table}`],
    ['a log that has gained columns', `host,load\na,5\nhost,load,up,users\n${'b,7,1,2\n'.repeat(4)}`],
  ]) {
    it(`tells of ${title}`, () => assert.match(notes(content), /above the header are not shown/));
  }

  for (const [title, above] of [
    ['labels with values', 'Account,12345\nFrom,2024-01-01\n\n'],
    ['a summary', 'Description,,Summary\nOpening balance,,107.00\nTotal debits,,-7.00\n\n'],
    ['a date', '2024-02-01\n\n'],
    ['an empty section', 'Pending\nDate,Payee,Amount\n\nPosted\n'],
  ]) {
    it(`says nothing of ${title}`, () => assert.equal(notes(above + table), ''));
  }

  it('says nothing of those that it was told to skip', () => assert.equal(notes(pending, { skip: 5 }), ''));
});

describe('Csv: code pages', () => {
  for (const [encoding, names] of [
    ['windows-1252', 'Søren Hélène Muñoz Müller João Björk'],
    ['windows-1252', 'Søren Hélène'],
    ['windows-1252', 'città perché così Niccolò'],
    ['windows-1252', 'Þórður Guðrún Sigríður'],
    ['windows-1252', 'Crème brûlée Françoise île Noël'],
    ['windows-1252', 'São informações não avô'],
    ['windows-1252', 'Tromsø Ålesund Bærum København'],
    ['windows-1252', 'MÜLLER Straße 20°C £5'],
    ['windows-1250', 'Jiří Dvořák Třebíč Věra Černá'],
    ['windows-1250', 'Łódź Kraków Wałęsa Gdańsk'],
    ['windows-1252', '20°C 5µm'],
    ['windows-1252', '21ºC 1ª 2º'],
    ['windows-1252', 'Col·legi width×height'],
    ['windows-1250', 'Győr Pécs Petőfi Hódmezővásárhely Gödöllő'],
    ['windows-1250', 'Kovačević Đurđa Šibenik Babić'],
    ['windows-1250', 'Bucureşti Timişoara Constanţa Brăila'],
    ['iso-8859-2', 'Śląsk Dąbrowa Łódź Wiśniewski'],
    ['windows-1254', 'İstanbul Şişli Çağrı Yılmaz'],
    ['windows-1257', 'Rīga Liepāja Bērziņš Jēkabpils'],
    ['macintosh', 'Hélène Orléans François pâtissier Nîmes'],
    ['macintosh', 'Müller Köln Jäger Straße'],
    ['cp850', 'Müller Köln Jäger Straße'],
    ['cp850', 'Hélène Orléans François pâtissier'],
    ['cp852', 'Jiří Dvořák Třebíč Věra Černá'],
    ['windows-1251', 'МОСКВА ИВАНОВ ПЕТРОВ'],
    ['cp866', 'Москва Иванов Петров Новгород'],
    ['koi8-r', 'Москва Иванов Петров Новгород'],
    ['windows-1253', 'Αθήνα Θεσσαλονίκη Πάτρα'],
    ['windows-874', 'กรุงเทพมหานคร เชียงใหม่ ภูเก็ต'],
    ['shift_jis', 'ﾔﾏﾀﾞ ﾀﾛｳ ｽｽﾞｷ ﾊﾅｺ 振込'],
    ['shift_jis', 'ｻﾄｳ ｲﾁﾛｳ ﾀﾅｶ ｱｷﾗ'],
    ['gbk', '北京 上海 广州 深圳'],
    ['euc-kr', '서울 부산 김민준 이서연'],
    ['big5', '台北 高雄 陳志明'],
  ]) {
    it(`tells ${encoding} from ${names}`, () => {
      const rows = names.split(' ').map((name, at) => `${at}¦${name}`);
      const text = `n;name\n${rows.join('\n').replaceAll('¦', ';')}\n`;
      assert.deepEqual(shown(iconv.encode(text, encoding)).slice(1), rows);
    });
  }
});
