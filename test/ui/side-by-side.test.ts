import assert from 'node:assert/strict';
import { eventually } from '../support/eventually';
import { GridView } from '../support/grid';
import { useVsCode } from '../support/vscode';

const TABLE = 'name,n\nAnn,1\n';

describe('a grid beside a text editor', () => {
  const code = useVsCode({ files: { 'notes.txt': '' } });
  const grid = new GridView(code);
  const text = () => code.page.locator('.editor-instance .monaco-editor');

  beforeEach(async () => {
    await code.open('notes.txt');
    await code.command('View: New Editor Group to the Right');
  });

  async function typesIntoText(): Promise<void> {
    await text().and(code.page.locator('.focused')).waitFor();
    await grid.type('hi');
    await text().getByText('hi').waitFor();
  }

  it('is saved although the user has gone on to the text', async () => {
    await grid.open('left.csv', TABLE);
    await code.languageServers.whilePaused(async () => {
      await grid.type('Bea');
      await grid.press('Ctrl+s');
      await text().click();
    });
    await code.waitForDirty('left.csv', false);
    assert.equal(code.read('left.csv'), TABLE.replace('Ann', 'Bea'));
    await typesIntoText();
    assert.equal(await code.tab('left.csv').count(), 1);
  });

  it('leaves the focus in the text through a reload, although a hidden tab takes back its edits', async () => {
    await grid.open('hidden.csv', TABLE);
    await grid.type('Bea\n');
    await grid.open('front.csv', 'city\nOslo\n');
    await text().click();
    await code.backups.waitForAll();
    await code.reload();
    await grid.shows('city', 'Oslo');
    await typesIntoText();
    await code.command('File: Save All');
    await eventually(() => assert.equal(code.read('hidden.csv'), TABLE.replace('Ann', 'Bea')));
  });
});
