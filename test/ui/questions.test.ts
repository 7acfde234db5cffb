import assert from 'node:assert/strict';
import { eventually } from '../support/eventually';
import { GridView } from '../support/grid';
import { TiesView } from '../support/ties-view';
import { useVsCode } from '../support/vscode';

const CITIES = ['Oslo', 'Lima', 'Rome', 'Kyiv', 'Pune', 'Cork'];
const SALES = CITIES.flatMap((city, at) => [`${city},2026-04-02,${at + 1}`, `${city},2026-01-05,${9 - at}`]);

describe('everyday questions', () => {
  const code = useVsCode({
    files: {
      'bank.csv': 'payee,amount\nALDI Nord 7,12.5\nShell 22,40\n',
      'rules.csv': 'word,kind\naldi,Groceries\nshell,Car\n',
      'sales.csv': `city,day,n\n${SALES.join('\n')}\n`,
    },
  });
  const grid = new GridView(code);
  const view = new TiesView(code);
  const box = () => code.page.locator('.quick-input-widget');

  it('completes an expression and shows its first results', async () => {
    await grid.open('bank.csv');
    await grid.menu(grid.header('amount'), 'Add Computed Column…');
    await box().getByText('amount: 12.5').waitFor();
    await code.page.keyboard.type(' * len');
    await box().getByText('length(x)').waitFor();
    await box().getByText('"len" is not known').waitFor();
    await code.screenshot('completion of an expression');
    await code.page.keyboard.press('Enter');
    await box().getByText('payee', { exact: true }).waitFor();
    await code.page.keyboard.type('payee)');
    await box().getByText('137.5').waitFor();
    await code.screenshot('preview of an expression');
    await code.page.keyboard.press('Enter');
    await view.answer('The name of the new column', 'x');
    await grid.shows('payee|amount|x', 'ALDI Nord 7|12.5|137.5', 'Shell 22|40|320');
  });

  it('looks up by a part of the text', async () => {
    await grid.open('bank.csv');
    await grid.menu(grid.header('payee'), 'Look Up From…');
    for (const choice of ['rules.csv', 'word', 'Contains the word']) await code.pick(choice);
    await grid.shows('payee|amount|kind', 'ALDI Nord 7|12.5|Groceries', 'Shell 22|40|Car');
  });

  it('keeps merged keys apart from the note', async () => {
    await grid.open('spelled.csv', 'city,n\nOslo,1\noslo,2\n');
    await grid.menu(grid.header('city'), 'Group By…');
    for (const choice of ['Nothing Else', 'count']) await code.pick(choice);
    await grid.frame.getByRole('button', { name: 'Keep Them Apart' }).click();
    await grid.shows('city|count', 'Oslo|1', 'oslo|1');
  });

  it('pivots by quarter with totals, and charts six series', async () => {
    await grid.open('sales.csv');
    await grid.menu(grid.header('city'), 'Group By…');
    for (const choice of ['day by quarter', 'sum of n', 'A Pivot Table with Totals']) await code.pick(choice);
    const rows = CITIES.map((city, at) => `${city}|${9 - at}|${at + 1}|10`);
    await grid.shows('city|2026 Q1|2026 Q2|Total', ...rows, 'Total|39|21|60');
    await code.screenshot('pivot with totals');
    await code.command('Ties: Chart This Table');
    const swatches = () => code.webview().locator('.legend i');
    for (const theme of ['light', 'contrast', 'dark']) {
      await code.setTheme(theme);
      await eventually(async () => {
        const colours = await swatches().evaluateAll((all) =>
          all.map((one) => getComputedStyle(one).backgroundColor),
        );
        assert.equal(new Set(colours).size, CITIES.length);
      });
      await code.screenshot(`six series ${theme}`);
    }
  });

  it('defines a Join of differently named keys, and a Compute', async () => {
    await code.command('Ties: New Tie…');
    for (const choice of ['Join', 'bank.csv', 'rules.csv', 'payee', 'word']) await code.pick(choice);
    await view.answer("The tie's name", 'joined');
    await eventually(() => assert.match(code.read('ties.jsonc'), /"from": "payee",\s*"with": "word"/));
    await code.command('Ties: New Tie…');
    for (const choice of ['Compute', 'joined']) await code.pick(choice);
    await view.answer('The expression', 'amount * 2');
    await view.answer('The name of the new column', 'twice');
    await view.answer("The tie's name", 'doubled');
    await eventually(() => assert.match(code.read('ties.jsonc'), /"twice": "amount \* 2"/));
    await code.page.locator('.view-lines').getByText('doubled').waitFor();
  });

  it('warns of a count, and marks the mistakes of a pin', async () => {
    const pinned = (statusBar: object) => ({ class: 'Csv', file: 'bank.csv', statusBar });
    const ties = {
      many: pinned({ text: '{size} payments', warn: '{size}>1' }),
      wrong: pinned({ text: '{amuont}', warn: 'amont>1' }),
    };
    code.write('ties.jsonc', JSON.stringify({ ties }, null, 2));
    await view
      .status('2 payments')
      .getByLabel(/^Warning/)
      .waitFor();
    await code.open('ties.jsonc');
    await eventually(async () => assert.equal(await code.page.locator('.squiggly-warning').count(), 2));
    await code.screenshot('mistakes of a pin');
  });
});
