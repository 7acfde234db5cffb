import assert from 'node:assert/strict';
import { eventually } from '../support/eventually';
import { GridView } from '../support/grid';
import { useVsCode } from '../support/vscode';

const PEOPLE = 'name,city,age\nAnn Zeller,Oslo,31\nBob Young,Lima,9\nCy Xu,Oslo,100\nDee Wood,São Paulo,9\n';
const HEADER = 'name|city|age';
const [ANN, BOB, CY, DEE] = PEOPLE.replaceAll(',', '|').split('\n').slice(1);

describe('views in the grid', () => {
  const code = useVsCode();
  const grid = new GridView(code);
  const sortButton = (name: string) => grid.header(name).locator('.sort');

  it('filters, points at a mistake, and writes edits through', async () => {
    await grid.open('filter.csv', PEOPLE);
    await grid.filter('age>10 cty=Oslo');
    await grid.says('There is no column "cty" (at position 8 of the query).');
    await grid.filter('age>10 city=oslo');
    await grid.shows(HEADER, ANN, CY);
    await grid.says('2 of 4 rows');
    assert.equal(await grid.rowNumber(1).textContent(), '3');
    await grid.enter(1, 1, 'Rome');
    await grid.type('Bern\n');
    await grid.menu(grid.rowNumber(0), 'Delete Rows');
    await grid.shows(HEADER, 'Cy Xu|Rome|100', '|Bern|');
    await grid.button('Filter and Sort Again').click();
    await grid.says('No row matches the filter.');
    await grid.button('Clear Filter').click();
    await grid.shows(HEADER, BOB, 'Cy Xu|Rome|100', DEE, '|Bern|');
    await code.save('filter.csv');
    assert.equal(
      code.read('filter.csv'),
      'name,city,age\nBob Young,Lima,9\nCy Xu,Rome,100\nDee Wood,São Paulo,9\n,Bern,\n',
    );
  });

  it('sorts by several columns, and changes the order of the file only when told to', async () => {
    await grid.open('sort.csv', PEOPLE);
    await sortButton('age').click();
    await grid.shows(HEADER, BOB, DEE, ANN, CY);
    await grid.menu(grid.header('name'), 'Add to Sort');
    await code.pick('Last Word');
    await code.pick('Ascending');
    await grid.shows(HEADER, DEE, BOB, ANN, CY);
    await sortButton('age').click({ modifiers: ['Shift'] });
    await grid.shows(HEADER, CY, ANN, DEE, BOB);
    assert.equal(await grid.header('age').getAttribute('aria-sort'), 'descending');
    await code.waitForDirty('sort.csv', false);
    await grid.filter('-Lima');
    await grid.shows(HEADER, CY, ANN, DEE);
    await grid.button('Apply Sort to File').click();
    await grid.button('Apply Sort to File').waitFor({ state: 'detached' });
    await code.save('sort.csv');
    assert.equal(code.read('sort.csv'), `${[HEADER, CY, ANN, DEE, BOB].join('\n').replaceAll('|', ',')}\n`);
  });

  it("sorts in each of Select's ways", async () => {
    const values = ['The Bay', 'A Cape', 'Reef'];
    await grid.open(
      'ways.csv',
      `text,n,day\n${values[0]},$10,3 Mar 2020\n${values[1]},$9,4 Jan 2021\n${values[2]},-2,5 Feb 2020\n`,
    );
    const ways: [string, string, number[]][] = [
      ['text', 'Text', [1, 2, 0]],
      ['text', 'Title', [0, 1, 2]],
      ['day', 'Date', [2, 0, 1]],
      ['n', 'Number', [2, 1, 0]],
    ];
    for (const [column, way, order] of ways) {
      await grid.menu(grid.header(column), 'Add to Sort');
      await code.pick(way);
      await code.pick('Descending');
      await eventually(async () =>
        assert.deepEqual(
          (await grid.lines()).slice(1).map((line) => line.split('|')[0]),
          order.toReversed().map((at) => values[at]),
        ),
      );
      await grid.button(`Stop Sorting by ${column}`).click();
      await grid.cell(0, 0).filter({ hasText: values[0] }).waitFor();
    }
  });

  it('can be worked with the keyboard alone, and names everything for a screen reader', async () => {
    await grid.open('keys.csv', PEOPLE);
    await code.command('Ties: Go to Column…');
    await code.answer('city');
    await grid.isAt(0, 1);
    await code.command('Ties: Filter by This Value');
    await grid.shows(HEADER, ANN, CY);
    await grid.frame
      .getByRole('textbox', { name: 'city, row 1' })
      .and(grid.frame.locator(':focus'))
      .waitFor();
    await code.command('Ties: Filter by Values');
    await grid.pane.getByRole('searchbox').and(grid.frame.locator(':focus')).waitFor();
    await grid.press('Tab', 'Space');
    await grid.shows(HEADER, BOB, DEE);
    await grid.press('Escape', 'Ctrl+l', 'c', 'Tab');
    await grid.type('lim\n');
    await grid.shows(HEADER, BOB);
    await grid.ready();
    await grid.press('Ctrl+l', 'Backspace', 'Enter');
    await grid.shows(HEADER, ANN, BOB, CY, DEE);
    await grid.ready();
    await grid.press('Shift+Space', 'Shift+F10');
    await code.menu('Move Rows Down');
    await grid.shows(HEADER, BOB, ANN, CY, DEE);
    await code.command('Ties: Show in Record Pane');
    await grid.pane.getByRole('textbox', { name: 'city' }).and(grid.frame.locator(':focus')).waitFor();
    await grid.press('End', '!', 'Tab');
    await grid.shows(HEADER, BOB, ANN.replace('Oslo', 'Oslo!'), CY, DEE);
    await grid.press('Ctrl+f');
    const tree = await grid.frame.locator('body').ariaSnapshot();
    assert.match(
      tree,
      /grid "keys.csv"[^]*columnheader "age"[^]*rowheader "2"[^]*gridcell "Oslo!" \[selected\]/,
    );
    assert.doesNotMatch(tree, /- (button|textbox|searchbox|checkbox|tab)(:|$| \[)/m);
  });

  it('keeps a sort through the renaming of its column, and drops it with the column', async () => {
    await grid.open('rename.csv', PEOPLE);
    await grid.menu(grid.header('age'), 'Sort Descending');
    await grid.menu(grid.header('age'), 'Edit Columns', 'Rename Column');
    await code.answer('years');
    await grid.button('Stop Sorting by years').waitFor();
    await grid.shows('name|city|years', CY, ANN, BOB, DEE);
    await grid.menu(grid.header('years'), 'Edit Columns', 'Delete Columns');
    await grid.shows('name|city', 'Ann Zeller|Oslo', 'Bob Young|Lima', 'Cy Xu|Oslo', 'Dee Wood|São Paulo');
    assert.equal(await code.page.locator('.notification-toast').count(), 0);
  });

  it('picks values with their counts, summarizes a column and exports the view', async () => {
    await grid.open('pick.csv', PEOPLE);
    await grid.menu(grid.header('city'), 'Filter by Values');
    await grid.pane.getByRole('checkbox', { name: 'Oslo 2' }).check();
    await grid.pane.getByRole('checkbox', { name: 'São Paulo 1' }).check();
    await grid.shows(HEADER, ANN, CY, DEE);
    await grid.menu(grid.header('age'), 'Summarize Column');
    await eventually(async () =>
      assert.match(
        await grid.pane.innerText(),
        /Read as\s+Numbers\s+Rows\s+3\s+Empty\s+0\s+Distinct\s+3\s+Sum\s+140/,
      ),
    );
    await grid.pane.getByRole('img', { name: '30 up to 35: 1 row' }).waitFor();
    await grid.menu(grid.header('name'), 'Layout', 'Hide Columns');
    await grid.button('Export').click();
    await code.pick('JSON Lines');
    await code.answerPath('picked.jsonl');
    await code.notification('Exported 3 rows to picked.jsonl').waitFor();
    assert.equal(
      code.read('picked.jsonl'),
      '{"city":"Oslo","age":"31"}\n{"city":"Oslo","age":"100"}\n{"city":"São Paulo","age":"9"}\n',
    );
    await grid.button('1 hidden').click();
    await code.pick('name');
    await code.input.press('Enter');
    await grid.shows(HEADER, ANN, CY, DEE);
  });

  it('freezes, resizes and fits columns, and keeps the layout, filter and place through a tab switch and a reload', async () => {
    const line = (start: string) => Array.from({ length: 40 }, (_, column) => `${start}c${column}`).join(',');
    const rows = Array.from({ length: 900 }, (_, row) => line(`r${row}`));
    await grid.open('wide.csv', [line(''), ...rows].join('\n'));
    const width = async (): Promise<number> => (await grid.header('c0').boundingBox())!.width;
    const narrow = await width();
    const handle = grid.header('c0').getByRole('separator');
    await handle.dragTo(grid.header('c2'));
    await eventually(async () => assert.ok((await width()) > narrow + 50));
    await handle.dblclick();
    await eventually(async () => assert.ok((await width()) <= narrow));
    await handle.dragTo(grid.header('c2'));
    const wide = await width();
    await grid.menu(grid.header('c0'), 'Layout', 'Freeze Columns');
    await grid.filter('c0:r8');
    await grid.says('111 of 900 rows');
    await grid.ready();
    await grid.press('Ctrl+End');
    const isAsLeft = async (): Promise<void> => {
      await grid.isAt(110, 39);
      assert.equal(await grid.frame.getByRole('textbox', { name: 'Filter' }).inputValue(), 'c0:r8');
      assert.equal(await width(), wide);
      await eventually(async () => assert.equal(await grid.cell(110, 0).textContent(), 'r899c0'));
    };
    await isAsLeft();
    await grid.press('Ctrl+i');
    await eventually(async () =>
      assert.equal(await grid.pane.getByRole('textbox', { name: 'c39' }).inputValue(), 'r899c39'),
    );
    await grid.open('other.csv', PEOPLE);
    await code.tab('wide.csv').click();
    await isAsLeft();
    await code.reload();
    await isAsLeft();
    await grid.header('c0').click({ position: { x: 5, y: 5 } });
    await code.command('Ties: Set Column Width…');
    await code.answer('200');
    await eventually(async () => assert.equal(await width(), 200));
    await grid.menu(grid.header('c0'), 'Layout', 'Fit Columns to Content');
    await eventually(async () => assert.ok((await width()) < 100));
    await grid.menu(grid.header('c0'), 'Layout', 'Unfreeze Columns');
    await grid.cell(110, 0).waitFor({ state: 'detached' });
    await code.command('Ties: Hide Columns');
    await grid.says('1 hidden');
    await code.closeEditors();
    await grid.open('wide.csv');
    await grid.cell(0, 0).filter({ hasText: 'r0c1' }).waitFor();
  });

  it('keeps two editors on one file in step', async () => {
    await grid.open('twice.csv', PEOPLE);
    await code.command('View: Split Editor');
    const second = new GridView(code, 1);
    await second.filter('Oslo');
    await second.shows(HEADER, ANN, CY);
    await second.enter(1, 2, '7');
    await grid.shows(HEADER, ANN, BOB, 'Cy Xu|Oslo|7', DEE);
    await grid.menu(grid.rowNumber(0), 'Delete Rows');
    await second.shows(HEADER, 'Cy Xu|Oslo|7');
    await grid.ready();
    await grid.press('Ctrl+z', 'Ctrl+z');
    await second.shows(HEADER, ANN, CY);
  });
});
