import assert from 'node:assert/strict';
import { eventually } from '../support/eventually';
import { GridView } from '../support/grid';
import { pressAt } from '../support/raw-keys';
import { useVsCode } from '../support/vscode';

const PEOPLE = 'name,age\nAnn,31\nGrace,42\nHenry,53\n';
const CHANGING_KEYS = ['Ctrl+d', 'Ctrl+Shift+k', 'Alt+ArrowUp', 'Shift+Alt+ArrowDown', 'Shift+Alt+ArrowLeft'];

describe('keys in the text boxes of the grid', () => {
  const code = useVsCode();
  const grid = new GridView(code);
  const box = (name: string) => grid.frame.getByRole('textbox', { name, exact: true });

  /** An edit that comes after the stray keys shows that they have all been dealt with. */
  async function savesOnlyOneEdit(name: string): Promise<void> {
    await grid.enter(0, 1, '32');
    await code.save(name);
    assert.equal(code.read(name), PEOPLE.replace('31', '32'));
  }

  it('leaves the table alone in the find box, the filter box, an open cell and the record pane', async () => {
    await grid.open('boxes.csv', PEOPLE);
    await grid.cell(1, 1).click();
    await grid.press('Ctrl+f', ...CHANGING_KEYS, 'Ctrl+Enter', 'Ctrl+Shift+Enter', 'Escape');
    await grid.press('F2', ...CHANGING_KEYS, 'Ctrl+Shift+Enter', 'Escape', 'Ctrl+i');
    await grid.pane.getByRole('textbox', { name: 'age' }).click();
    await grid.press(...CHANGING_KEYS, 'Ctrl+Enter');
    await grid.press('Ctrl+l', ...CHANGING_KEYS, 'Ctrl+Enter');
    await savesOnlyOneEdit('boxes.csv');
  });

  it('leaves the table alone in a menu and a prompt', async () => {
    await grid.open('menus.csv', PEOPLE);
    await grid.cell(1, 1).click({ button: 'right' });
    await code.page.locator('.monaco-menu').getByText('Ctrl+D').waitFor();
    await grid.press('Ctrl+d', 'Ctrl+Shift+k', 'Escape');
    await grid.cell(1, 1).click();
    await grid.press('Ctrl+g');
    await code.input.waitFor();
    await grid.press('Ctrl+d', 'Ctrl+Shift+k', 'Escape');
    await savesOnlyOneEdit('menus.csv');
  });

  it('undoes only the typing in an open cell, on a Russian layout too', async () => {
    await grid.open('russian.csv', PEOPLE);
    await grid.enter(0, 1, '32');
    await code.waitForDirty('russian.csv');
    await grid.press('F2');
    await grid.type('99');
    await pressAt(code.page, 'Z', 'я', ['Control']);
    await eventually(async () => assert.equal(await grid.editor.inputValue(), '42'));
    await pressAt(code.page, 'A', 'ф', ['Control']);
    await grid.type('43\n');
    await code.save('russian.csv');
    assert.equal(code.read('russian.csv'), PEOPLE.replace('31', '32').replace('42', '43'));
  });

  it('takes a character typed with AltGr as text, though VS Code has a command on that key', async () => {
    await grid.open('altgr.csv', PEOPLE);
    await pressAt(code.page, 'B', '{', ['Control', 'Alt'], '{');
    await pressAt(code.page, 'Z', 'ż', ['Control', 'Alt'], 'ż');
    await pressAt(code.page, 'I', 'í', ['Control', 'Alt'], 'í');
    await grid.press('Enter');
    await code.save('altgr.csv');
    assert.equal(code.read('altgr.csv'), PEOPLE.replace('Ann', '{żí'));
    assert.equal(await code.page.locator('.part.auxiliarybar').isVisible(), false);
  });

  it('changes nothing while the filter has a mistake', async () => {
    await grid.open('slip.csv', PEOPLE);
    await grid.filter('(name=Grace');
    await grid.frame.locator('.grid.unfiltered').waitFor();
    await grid.press('ArrowDown', 'Ctrl+a', 'Delete', 'Ctrl+Shift+k');
    await code.notification('The filter is not in force').waitFor();
    await code.screenshot('grid filter mistake');
    await box('Filter').press('Escape');
    assert.equal(await box('Filter').inputValue(), '');
    await savesOnlyOneEdit('slip.csv');
  });

  it('applies a filter that was left without Enter', async () => {
    await grid.open('left.csv', PEOPLE);
    await grid.press('Ctrl+l');
    await grid.type('Grace');
    await grid.press('ArrowDown');
    await grid.shows('name|age', 'Grace|42');
    await grid.press('Ctrl+a', 'Ctrl+Shift+k');
    await code.save('left.csv');
    assert.equal(code.read('left.csv'), PEOPLE.replace('Grace,42\n', ''));
  });

  it('go to the tab in front when VS Code hands the focus to a hidden one', async () => {
    await grid.open('behind.csv', PEOPLE);
    const behind = await grid.inside();
    await grid.open('front.csv', 'city\nOslo\n');
    await grid.shows('city', 'Oslo');
    await behind.evaluate('window.focus()');
    await grid.ready();
    await grid.type('Bergen\n');
    await grid.shows('city', 'Bergen');
    await code.waitForDirty('behind.csv', false);
  });

  it('stay where the user has gone while the filter was cleared', async () => {
    await grid.open('slow.csv', PEOPLE);
    await grid.filter('Ann');
    await grid.shows('name|age', 'Ann|31');
    await code.languageServers.whilePaused(async () => {
      await grid.frame.getByRole('button', { name: /^Clear/ }).click();
      await code.page.locator('.explorer-folders-view').getByRole('tree').focus();
    });
    await grid.shows('name|age', 'Ann|31', 'Grace|42', 'Henry|53');
    assert.equal(await code.page.locator('.explorer-folders-view :focus').count(), 1);
  });
});
