import assert from 'node:assert/strict';
import fc from 'fast-check';
import { eventually } from '../support/eventually';
import type { Locator } from 'playwright-core';
import { GridView } from '../support/grid';
import {
  csvOf,
  EDIT_AFTER_UNDO,
  FIRST_KEYS,
  runTabTrial,
  SAVE_BESIDE_HIDDEN,
  type TabAction,
  tabActions,
  type TabName,
  type Tabs,
} from '../support/tab-trial';
import { trials } from '../support/trials';
import { useVsCode } from '../support/vscode';

describe('the mark of unsaved work', () => {
  const code = useVsCode();
  const grid = new GridView(code);
  let trialCount = 0;

  /** In newer releases, only a tab under the pointer has a button that can be clicked. */
  async function close(tab: Locator): Promise<void> {
    await tab.hover();
    await tab.getByRole('button', { name: /^Close/ }).click();
  }

  /** The view is the one that Group By makes, so its tab is known by the file's name in its own. */
  function tabsOn(file: string): Tabs {
    const tabOf = (tab: TabName) =>
      tab === 'file'
        ? code.tab(file)
        : code.page.locator('.tabs-container .tab').filter({ hasText: /by key/ });
    const keys = async (): Promise<string[]> =>
      (await grid.lines()).slice(1).map((line) => line.split('|')[0]);
    const show = async (tab: TabName): Promise<void> => {
      if (!(await tabOf(tab).and(code.page.locator('.active')).count()))
        await tabOf(tab).locator('.tab-label').click();
      await grid.header(tab === 'file' ? 'n' : 'count').waitFor();
      await grid.frame.locator('.cell-input').focus();
    };
    return {
      path: code.write(file, csvOf(FIRST_KEYS)),
      async open(tab) {
        const hadFile = (await tabOf('file').count()) > 0;
        await code.open(file);
        await show('file');
        if (tab === 'file') return;
        await grid.menu(grid.header('key'), 'Group By…');
        for (const choice of ['Nothing Else', 'count']) await code.pick(choice);
        await grid.header('count').waitFor();
        if (!hadFile) await close(code.tab(file));
      },
      async type(tab, old, typed, leavesOpen) {
        await show(tab);
        await grid.frame.getByRole('gridcell', { name: old, exact: true }).click();
        await grid.type(leavesOpen ? typed : `${typed}\n`);
        if (leavesOpen) await tabOf(tab).and(code.page.locator('.dirty')).waitFor();
      },
      async press(tab, action) {
        await show(tab);
        await grid.press(action === 'undo' ? 'Ctrl+z' : 'Ctrl+y');
      },
      async save(tab, overwrites) {
        await show(tab);
        await grid.press('Ctrl+s');
        if (overwrites) await code.button('Overwrite');
      },
      async revert(tab) {
        await show(tab);
        await code.command('File: Revert File');
      },
      async close(tab, answer) {
        await close(tabOf(tab));
        if (answer) await code.button(answer);
        await tabOf(tab).waitFor({ state: 'detached' });
      },
      async reload(front) {
        await show(front);
        await code.backups.waitForAll();
        await code.reload();
      },
      async keys(tab) {
        await show(tab);
        return keys();
      },
      isMarked: (tab) => tabOf(tab).evaluate((node) => node.classList.contains('dirty')),
    };
  }

  const trial = (actions: TabAction[]) => runTabTrial(tabsOn(`trial${++trialCount}.csv`), actions);

  it('shows an edit that follows the undo of a saved one', () => trial(EDIT_AFTER_UNDO));

  it('goes from a hidden tab when another saves after a reload', () => trial(SAVE_BESIDE_HIDDEN));

  const { seed, numRuns } = trials({ seed: 1, numRuns: 2 });
  for (const [at, actions] of fc.sample(tabActions(22), { seed, numRuns }).entries()) {
    it(`is true after each of some random actions in two tabs (${at + 1})`, function () {
      this.timeout(600_000);
      return trial(actions);
    });
  }

  it('shows text in the Record pane, and saves it when the tab is closed', async () => {
    await grid.open('pane.csv', csvOf(FIRST_KEYS));
    await grid.press('Ctrl+i');
    await grid.pane.getByRole('textbox', { name: 'key' }).fill('typed');
    await code.waitForDirty('pane.csv');
    await close(code.tab('pane.csv'));
    await code.button('Save');
    await eventually(() => assert.equal(code.read('pane.csv'), csvOf(['typed', 'b', 'c'])));
  });

  it('goes when the typing is called off', async () => {
    await grid.open('escaped.csv', csvOf(FIRST_KEYS));
    await grid.type('x');
    await code.waitForDirty('escaped.csv');
    await grid.press('Escape');
    await code.waitForDirty('escaped.csv', false);
    assert.equal(code.read('escaped.csv'), csvOf(FIRST_KEYS));
  });

  it('keeps the text of an open cell when the server dies', async () => {
    await grid.open('open.csv', csvOf(FIRST_KEYS));
    await grid.type('half');
    await code.waitForDirty('open.csv');
    await (await grid.inside()).evaluate('window.isFirstPage = true');
    code.languageServers.kill();
    await eventually(async () => assert.ok(!(await (await grid.inside()).evaluate('window.isFirstPage'))));
    await eventually(async () => assert.equal(await grid.editor.inputValue(), 'half'));
    await code.waitForDirty('open.csv');
  });
});
