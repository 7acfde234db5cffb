import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../support/eventually';
import { GridView } from '../support/grid';
import { keyboard, mouse } from '../support/hands';
import { TiesView } from '../support/ties-view';
import { useVsCode } from '../support/vscode';

const BANK = `Date;Category;Amount
13.01.2024;Food;12,50
20.01.2024;Rent;1.200,00
02.02.2024;Food;30,10
03.02.2024;Fod;4,20
20.02.2024;Rent;1.200,00
21.03.2024;Food;pending
`;
const ORDERS = 'sku,quantity\nB-2,100\nA-1,2\nZ-9,1\n';
const hasGit = !spawnSync('git', ['--version']).error;

for (const handsFor of [mouse, keyboard]) {
  describe(`jobs with tables, by ${handsFor.name}`, () => {
    const code = useVsCode({
      files: {
        'bank.csv': BANK,
        'orders.csv': ORDERS,
        'stock.csv': 'id,name,count\n1,axle,4\n2,bolt,70\n3,chain,9\n',
        'supplier.xlsx': readFileSync(join(__dirname, '../fixtures/supplier.xlsx')),
      },
      prepare(cwd) {
        const author = [
          '-c',
          'user.name=Test',
          '-c',
          'user.email=test@example.org',
          '-c',
          'commit.gpgsign=false',
        ];
        for (const words of hasGit ? [['init'], ['add', '.'], [...author, 'commit', '-m', 'Start']] : [])
          execFileSync('git', words, { cwd, stdio: 'ignore' });
      },
    });
    const grid = new GridView(code);
    const view = new TiesView(code);
    const hands = handsFor(code, grid);
    const saved = (name) => code.read(name);
    const byMouse = handsFor === mouse;

    it('shows spending by category and month, with a chart', async () => {
      await hands.open('bank.csv');
      await hands.onColumn(1, 'Group By…');
      for (const choice of ['Date by month', 'sum of Amount', 'A Column for Each month'])
        await hands.choose(choice, choice);
      await grid.shows(
        'Category|2024-01|2024-02|2024-03',
        'Food|12.50|30.10|',
        'Rent|1200.00|1200.00|',
        'Fod||4.20|',
      );
      await grid.says('Left out: 1 cell of "Amount" with no number.');
      await hands.goTo(2, 0);
      await grid.type('Food\n');
      await grid.shows('Category|2024-01|2024-02|2024-03', 'Food|12.50|34.30|', 'Rent|1200.00|1200.00|');
      await code.screenshot('spending by category and month');
      await hands.save();
      await eventually(() => assert.equal(saved('bank.csv'), BANK.replace('Fod', 'Food')));
      await hands.onEditor('Save View as Tie…');
      await view.answer("The tie's name", 'spending');
      await eventually(() =>
        assert.match(saved('ties.jsonc'), /"spending": \{ "class": "GroupBy", "from": "bank"/),
      );
      await code.notification('spending').waitFor();

      await hands.onEditor('Chart This Table');
      const chart = code.webview(0);
      await chart.getByText('2 points').waitFor();
      await code.screenshot('spending chart');
      const plot = chart.getByRole('application');
      if (byMouse) {
        await chart.getByRole('button', { name: 'Swap the Axis and the Series' }).click();
        await chart.getByText('2 bars').waitFor();
        await chart.getByRole('button', { name: 'Save as Image' }).click();
        await code.answerPath('spending.png');
        await eventually(() => assert.equal(saved('spending.png').slice(1, 4), 'PNG'));
        const { width, height } = await chart.locator('.u-over').boundingBox();
        await chart.locator('.u-over').click({ position: { x: width * 0.36, y: height - 2 } });
      } else {
        await plot.and(chart.locator(':focus')).waitFor();
        await grid.press('Home', 'ArrowRight');
        await chart.getByText('2024-02, Food: 34.3').waitFor();
        await grid.press('Enter');
      }
      await new GridView(code, 1).shows(
        'Date|Category|Amount',
        '02.02.2024|Food|30,10',
        '03.02.2024|Food|4,20',
      );
    });

    it("looks prices up in a supplier's workbook, and writes them in", async () => {
      await hands.open('orders.csv');
      await hands.onColumn(0, 'Look Up From…');
      await hands.choose('Look up sku in', 'supplier.xlsx');
      await hands.choose('Sheet', 'Prices');
      await hands.choose('that holds sku', 'Article');
      await hands.choose('The column to add', 'Price');
      await grid.shows('sku|quantity|Price', 'B-2|100|0.35', 'A-1|2|12.5', 'Z-9|1|');
      await grid.says('Left empty: 1 row with no match.');
      await code.screenshot('looked-up prices');
      await hands.onColumn(2, 'Write Column to File…');
      await hands.choose('A New Column', 'A New Column');
      await view.answer('Name of the new column', 'price');
      await hands.confirm('Write');
      await grid.header('price').waitFor();
      await hands.goTo(0, 0);
      await hands.save();
      await eventually(() =>
        assert.equal(saved('orders.csv'), 'sku,quantity,price\nB-2,100,0.35\nA-1,2,12.5\nZ-9,1,\n'),
      );
      await hands.goTo(0, 0);
      await grid.press('Ctrl+z', 'Ctrl+s');
      await eventually(() => assert.equal(saved('orders.csv'), ORDERS));
    });

    it('reviews a change in Git by cell', async function () {
      if (!hasGit) this.skip();
      code.write('stock.csv', 'id,count,name\n1,4,axle\n2,75,bolts\n4,1,disk\n');
      if (byMouse) {
        await code.showView('Source Control');
        await code.page.locator('.scm-view').getByText('stock.csv').click({ button: 'right' });
        await code.menu('Compare Cells with HEAD');
      } else {
        await hands.open('stock.csv');
        await hands.onEditor('Compare Cells with HEAD');
      }
      await hands.choose('By id', 'By id');
      await grid.shows(
        'change|id|count|name',
        'changed|2|70 75|bolt bolts',
        'removed|3|9|chain',
        'added|4|1|disk',
      );
      await grid.says('was moved');
      await grid.ready();
      for (const [way, row, column] of [
        ['Next', 0, 2],
        ['Next', 0, 3],
        ['Next', 1, 0],
        ['Previous', 0, 3],
      ]) {
        if (byMouse) await hands.onEditor(`Go to ${way} Change`);
        else await grid.press(way === 'Next' ? 'F7' : 'Shift+F7');
        await grid.isAt(row, column);
      }
      await code.screenshot('a diff by cell');
    });
  });
}
