import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { eventually } from '../support/eventually';
import { GridView } from '../support/grid';
import { useVsCode } from '../support/vscode';

const SALES = 'city,amount\nOslo,10\nRome,5\nOslo,30\n';
const MAILBOX = ['One', 'Two']
  .map((subject) => `From ann@example.org Mon Jan  1 00:00:00 2024\nSubject: ${subject}\n\nText\n\n`)
  .join('');
const TIES = {
  sales: { class: 'Csv', file: 'sales.csv' },
  oslo: { class: 'Select', from: 'sales', query: 'city=Oslo' },
  ranked: { class: 'Sorted', from: 'sales', compare: 'a.amount - b.amount' },
  both: { class: 'Concat', from: ['german', 'english'] },
  german: { class: 'Csv', file: 'german.csv' },
  english: { class: 'Csv', file: 'english.csv' },
  odd: { class: 'LazyList', rule: 'APROG', init: [1, 3] },
  answer: { class: 'Value', value: 42 },
  load: { class: 'Uptime', cacheSeconds: 0 },
  variables: { class: 'Env' },
  inbox: { class: 'Mbox', file: 'inbox.mbox', access: 'rw', lockWait: 600 },
};

describe('any tie in the grid', () => {
  const code = useVsCode({
    files: {
      'ties.jsonc': JSON.stringify({ ties: TIES }),
      'sales.csv': SALES,
      'inbox.mbox': MAILBOX,
      'german.csv': 'item;price\nfig;2,5\nnut;1,250\n',
      'english.csv': 'item,price\npea,3.5\nyam,4.5\nrye,5.5\n',
    },
  });
  const grid = new GridView(code);
  const item = (name: string) => code.page.getByRole('treeitem', { name: new RegExp(`^${name}\\b`) }).last();

  async function open(name: string): Promise<void> {
    await code.showView('Ties');
    await item(name).filter({ hasText: '·' }).click({ button: 'right' });
    await code.menu('Open Tie in Grid');
    await code.tab(name).waitFor();
    await grid.ready();
  }

  it('writes through a defined selection to its file, and drops the edits that are not to be saved', async () => {
    await open('oslo');
    await grid.enter(1, 1, '31');
    await code.save('oslo');
    assert.equal(code.read('sales.csv'), SALES.replace('30', '31'));
    await grid.enter(0, 1, '0');
    await code.waitForDirty('oslo');
    await code.command('View: Close Editor');
    await code.button("Don't Save");
    await grid.open('sales.csv');
    await grid.shows('city|amount', 'Oslo|10', 'Rome|5', 'Oslo|31');
  });

  it('types into no other row after an edit has moved its own', async () => {
    code.write('sales.csv', SALES);
    await open('ranked');
    await grid.shows('city|amount', 'Rome|5', 'Oslo|10', 'Oslo|30');
    await grid.cell(0, 1).click();
    await grid.type('77');
    await grid.press('Shift+Tab');
    await grid.shows('city|amount', 'Oslo|10', 'Oslo|30', 'Rome|77');
    await grid.type('T');
    await grid.press('Enter');
    await code.notification('nothing was done').waitFor();
    await code.screenshot('row moved');
    await code.save('ranked');
    assert.equal(code.read('sales.csv'), SALES.replace('5', '77'));
  });

  it('keeps the value of a number that is filled down or pasted into another file', async () => {
    await open('both');
    await grid.cell(2, 1).click();
    await grid.press('Ctrl+d', 'ArrowUp', 'Ctrl+c');
    await eventually(async () => assert.equal(await code.clipboard(), '1,250'));
    await grid.press('ArrowDown', 'ArrowDown', 'Ctrl+v');
    await eventually(async () => assert.match((await grid.lines())[4], /^yam\|1\.250/));
    await code.save('both');
    assert.equal(code.read('english.csv'), 'item,price\npea,1.250\nyam,1.250\nrye,5.5\n');
  });

  it("keeps the edits in a file's own tab when a view of it is closed without saving", async () => {
    code.write('sales.csv', SALES);
    await grid.open('sales.csv');
    await grid.enter(1, 1, '6');
    await code.waitForDirty('sales.csv');
    await open('oslo');
    await code.waitForDirty('oslo');
    await code.command('View: Close Editor');
    await code.button("Don't Save");
    await code.notification('The unsaved edits of sales.csv are kept').waitFor();
    await code.screenshot('edits kept');
    await grid.shows('city|amount', 'Oslo|10', 'Rome|6', 'Oslo|30');
    await code.button('Discard Them');
    await grid.shows('city|amount', 'Oslo|10', 'Rome|5', 'Oslo|30');
    await code.waitForDirty('sales.csv', false);
    assert.equal(code.read('sales.csv'), SALES);
  });

  it('grows an endless list as it is scrolled', async () => {
    await open('odd');
    await grid.says(/\d+\+ rows/);
    const known = await grid.size();
    await grid.press('Ctrl+End');
    await eventually(async () => assert.ok((await grid.size()) > known));
    await grid.press('Ctrl+g');
    await code.answer('50,000');
    await grid.isAt(49_999, 0);
    await grid.cell(49_999, 0).filter({ hasText: '99999' }).waitFor();
  });

  it('edits a scalar, and keeps a live one current', async () => {
    await open('answer');
    await grid.enter(0, 0, '43');
    await item('answer').filter({ hasText: '43' }).waitFor();
    await grid.press('Ctrl+z');
    await grid.shows('value', '42');
    await open('load');
    const first = Number(await grid.cell(0, 1).textContent());
    await eventually(async () => assert.ok(Number(await grid.cell(0, 1).textContent()) > first));
  });

  it('filters a hash, and says why it cannot be typed into', async () => {
    await open('variables');
    await grid.filter('key=EXTENSIONS_GALLERY');
    await grid.shows('key|value', 'EXTENSIONS_GALLERY|{}');
    await grid.says('Read-only');
    await grid.ready();
    await grid.press('x');
    await code.notification('read-only').waitFor();
    await grid.shows('key|value', 'EXTENSIONS_GALLERY|{}');
  });

  it('marks as unsaved an undo or an edit that is made while a save waits', async () => {
    const SUBJECT = 3;
    async function duringSave(act: () => Promise<void>): Promise<void> {
      code.write('inbox.mbox.lock', '');
      await code.waitForDirty('inbox');
      await grid.press('Ctrl+s');
      await code.notification('Saving inbox').waitFor();
      await act();
      rmSync(code.path('inbox.mbox.lock'));
      await code.notification('Saving inbox').waitFor({ state: 'detached' });
    }
    await open('inbox');
    await grid.enter(0, SUBJECT, 'First');
    await duringSave(() => grid.press('Ctrl+z'));
    assert.equal(code.read('inbox.mbox'), MAILBOX.replace('One', 'First'));
    await grid.cell(0, SUBJECT).filter({ hasText: 'One' }).waitFor();
    await duringSave(() => grid.enter(1, SUBJECT, 'Second'));
    assert.equal(code.read('inbox.mbox'), MAILBOX);
    await code.save('inbox');
    assert.equal(code.read('inbox.mbox'), MAILBOX.replace('Two', 'Second'));
  });
});
