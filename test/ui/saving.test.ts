import assert from 'node:assert/strict';
import { chmodSync, rmSync, readFileSync } from 'node:fs';
import { eventually } from '../support/eventually';
import { GridView } from '../support/grid';
import { useVsCode } from '../support/vscode';

const BEFORE = 'name,n\nAnn,1\nBob,2\n';
const EDITED = 'name,n\nAnn,9\nBob,2\n';
const THEIRS = 'name,n\nSomebody else,3\n';

describe('saving from an editor', () => {
  const code = useVsCode();
  const grid = new GridView(code);

  async function edit(name: string): Promise<void> {
    await grid.open(name, BEFORE);
    await grid.enter(0, 1, '9');
    // The tab is marked at the first key, and the row once the server has the text.
    await grid.rowNumber(0).and(grid.frame.locator('.edited')).waitFor();
    await code.waitForDirty(name);
  }

  it('keeps in a copy the edits that cannot be saved before a rename', async () => {
    await grid.open('locked.csv', 'name,n\nAnn,1\n');
    await grid.enter(0, 1, '2');
    await code.waitForDirty('locked.csv');
    chmodSync(code.path('locked.csv'), 0o444);
    await code.page.locator('.explorer-folders-view').getByText('locked.csv').click({ button: 'right' });
    await code.menu('Rename');
    const box = code.page.locator('.explorer-folders-view input');
    await box.fill('renamed.csv');
    await box.press('Enter');
    const said = await code.notification('A copy with its edits').textContent();
    assert.equal(readFileSync(/edits is (.*?\.csv)/.exec(said)[1], 'utf8'), 'name,n\nAnn,2\n');
    // VS Code may also ask about the tab of the old name.
    const dontSave = code.page.locator('.monaco-dialog-box').getByRole('button', { name: "Don't Save" });
    await eventually(async () => {
      if (await dontSave.isVisible()) await dontSave.click();
      assert.equal(await code.tab('locked.csv').count(), 0);
    });
    await grid.shows('name|n', 'Ann|1');
  });

  it('saves under another name, leaving the first file alone', async () => {
    await edit('first.csv');
    await code.command('File: Save As...');
    await code.answerPath('second.csv');
    await code.waitForDirty('second.csv', false);
    await grid.shows('name|n', 'Ann|9', 'Bob|2');
    assert.deepEqual([code.read('first.csv'), code.read('second.csv')], [BEFORE, EDITED]);
    await grid.open('first.csv');
    await grid.shows('name|n', 'Ann|1', 'Bob|2');
  });

  async function groupByName(name: string): Promise<void> {
    await grid.open(name, BEFORE);
    await grid.menu(grid.header('name'), 'Group By…');
    for (const choice of ['Nothing Else', 'count']) await code.pick(choice);
    await grid.shows('name|count', 'Ann|1', 'Bob|1');
  }

  it("saves a view's file under another name, and then edits that copy", async () => {
    await groupByName('source.csv');
    await code.command('File: Save As...');
    await code.answerPath('copy.csv');
    await code.notification('copy.csv is a copy of all of source.csv').waitFor();
    await grid.shows('name|n', 'Ann|1', 'Bob|2');
    await grid.enter(0, 1, '9');
    await code.save('copy.csv');
    assert.deepEqual([code.read('source.csv'), code.read('copy.csv')], [BEFORE, EDITED]);
  });

  it('says above a view that its file has gone', async () => {
    await groupByName('gone.csv');
    rmSync(code.path('gone.csv'));
    await grid.frame.getByRole('alert').getByText('gone.csv has been deleted or moved.').waitFor();
  });

  it('reverts, and saves by itself under auto save', async () => {
    await edit('auto.csv');
    await code.command('File: Revert File');
    await grid.shows('name|n', 'Ann|1', 'Bob|2');
    await code.waitForDirty('auto.csv', false);
    code.configure({ 'files.autoSave': 'afterDelay', 'files.autoSaveDelay': 1 });
    try {
      await grid.cell(0, 1).click();
      await grid.type('3\n4\n5\n6\n');
      await eventually(() => assert.equal(code.read('auto.csv'), 'name,n\nAnn,3\nBob,4\n,5\n,6\n'));
      await code.waitForDirty('auto.csv', false);
    } finally {
      code.configure({ 'files.autoSave': 'off' });
    }
  });

  it('saves the text of an open cell by itself when the user goes to another tab', async () => {
    code.configure({ 'files.autoSave': 'onFocusChange' });
    try {
      code.write('other.txt', '');
      await code.open('other.txt');
      await grid.open('left.csv', BEFORE);
      await grid.cell(0, 1).click();
      await grid.type('9');
      await code.waitForDirty('left.csv');
      await code.tab('other.txt').click();
      await eventually(() => assert.equal(code.read('left.csv'), EDITED));
    } finally {
      code.configure({ 'files.autoSave': 'off' });
    }
  });

  it('brings unsaved edits back after the window is reloaded', async () => {
    await edit('hot.csv');
    await code.backups.waitForActive();
    await code.reload();
    await grid.shows('name|n', 'Ann|9', 'Bob|2');
    assert.equal(code.read('hot.csv'), BEFORE);
    await grid.rowNumber(0).and(grid.frame.locator('.edited')).click();
    await code.save('hot.csv');
    assert.equal(code.read('hot.csv'), EDITED);
  });

  it('never lays a backup over a file that has changed since', async () => {
    await edit('stale.csv');
    await code.backups.waitForActive();
    await code.reload(() => code.write('stale.csv', THEIRS));
    await code.notification('were not restored').waitFor();
    await grid.shows('name|n', 'Somebody else|3');
    await code.waitForDirty('stale.csv', false);
    assert.equal(code.read('stale.csv'), THEIRS);
    await code.screenshot('edits given back');
    await code.button('Show the Rows');
    await code.tab('stale (unsaved rows).csv').and(code.page.locator('.active')).waitFor();
    await grid.shows('name|n', 'Ann|9');
  });

  it('follows another program while there are no edits', async () => {
    await grid.open('watched.csv', BEFORE);
    await grid.filter('n>1');
    await grid.shows('name|n', 'Bob|2');
    code.write('watched.csv', THEIRS);
    await grid.shows('name|n', 'Somebody else|3');
    await code.waitForDirty('watched.csv', false);
  });

  for (const [choice, mine, copy] of [
    ['Overwrite', EDITED, undefined],
    ['Discard My Edits', THEIRS, undefined],
    ['Save As…', THEIRS, EDITED],
  ] as const) {
    it(`settles a conflict with "${choice}"`, async () => {
      const name = `conflict-${choice[0]}.csv`;
      await edit(name);
      code.replace(name, THEIRS);
      await grid.says('Another program has changed');
      await grid.press('Ctrl+s');
      await code.page.locator('.monaco-dialog-box').getByText('“Somebody else,3”').waitFor();
      await code.screenshot('conflict');
      assert.equal(code.read(name), THEIRS);
      await code.button(choice);
      if (copy) await code.answerPath('mine.csv');
      await code.waitForDirty(name, false);
      assert.equal(code.read(name), mine);
      if (copy) assert.equal(code.read('mine.csv'), copy);
    });
  }

  it('keeps the edits when a save fails', async () => {
    await edit('locked.csv');
    chmodSync(code.path('locked.csv'), 0o444);
    await grid.press('Ctrl+s');
    await code.notification(/locked\.csv.*read-only/).waitFor();
    await code.waitForDirty('locked.csv');
    rmSync(code.path('locked.csv'));
    await code.command('File: Save As...');
    await code.answerPath('rescued.csv');
    await eventually(() => assert.equal(code.read('rescued.csv'), EDITED));
  });

  it('carries on with its edits, its undo steps and its view when the server dies', async () => {
    await edit('crash.csv');
    await grid.enter(1, 0, 'Bea');
    await grid.filter('n>1');
    await grid.says('2 of 2 rows');
    const page = await grid.footer.elementHandle();
    code.languageServers.kill();
    await eventually(() => assert.rejects(page!.evaluate(() => true)));
    await grid.says('2 of 2 rows');
    await grid.shows('name|n', 'Ann|9', 'Bea|2');
    await grid.enter(0, 0, 'Amy');
    await grid.press('Ctrl+z', 'Ctrl+z');
    await grid.shows('name|n', 'Ann|9', 'Bob|2');
    await code.save('crash.csv');
    assert.equal(code.read('crash.csv'), EDITED);
  });
});
