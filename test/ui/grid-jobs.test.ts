import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { sample } from '../../bench/samples';
import { eventually } from '../support/eventually';
import { GridView } from '../support/grid';
import { useVsCode } from '../support/vscode';

const PRICES =
  'Artikel;Bezeichnung;Preis\r\n00417;Bürostuhl;1.249,00\r\n00533;"Regal; Eiche";389,90\r\n00610;"Leuchte";59,95\r\n00742;Korb;12,50\r\n';

/** TIES_BIG_MB=1000 makes it a gigabyte. */
const BIG_MB = Number(process.env.TIES_BIG_MB ?? 16);

/** The lines that a program far simpler than Ties finds, with the largest amount first. */
function expectedLines(path: string): string[] {
  const found = execFileSync('grep', ['-E', '^[0-9]+,[^,]*,Oslo,[^,]*,9[0-9]{3}\\.', path], {
    maxBuffer: 2 ** 30,
  });
  const amount = (line: string): number => Number(line.split(',')[4]);
  return String(found)
    .trimEnd()
    .split('\n')
    .sort((a, b) => amount(b) - amount(a));
}

describe('whole jobs in the grid', () => {
  const git = (...args: string[]): string =>
    execFileSync(
      'git',
      ['-c', 'user.name=Test', '-c', 'user.email=test@example.org', '-c', 'core.autocrlf=false', ...args],
      {
        cwd: code.workspace,
        encoding: 'latin1',
      },
    );
  const code = useVsCode({
    files: { 'prices.csv': Buffer.from(PRICES, 'latin1'), '.gitignore': '*\n!prices.csv\n' },
    prepare: () =>
      [
        ['init', '-q'],
        ['add', 'prices.csv'],
        ['commit', '-qm', 'Prices'],
      ].map((args) => git(...args)),
  });
  const grid = new GridView(code);

  it('fixes three prices in a file from Excel; the diff is those cells, and shows as text', async () => {
    await grid.open('prices.csv');
    await grid.enter(0, 2, '1.199,00');
    await grid.type('379,90\n\n13,00\n');
    await code.save('prices.csv');
    const changes = git('diff', '--word-diff=porcelain', '--word-diff-regex=[^;\r]+').match(
      /^[-+](?![-+]).*/gm,
    );
    assert.deepEqual(changes, ['-1.249,00', '+1.199,00', '-389,90', '+379,90', '-12,50', '+13,00']);
    await code.closeEditors();
    await code.showView('Source Control');
    await code.page
      .locator('.scm-view')
      .getByRole('treeitem', { name: /^prices\.csv/ })
      .click();
    await code.page.locator('.monaco-diff-editor .view-line').filter({ hasText: '1.199,00' }).waitFor();
    assert.equal(await code.page.locator('iframe.webview:visible').count(), 0);
  });

  it('scrolls to the end of a large file, filters and sorts it, and exports the result', async () => {
    const { path, records: rows } = await sample('csv', BIG_MB);
    symlinkSync(path, code.path('big.csv'));
    await grid.open('big.csv');
    await grid.says(`${rows.toLocaleString('en')} rows, 7 columns`);
    await grid.frame
      .locator('.slick-viewport-top.slick-viewport-right')
      .evaluate((view) => view.scrollTo(0, view.scrollHeight));
    await eventually(async () => assert.equal(await grid.cell(rows - 1, 0).textContent(), String(rows - 1)));
    const isCutOff = () => grid.cell(rows - 1, 0).evaluate((cell) => cell.scrollWidth > cell.clientWidth);
    await eventually(async () => assert.equal(await isCutOff(), false));

    const expected = expectedLines(path).map((line) => line.split(',', 5).join());
    await grid.filter('city=Oslo amount>=9000 amount<10000');
    await grid.menu(grid.header('amount'), 'Sort Descending');
    await eventually(async () => assert.equal((await grid.lines())[1].split('|', 5).join(), expected[0]));
    await grid.says(`${expected.length.toLocaleString('en')} of ${rows.toLocaleString('en')} rows`);
    await grid.button('Export').click();
    await code.pick('CSV');
    await code.answerPath('result.csv');
    await code.notification('Exported').waitFor();
    assert.deepEqual(code.read('result.csv').match(/^\d+,\d{4}-[^,]*,[^,]*,[^,]*,[^,]*/gm), expected);
  });

  it('shows the progress of long work, which Escape cancels', async () => {
    await grid.open('slow.csv', 'n\n1\n2\n3\n');
    await grid.shows('n', '1', '2', '3');
    await code.languageServers.whilePaused(async () => {
      await grid.press('Ctrl+a');
      await grid.footer.getByRole('progressbar', { name: 'Adding up' }).waitFor();
      await grid.press('Escape');
    });
    await grid.footer.getByRole('progressbar').waitFor({ state: 'hidden' });
    assert.doesNotMatch(await grid.footer.innerText(), /Sum/);
    await grid.press('Escape', 'Shift+ArrowDown');
    await grid.says('Count: 2 Sum: 3');
  });

  it('keeps the text of a cell that is amended before it has arrived', async () => {
    await grid.open('far.csv', `word\n${'early\n'.repeat(5000)}last\n`);
    await grid.says('5,001 rows');
    await grid.cell(0, 0).click();
    await code.languageServers.whilePaused(() => grid.press('Ctrl+End', 'F2', 'l', 'y'));
    await eventually(async () =>
      assert.equal(await code.webview().locator('.cell-input').inputValue(), 'lastly'),
    );
    await grid.press('Enter');
    await code.save('far.csv');
    assert.match(code.read('far.csv'), /early\nlastly\n$/);
  });

  it('shows the mistake in an expression at once, and opens a wide table at the new column', async () => {
    const names = Array.from({ length: 40 }, (_, at) => `month${at}`);
    await grid.open('wide.csv', `${names.join()}\n${names.map((_, at) => at).join()}\n`);
    await grid.menu(grid.header('month1'), 'Add Computed Column');
    await code.page.getByText('month1: 1').waitFor();
    await code.answer('meen(value.month1, value.month3)');
    await code.page.locator('.quick-input-list').getByText('Did you mean "mean"?').waitFor();
    await code.screenshot('expression mistake');
    await code.answer('mean(value.month1, value.month3)');
    const name = async (column: string): Promise<void> => {
      await code.page.locator('.quick-input-message').getByText(/name/i).waitFor();
      await code.answer(column);
      await eventually(async () => {
        const box = await grid.header(column).boundingBox();
        assert.ok(box && box.x + box.width <= 1280);
      });
    };
    await name('middle');
    await grid.menu(grid.header('middle'), 'Add Computed Column');
    await code.page.getByText('middle: 2').waitFor();
    await code.answer('value.middle * 2');
    await name('twice the middle');
    await code.screenshot('computed column in a wide table');
  });

  it('adds a book to a FieldVals file in the grid, and another as text', async () => {
    const books = 'Author:\nTitle:\n=\nAuthor:Jane Austen\nTitle:Emma\n=\n';
    const title = (name: string) => code.page.locator('.editor-actions').getByRole('button', { name });
    await grid.open('books.fv', books);
    await grid.enter(1, 0, 'Mary Shelley\tFrankenstein');
    await code.waitForDirty('books.fv');
    await title('Open as Text').click();
    await code.button('Save');
    await code.page.locator('.view-line').filter({ hasText: 'Frankenstein' }).click();
    await grid.press('Ctrl+End');
    await code.page.keyboard.insertText('Author:Bram Stoker\nTitle:Dracula\n=\n');
    await code.save('books.fv');
    await title('Open in Grid').click();
    await grid.shows('Author|Title', 'Jane Austen|Emma', 'Mary Shelley|Frankenstein', 'Bram Stoker|Dracula');
    await eventually(async () => assert.equal(await code.tab('books.fv').count(), 1));
    const added = 'Author:Mary Shelley\nTitle:Frankenstein\n=\nAuthor:Bram Stoker\nTitle:Dracula\n=\n';
    assert.equal(code.read('books.fv'), books + added);
  });
});
