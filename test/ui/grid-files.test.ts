import assert from 'node:assert/strict';
import { rmSync, symlinkSync } from 'node:fs';
import { GridView } from '../support/grid';
import { useVsCode } from '../support/vscode';

describe('files in the grid', () => {
  const code = useVsCode();
  const grid = new GridView(code);

  it('shows what was detected, lets it be overruled, and remembers that', async () => {
    await grid.open('guess.csv', Buffer.from('name;größe|x\nRené;1|2\nZoë;3|4\n', 'latin1'));
    await grid.button('WINDOWS-1252').click();
    await code.page.getByText('Change the encoding', { exact: true }).waitFor();
    await grid.type('1251');
    await code.pick('WINDOWS-1251');
    await grid.says('Renй');
    await code.command('Ties: Change Separator or Quotes…');
    await code.pick('Semicolon');
    await grid.button('Semicolon').and(grid.frame.locator('[title*="chosen by you"]')).waitFor();
    await grid.button('Header').click();
    await code.pick('No Header');
    const lines = ['A|B', 'name|grцЯe|x', 'Renй|1|2', 'Zoл|3|4'];
    await grid.shows(...lines);
    await code.closeEditors();
    await grid.open('guess.csv');
    await grid.shows(...lines);
  });

  it('offers to save as UTF-8 what the encoding cannot hold, and keeps what was typed', async () => {
    await grid.open('legacy.csv', Buffer.from('name,city\nRené,Besançon\n', 'latin1'));
    await grid.enter(0, 1, '東京');
    await code.notification(' in legacy.csv: ').waitFor();
    await code.button('Save as UTF-8');
    await grid.button('UTF-8').waitFor();
    await grid.shows('name|city', 'René|東京');
    await code.save('legacy.csv');
    assert.equal(code.read('legacy.csv'), '\ufeffname,city\nRené,東京\n');
  });

  it('marks and lists problems, with a jump to each', async () => {
    const good = 'é,é\n'.repeat(300);
    const bytes = Buffer.concat([
      Buffer.from(`a,b\n${good}1,2,extra\n${good}x"y,z\nq,`),
      Buffer.from([0xff, 10]),
    ]);
    await grid.open('problems.csv', bytes);
    await grid.button('3 problems').click();
    for (const [text, row, column] of [
      ['stray quote', 601, 0],
      ['3 cells where 2', 300, 0],
      ['not utf-8', 602, 1],
    ] as const) {
      await grid.pane.getByRole('button', { name: text }).click();
      await grid.isAt(row, column);
      await grid.rowNumber(row).and(grid.frame.locator('.problem')).waitFor();
    }
    await grid.button('Show only the rows with problems').click();
    await grid.shows('a|b|(3)', '1|2|extra', 'x"y|z|', 'q|ÿ|');
  });

  it('says why a binary, unreadable or missing file cannot be shown', async () => {
    code.write('binary.csv', Buffer.from([0x50, 0x4b, 3, 4, 0, 0, 8, 0, 1, 0, 0, 0, 2, 7, 0]));
    await code.open('binary.csv');
    await grid.says(/binary\.csv.*not a text file but a ZIP archive/);
    rmSync(code.path('binary.csv'));
    await grid.button('Try Again').click();
    await grid.says(/binary\.csv.*no such file/);
    symlinkSync('binary.csv', code.path('binary.csv'));
    await grid.button('Try Again').click();
    await grid.says(/binary\.csv.*form a loop/);
    rmSync(code.path('binary.csv'));
    code.write('binary.csv', 'a,b\n1,2\n');
    await grid.button('Try Again').click();
    await grid.shows('a|b', '1|2');
  });

  it('refuses a row of too many columns, and offers its text', async () => {
    code.write('endless.csv', `${'x,'.repeat(30_000)}\n`.repeat(3));
    await code.open('endless.csv');
    await grid.says(/endless\.csv.*20,?000/);
    await grid.button('Open as Text').click();
    await code.page.locator('.view-line').filter({ hasText: 'x,x,x' }).first().waitFor();
  });

  it('says that a file is empty, and takes a pasted table', async () => {
    await grid.open('empty.tsv', '');
    await grid.says('empty.tsv is empty.');
    await grid.paste('name\tage\nAnn\t31\n');
    await grid.shows('name|age', 'Ann|31');
    await code.save('empty.tsv');
    assert.equal(code.read('empty.tsv'), 'name\tage\nAnn\t31\n');
  });
});
