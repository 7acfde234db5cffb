import assert from 'node:assert/strict';
import { appendFileSync } from 'node:fs';
import { GridView } from '../support/grid';
import { useVsCode } from '../support/vscode';

const PEOPLE = 'name,age\nAnn,31\nGrace,42\nHenry,53\n';
const WITH_ABE = PEOPLE.replace('Ann', 'Abe,20\nAnn');
const WITHOUT_GRACE = PEOPLE.replace('Grace,42\n', '');

describe('the grid while another program moves its rows', () => {
  const code = useVsCode();
  const grid = new GridView(code);

  async function replace(name: string, content: string): Promise<void> {
    code.replace(name, content);
    await grid.shows(...content.trim().replaceAll(',', '|').split('\n'));
  }

  async function saves(name: string, content: string): Promise<void> {
    await code.save(name);
    assert.equal(code.read(name), content);
  }

  it('keeps an open cell on its record', async () => {
    await grid.open('open.csv', PEOPLE);
    await grid.cell(1, 1).click();
    await grid.type('4');
    await replace('open.csv', WITH_ABE);
    await grid.isAt(2, 1);
    await grid.type('3\n');
    await saves('open.csv', WITH_ABE.replace('42', '43'));
  });

  it('follows a record that moved before the grid heard of it', async () => {
    await grid.open('unheard.csv', PEOPLE);
    await grid.cell(1, 0).click();
    await code.languageServers.whilePaused(async () => {
      code.replace('unheard.csv', WITH_ABE);
      await grid.type('Gracie\n');
    });
    await grid.isAt(3, 0);
    await saves('unheard.csv', WITH_ABE.replace('Grace', 'Gracie'));
  });

  it('keeps a field of the record pane on its record', async () => {
    await grid.open('pane.csv', PEOPLE);
    await grid.cell(1, 1).click();
    await grid.press('Ctrl+i');
    await grid.pane.getByRole('textbox', { name: 'age' }).fill('4');
    await replace('pane.csv', WITH_ABE);
    await grid.type('3');
    await grid.press('Ctrl+Enter');
    await saves('pane.csv', WITH_ABE.replace('42', '43'));
  });

  it('pastes into the selected records', async () => {
    await grid.open('paste.csv', PEOPLE);
    await grid.cell(1, 1).click();
    await grid.press('Shift+ArrowDown');
    await replace('paste.csv', WITH_ABE);
    await grid.paste('0');
    await saves('paste.csv', WITH_ABE.replace(/42|53/g, '0'));
  });

  it('applies an open menu to the record that it was opened on, in a sorted view too', async () => {
    await grid.open('menu.csv', PEOPLE);
    await grid.menu(grid.header('name'), 'Sort Ascending');
    await grid.button('Apply Sort to File').waitFor();
    await grid.rowNumber(1).click({ button: 'right' });
    appendFileSync(code.path('menu.csv'), 'Abe,20\n');
    await grid.shows('name|age', 'Abe|20', 'Ann|31', 'Grace|42', 'Henry|53');
    await code.menu('Delete Rows');
    await saves('menu.csv', `${WITHOUT_GRACE}Abe,20\n`);
  });

  it('refuses what was meant for a record that is gone, and shows what was typed', async () => {
    await grid.open('gone.csv', PEOPLE);
    await grid.cell(1, 1).click();
    await grid.type('43');
    await replace('gone.csv', WITHOUT_GRACE);
    await grid.press('Enter');
    await code.notification('"43" was not entered').waitFor();
    await grid.press('Delete', 'Ctrl+Shift+k');
    await code.screenshot('grid row gone');
    await grid.enter(0, 1, '32');
    await saves('gone.csv', WITHOUT_GRACE.replace('31', '32'));
  });

  it('refuses to rename a column that moved while its name was asked for', async () => {
    await grid.open('rename.csv', PEOPLE);
    await grid.menu(grid.header('age'), 'Edit Columns', 'Rename Column');
    await code.input.waitFor();
    await replace('rename.csv', 'name,id,age\nAnn,1,31\n');
    await code.answer('years');
    await code.notification('nothing was done').waitFor();
    await grid.enter(0, 2, '32');
    await saves('rename.csv', 'name,id,age\nAnn,1,32\n');
  });

  it('adds a row that is being typed, and writes over none that was appended', async () => {
    await grid.open('log.csv', PEOPLE);
    await grid.cell(3, 0).click();
    await grid.type('Mine');
    appendFileSync(code.path('log.csv'), 'Theirs,1\n');
    await grid.says('Theirs');
    await grid.type('\t2\n');
    await saves('log.csv', `${PEOPLE}Theirs,1\nMine,2\n`);
  });

  it('refuses none of its own quick edits', async () => {
    await grid.open('quick.csv', PEOPLE);
    await code.languageServers.whilePaused(async () => {
      await grid.press('Ctrl+Shift+k', 'Alt+ArrowDown', 'Ctrl+Enter');
      await grid.type('Ida\t64\nJo\t75\n');
    });
    await grid.shows('name|age', 'Henry|53', 'Grace|42', 'Ida|64', 'Jo|75');
    await saves('quick.csv', 'name,age\nHenry,53\nGrace,42\nIda,64\nJo,75\n');
  });
});
