import assert from 'node:assert/strict';
import { zipSync } from 'fflate';
import { Diff, tie, tied, Xlsx } from '../../../server';
import { rowsAt } from '../../../server/core/table';
import { scratchFile } from '../../support/scratch';
import { messages } from '../../support/tables';
import { type SheetCell, workbook, type WorkbookOptions } from '../../support/workbook';

function read(content: Uint8Array | string, options = {}) {
  using sheet = tie(Xlsx, scratchFile('book.xlsx', content), { header: 'auto', ...options });
  const { length } = sheet;
  const { table } = tied(sheet);
  const rows = rowsAt(table, 0, length).map((row) => row.cells());
  return {
    rows,
    lines: [table.columns, ...rows].map((cells) => cells.join('¦')),
    notes: table.problems.map(({ message }) => message).join(' '),
  };
}

const day = (serial: number): SheetCell => [serial, 14];

describe('Xlsx: cells', () => {
  const CASES: [string, SheetCell, unknown, WorkbookOptions?][] = [
    ['a boolean as a word', { type: 'b', xml: '<v>true</v>' }, true],
    ['a text that is repeated as the value', { type: 'inlineStr', xml: '<v>12</v><is><t>12</t></is>' }, '12'],
    [
      'a text without its pronunciation',
      { type: 'inlineStr', xml: '<is><t>東京</t><rPh><t>トウ</t></rPh></is>' },
      '東京',
    ],
    ['a line break as LF', { type: 's', xml: '<v>0</v>' }, 'a\nb', { strings: '<si><t>a\r\nb</t></si>' }],
    ['a date in ISO 8601', { type: 'd', xml: '<v>2024-03-05T00:00:00.000</v>' }, '2024-03-05'],
    ['a date from 1904', day(1), '1904-01-02', { is1904: true }],
    ['a date before the false leap day', day(59), '1900-02-28'],
    ['a date before 1900', day(-364), '1898-12-31'],
    ['a date that shows only its clock', [45352.375, 'h:mm'], '2024-03-01 09:00:00'],
    ['hours that are owed', [-1.25, '[h]:mm'], '-30:00:00', { is1904: true }],
    ['a shift that ends after midnight', [1.0625, 20], '25:30:00'],
    ['minutes and seconds', [90.5 / 86_400, 47], '00:01:30.500'],
    ['a time in a Japanese format', [0.375, 32], '09:00:00'],
    ['a percentage', [0.57, 9], '57%'],
    ['all digits of a percentage', [0.1234, '0%'], '12.34%'],
    ['a number with a percent sign as its unit', [57, '0" %"'], 57],
    ['a telephone number', [199001234, '0#" "##" "##" "##" "##'], '01 99 00 12 34'],
    ['a postal code', [22101234, '00000\\-0000'], '02210-1234'],
    ['an amount whose unit has letters of a date', [3.5, '0.00 USD'], 3.5],
    ['an amount in a colour', [-3.5, '#,##0.00;[Red]-#,##0.00'], -3.5],
  ];
  for (const [title, cell, expected, options] of CASES)
    it(`reads ${title}`, () =>
      assert.deepEqual(read(workbook([['value'], [cell]], options), { header: true }).rows, [[expected]]));
});

describe('Xlsx: units that formats give', () => {
  const percent = (share: number): SheetCell => [share, 9];
  const euros: SheetCell = [10, '#,##0.00 [$€-407]'];
  const CASES: [string, SheetCell[], RegExp][] = [
    ['percentages beside a plain number', [percent(0.05), percent(0.1), 0.25], /"v" mixes percentages/],
    ['several currencies', [euros, [20, 44], [30, '0 "kr"']], /"v" mixes different units: €, \$, kr/],
    ['percentages beside a zero', [percent(0.05), 0], /^$/],
    ['one currency in two formats, and a plain number', [euros, [20, '"€"0'], 30], /^$/],
  ];
  for (const [title, cells, expected] of CASES) {
    it(`says what it must of ${title}`, () =>
      assert.match(read(workbook([['v'], ...cells.map((cell) => [cell])])).notes, expected));
  }

  it('does not count a year in the header', () => {
    assert.equal(read(workbook([[2024], [percent(0.05)]]), { header: true, skip: 0 }).notes, '');
  });
});

describe('Xlsx: a comparison', () => {
  it('says that the units differ', () => {
    const lengths = (unit: string) =>
      tie(
        Xlsx,
        scratchFile(
          'book.xlsx',
          workbook([
            ['id', 'length'],
            [null, unit],
            [1, 5.5],
            [2, 6.5],
          ]),
        ),
      );
    assert.match(messages(tie(Diff, lengths('[m]'), lengths('[cm]'))).join(), /differ in units/);
    assert.deepEqual(messages(tie(Diff, lengths('[m]'), lengths('[m]'))), []);
  });
});

describe('Xlsx: layouts', () => {
  const table: SheetCell[][] = [
    ['Day', 'Payee', 'Amount', 'Left'],
    [day(45352), 'Bakery', -3, 97],
    [day(45353), 'Chemist', -12, 85],
  ];
  const plain = ['Day¦Payee¦Amount¦Left', '2024-03-01¦Bakery¦-3¦97', '2024-03-02¦Chemist¦-12¦85'];
  const CASES: [string, SheetCell[][], string[], WorkbookOptions?][] = [
    [
      'labels and values above the table',
      [['Account', 'DE00'], ['Period', 'March 2024'], [], ...table],
      plain,
    ],
    ['a merged title', [['Statement'], ...table], plain, { merged: ['A1:D1'] }],
    ['a title right above words', [['Staff'], ['Name', 'City'], ['Ada', 'Oslo']], ['Name¦City', 'Ada¦Oslo']],
    ['an empty margin', [[], ...table.map((cells) => [null, ...cells])], plain],
    ['no header', table.slice(1), ['A¦B¦C¦D', ...plain.slice(1)]],
    [
      'a remark beside a list',
      [['Name'], ['Ada'], ['Ben', 'left'], ['Cyd']],
      ['Name¦B', 'Ada¦', 'Ben¦left', 'Cyd¦'],
    ],
    [
      'two columns of one name',
      [
        ['n', 'n'],
        [1, 2],
      ],
      ['n¦n_2', '1¦2'],
    ],
    [
      'a header of two rows',
      [
        ['Sales'],
        ['Shop', '2023', null, 2024],
        [null, 'Units', 'Sum', 'Units', 'Sum'],
        ['Quay', 4, 40, 5, 55],
      ],
      ['Shop¦2023 Units¦2023 Sum¦2024 Units¦2024 Sum', 'Quay¦4¦40¦5¦55'],
      { merged: ['A2:A3', 'B2:C2', 'D2:E2'] },
    ],
    [
      'one name over two columns of words',
      [
        ['Name', null, 'City'],
        ['Ada', 'King', 'Oslo'],
        ['Ben', 'Ray', 'Rome'],
      ],
      ['Name¦B¦City', 'Ada¦King¦Oslo', 'Ben¦Ray¦Rome'],
      { merged: ['A1:B1'] },
    ],
    [
      'a category and an amount that are merged down',
      [
        ['Region', 'Shop', 'Sum'],
        ['North', 'Quay', 30],
        [null, 'Mill'],
        ['South', 'Dock', 5],
      ],
      ['Region¦Shop¦Sum', 'North¦Quay¦30', 'North¦Mill¦', 'South¦Dock¦5'],
      { merged: ['A2:A3', 'C2:C3'] },
    ],
  ];
  for (const [title, rows, expected, options] of CASES)
    it(`reads ${title}`, () => assert.deepEqual(read(workbook(rows, options)).lines, expected));

  it('says so if the header that it is told of looks like data', () => {
    assert.match(read(workbook(table.slice(1)), { header: true }).notes, /Row 1 .* looks like data/);
  });

  it('skips the rows that it is told to', () => {
    assert.deepEqual(read(workbook([...table, ...table]), { skip: 3 }).lines, plain);
  });

  it('shows hidden rows and columns, and says so', () => {
    const { lines, notes } = read(workbook(table, { hiddenRows: [2], hiddenColumn: 4 }));
    assert.deepEqual(lines, plain);
    assert.match(notes, /Rows that the workbook hides.*: 1\. Columns that the workbook hides.*"Left"/);
  });

  it('names the other sheets if the first is only notes', () => {
    const book = workbook([['Read me'], ['All sums are in euros.']], { others: { March: table, Empty: [] } });
    assert.match(read(book).notes, /The workbook also has "March"\.$/);
    assert.equal(read(book, { sheet: 'Data' }).notes, '');
    assert.equal(read(workbook(table, { others: { April: table } })).notes, '');
  });
});

describe('Xlsx: files', () => {
  const changed = (change: (name: string, xml: string) => string[]): Uint8Array =>
    workbook([['n'], [7]], {
      change: (parts) => Object.fromEntries(Object.entries(parts).map((part) => change(...part))),
    });

  it('reads parts whose names have backslashes and capitals', () => {
    assert.deepEqual(read(changed((name, xml) => [name.replaceAll('/', '\\').toUpperCase(), xml])).rows, [
      [7],
    ]);
  });

  it('reads a sheet with a comment after its end', () => {
    assert.deepEqual(read(changed((name, xml) => [name, `${xml}<!-- made by hand -->`])).rows, [[7]]);
  });

  for (const [title, content, message] of [
    [
      'a sheet that is cut off',
      () => changed((name, xml) => [name, xml.replace(/<\/sheetData>.*/, '')]),
      /damaged/,
    ],
    [
      'elements that are nested without end',
      () => changed((name, xml) => [name, xml.replace('<c>', `${'<x>'.repeat(1_000_000)}<c>`)]),
      /nested more than 1000 levels/,
    ],
    ['a web page', () => '<html><table></table></html>', /a web page/],
    ['text', () => 'a,b\n1,2\n', /the ending \.csv/],
    ['an OpenDocument file', () => zipSync({ 'content.xml': new Uint8Array(1) }), /OpenDocument/],
    [
      'too many cells, before it parses any',
      () =>
        changed((name, xml) => [
          name,
          xml.replace('<c>', `<c t="s"><v>9</v></c>${'<c><v>1</v></c>'.repeat(5_100_000)}<c>`),
        ]),
      /more than 5 million cells/,
    ],
  ] as const)
    it(`refuses ${title}`, () => assert.throws(() => read(content()), message));
});
