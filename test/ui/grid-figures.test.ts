import assert from 'node:assert/strict';
import iconv from 'iconv-lite';
import { eventually } from '../support/eventually';
import { GridView } from '../support/grid';
import { useVsCode } from '../support/vscode';

describe('what the grid says of its figures and filters', () => {
  const code = useVsCode();
  const grid = new GridView(code);

  it('says what a sum left out, and lists those cells', async () => {
    await grid.open(
      'bank.csv',
      'payee,amount\nShop,$(12.50)\nBank,pending\nWork,"$1,000.00"\nTotal,$987.50\n',
    );
    await grid.header('amount').click();
    for (const text of ['Sum: 987.5', 'Without the total in row 4'])
      await grid.footer.getByText(text).waitFor();
    await grid.button('Summarize Column').click();
    await grid.pane.getByText('Numbers, decimal point').waitFor();
    await code.screenshot('left out');
    await grid.footer.getByRole('button', { name: '1 cell left out' }).click();
    await grid.shows('payee|amount', 'Bank|pending');
  });

  it('shows how a column is read, and lets that be overruled', async () => {
    await grid.open('weights.csv', 'item\tweight in kg\na\t1,250\nb\t2,500\n');
    await grid.header('weight in kg').click();
    await grid.footer.getByText('Sum: 3,750').waitFor();
    await grid.button('Reading assumed').click();
    await grid.button('Read Column As…').click();
    await code.page.getByText('Decimal Comma').waitFor();
    await code.screenshot('column reading');
    await code.pick('Decimal Comma');
    await grid.pane.getByText('Numbers, decimal comma').waitFor();
    await grid.pane.getByText('3.75', { exact: true }).waitFor();
  });

  it('says how it understood a filter, and which condition left no rows', async () => {
    await grid.open('trips.csv', 'Home City,size\nNew York,Small\nOslo,Large\n');
    await grid.filter('home city = New York and size==small');
    await grid.shows('Home City|size', 'New York|Small');
    await grid.says('Rows where Home City is "New York" and size is "small"');
    await grid.filter('oslo size=Huge');
    await grid.says('There is no row where size is "Huge"');
    await code.screenshot('filter explained');
  });

  it('says that a code page is a guess, and shows how the others read the file', async () => {
    await grid.open('people.csv', iconv.encode('name;n\nJiří Dvořák;1\nVěra Černá;2\n', 'windows-1250'));
    await grid.button('(a guess)').click();
    await code.page.getByText('Dvoøák').first().waitFor();
    await code.screenshot('encoding previews');
    await code.pick('WINDOWS-1252');
    await grid.says('Jiøí Dvoøák');
    assert.equal(await grid.button('(a guess)').count(), 0);
  });

  it('asks before it brings quotes into a file that has none', async () => {
    await grid.open('parts.tsv', 'part\tname\nA1\tcable\nA2\tdisk\n');
    await grid.enter(1, 1, '5" disk');
    await grid.enter(0, 1, '"wire"');
    await code.button('Cancel');
    await eventually(async () => assert.equal(await grid.editor.inputValue(), '"wire"'));
    await grid.editor.press('Escape');
    await grid.shows('part|name', 'A1|cable', 'A2|5" disk');
    await grid.enter(0, 1, '"cable"');
    await code.page.getByText('Put this value in quotes?').waitFor();
    await code.screenshot('quotes question');
    await code.button('Add Quotes');
    await grid.shows('part|name', 'A1|"cable"', 'A2|5" disk');
    await code.save('parts.tsv');
    assert.equal(code.read('parts.tsv'), 'part\tname\nA1\t"""cable"""\nA2\t5" disk\n');
  });
});
