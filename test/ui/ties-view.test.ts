import assert from 'node:assert/strict';
import { eventually } from '../support/eventually';
import { GridView } from '../support/grid';
import { TiesView } from '../support/ties-view';
import { useVsCode } from '../support/vscode';

const SALES = 'day,city,amount\n2024-01-05,Oslo,10\n2024-01-20,Rome,5\n2024-03-02,Oslo,30\n';

describe('the Ties view', () => {
  const code = useVsCode({ leavesTraces: true, files: { 'sales.csv': SALES } });
  const view = new TiesView(code);
  const define = async (ties) => {
    code.write('ties.jsonc', JSON.stringify({ ties }, null, 2));
    await view.show();
  };
  const sales = { class: 'Csv', file: 'sales.csv' };
  const perMonth = {
    class: 'Cavity',
    from: 'sales',
    key: 'day',
    step: '1 month',
    aggregate: 'sum',
    value: 'amount',
  };
  beforeEach(() => code.write('sales.csv', SALES));

  it('says what to do while nothing is defined, and guides to a chart', async () => {
    await view.show();
    await code.page.getByRole('button', { name: 'New Tie', exact: true }).click();
    const box = code.page.locator('.quick-input-widget');
    for (const choice of ['Cavity', 'sales.csv']) await code.pick(choice);
    await box.getByText('2024-01-05').waitFor();
    assert.deepEqual(await box.locator('.label-name:visible').allInnerTexts(), ['day', 'amount']);
    for (const choice of ['day', '1 month', 'sum', 'amount']) await code.pick(choice);
    await box.getByText(/2024-01-01\s+·\s+15/).waitFor();
    await code.screenshot('preview of a new tie');
    await view.answer("The tie's name", 'perMonth');
    await code.webview().getByText('2 bars.').waitFor();
    assert.equal(
      code.read('ties.jsonc'),
      `{
  "ties": {
    "sales": { "class": "Csv", "file": "sales.csv" },
    "perMonth": { "class": "Cavity", "from": "sales", "key": "day", "step": "1 month", "aggregate": "sum", "value": "amount" }
  }
}
`,
    );
  });

  it('writes a definition from a snippet', async () => {
    code.write('ties.jsonc', '');
    await code.open('ties.jsonc');
    await code.page.locator('.monaco-editor.focused').waitFor();
    await code.page.keyboard.type('Uptime');
    await eventually(async () => {
      await code.page.keyboard.press('Control+Space');
      await code.page
        .locator('.suggest-widget .focused')
        .getByText('Uptime')
        .first()
        .waitFor({ timeout: 2000 });
    });
    await code.page.keyboard.press('Enter');
    await code.page.keyboard.type('up');
    await code.save('ties.jsonc');
    assert.match(code.read('ties.jsonc'), /^\{\s+"ties": \{\s+"up": \{ "class": "Uptime"/);
  });

  it("shows a bar's rows on a click, and follows an edit to them", async () => {
    await define({ sales, perMonth });
    await view.open('perMonth');
    const chart = code.webview(0);
    await chart.getByText('2 bars.').waitFor();
    await chart.locator('.u-over').click({ position: { x: 60, y: 300 } });
    const grid = new GridView(code, 1);
    await grid.shows('day|city|amount', '2024-01-05|Oslo|10', '2024-01-20|Rome|5');
    await code.screenshot('chart');
    await grid.enter(1, 2, '7');
    await view.says('sales', 'Csv · 3 rows · unsaved');
    await eventually(async () => {
      await chart.getByRole('application').press('Home');
      assert.equal(await chart.getByRole('status').textContent(), '2024-01-01: 17');
    });
  });

  it('says how many rows a chart left out, and lists them on a click', async () => {
    code.write('sales.csv', `${SALES}2024-03-09,Rome,pending\nsoon,Lima,8\n`);
    await define({ sales, perMonth });
    await view.open('perMonth');
    const chart = code.webview(0);
    await chart.getByText('2 of the rows are left out').waitFor();
    await chart.getByRole('button', { name: 'Show the Rows That Are Left Out' }).click();
    await new GridView(code, 1).shows('day|city|amount', '2024-03-09|Rome|pending', 'soon|Lima|8');
    await code.screenshot('chart left out');
  });

  it('lists sizes, values and errors, and pages through rows', async () => {
    code.write('long.csv', `n,square\n${Array.from({ length: 250 }, (_, n) => `${n},${n * n}\n`).join('')}`);
    await define({
      broken: { class: 'Select', from: 'long', query: 'sqare>1' },
      answer: { class: 'Value', value: 42 },
      powers: { class: 'LazyList', rule: 'POW', init: 2 },
      long: { class: 'Csv', file: 'long.csv' },
    });
    await view.says('broken', /Did you mean "square"/);
    await view.says('answer', 'Value · 42');
    await view.says('powers', 'LazyList · endless');
    await view.says('long', 'Csv · 250 rows');
    await view.expand('long');
    await view.expand('200 – 249');
    await view.expand('200');
    await view.says('square', '40000');
    await code.screenshot('ties view');
  });

  it('sets a value, which its Coupler passes on until it is decoupled', async () => {
    await define({
      small: { class: 'Value', value: 1, statusBar: true },
      large: { class: 'Value', statusBar: 'large is {value}' },
      link: { class: 'Coupler', var: 'small', coupled: 'large', fconvert: 'value * 10', init: true },
    });
    await view.status('large is 10').waitFor();
    await view.says('small', 'Value · 1');
    await view.menu('small', 'Set Value');
    await view.answer('Set Value of small', '4');
    await view.status('large is 40').waitFor();
    await view.says('link', 'Coupler · coupled');
    await view.menu('link', 'Decouple');
    await view.says('link', 'Coupler · decoupled');
    await view.menu('small', 'Set Value');
    await view.answer('Set Value of small', '5');
    await view.status('small: 5').waitFor();
    await view.says('large', 'Value · 40');
    await view.menu('large', 'Unpin from Status Bar');
    await view.status('large is').waitFor({ state: 'detached' });
  });

  it('pushes to a file and deletes from it, as edits that an editor holds', async () => {
    await define({ sales });
    await view.says('sales', 'Csv · 3 rows');
    await view.menu('sales', 'Push');
    for (const [at, text] of ['2024-04-01', 'Bern', '8'].entries()) await view.answer(`(${at + 1}/3)`, text);
    await view.says('sales', 'Csv · 4 rows · unsaved');
    await view.expand('sales');
    await view.menu('0', 'Delete');
    await view.says('sales', 'Csv · 3 rows · unsaved');
    assert.equal(code.read('sales.csv'), SALES);
    await code.tab('sales').click();
    await code.save('sales');
    assert.equal(code.read('sales.csv'), `${SALES.replace('2024-01-05,Oslo,10\n', '')}2024-04-01,Bern,8\n`);
  });

  it('opens an editor for the cell that a Coupler changes', async () => {
    await define({
      sales,
      cell: { class: 'Cell', from: 'sales', row: 0, column: 'amount' },
      dial: { class: 'Value', value: 3 },
      link: { class: 'Coupler', var: 'dial', coupled: 'cell' },
    });
    await view.says('dial', 'Value · 3');
    await view.menu('dial', 'Set Value');
    await view.answer('Set Value of dial', '99');
    await code.waitForDirty('cell');
    await view.says('cell', 'Cell · 99 · unsaved');
  });

  it("saves a grid's filter as a tie, exports it and deletes it", async () => {
    await define({ sales });
    const grid = new GridView(code);
    await grid.open('sales.csv');
    await grid.filter('city=Oslo');
    await grid.shows('day|city|amount', '2024-01-05|Oslo|10', '2024-03-02|Oslo|30');
    await code.command('Ties: Save View as Tie…');
    await view.answer("The tie's name", 'oslo');
    await view.says('oslo', 'Select · 2 rows');
    assert.deepEqual(JSON.parse(code.read('ties.jsonc')).ties.oslo, {
      class: 'Select',
      from: 'sales',
      query: 'city=Oslo',
    });
    await view.menu('oslo', 'Export Tie');
    await code.pick('CSV');
    await code.answerPath('oslo.csv');
    await eventually(() =>
      assert.match(
        code.read('oslo.csv'),
        /^\ufeff?day,city,amount\r?\n2024-01-05,Oslo,10\r?\n2024-03-02,Oslo,30\r?\n$/,
      ),
    );
    await view.menu('oslo', 'Delete');
    await code.button('Delete');
    await eventually(() =>
      assert.equal(code.read('ties.jsonc'), JSON.stringify({ ties: { sales } }, null, 2)),
    );
  });

  it('marks mistakes in the definitions, and opens a tie from its lens', async () => {
    await define({ sales, wrong: { class: 'Select', from: 'sales', sort: [{ by: 'amout' }] } });
    await view.says('wrong', /amout/);
    await view.menu('wrong', 'Go to Definition');
    const editor = code.page.locator('.editor-instance');
    await editor.locator('.squiggly-error').waitFor();
    await editor.locator('.codelens-decoration').getByText('3 rows').waitFor();
    await eventually(async () => {
      await editor.locator('.view-line').getByText('"sales"').last().hover();
      await code.page.locator('.monaco-hover td').getByText('Rome').waitFor({ timeout: 3000 });
    });
    await code.screenshot('definitions');
    await code.page.keyboard.press('Escape');
    await editor.locator('.codelens-decoration').getByText('Open').click();
    await new GridView(code).says('Rome');
  });

  it('restarts a server that is counting for a lens, and one that hangs, without an error', async () => {
    const query = 'SELECT sum(hash(range)) FROM range(1000000000000)';
    await define({ sales, slow: { class: 'Sql', from: ['sales'], query } });
    await code.open('ties.jsonc');
    const lens = code.page.locator('.codelens-decoration').getByText('3 rows');
    const starts = (): number => code.logs().split('The server is running.').length;
    const restart = async (): Promise<void> => {
      const before = starts();
      await code.command('Ties: Restart Server');
      await eventually(() => assert.ok(starts() > before));
    };
    await lens.waitFor();
    await restart();
    await code.languageServers.whilePaused(restart);
    await lens.waitFor();
    assert.equal(await code.page.locator('.notification-toast, .monaco-dialog-box').count(), 0);
    assert.doesNotMatch(code.logs(), /code ?lens/i);
  });
});

describe('defined ties in an untrusted workspace', () => {
  const ties = {
    sales: { class: 'Csv', file: 'sales.csv' },
    outside: { class: 'Csv', file: '../outside.csv' },
    environment: { class: 'Env' },
    own: { class: './own.mjs' },
  };
  const own = `import { writeFileSync } from 'node:fs';
    writeFileSync(new URL('ran', import.meta.url), 'yes');
    export default class { fetch() { return 7; } }`;
  const files = {
    'sales.csv': SALES,
    '../outside.csv': SALES,
    'own.mjs': own,
    'ties.jsonc': JSON.stringify({ ties }),
  };
  const code = useVsCode({ untrusted: true, files });
  const view = new TiesView(code);

  it('are read-only, stay inside it and run no code, until it is trusted', async () => {
    await view.show();
    for (const name of ['outside', 'environment', 'own']) await view.says(name, /needs a trusted workspace/);
    await view.item('sales').click();
    await new GridView(code).says(/read-only/i);
    await code.screenshot('untrusted');
    assert.throws(() => code.read('ran'), /ENOENT/);

    await code.command('Workspaces: Manage Workspace Trust');
    await code.page
      .locator('.workspace-trust-editor')
      .getByRole('button', { name: /^Trust/ })
      .first()
      .click();
    await view.says('own', /· 7$/);
    await view.says('outside', 'Csv · 3 rows');
    assert.equal(code.read('ran'), 'yes');
    await code.command('View: Close All Editors');
  });
});
