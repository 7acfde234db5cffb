import assert from 'node:assert/strict';
import { eventually } from '../support/eventually';
import { GridView } from '../support/grid';
import { record, records } from '../support/mail';
import { MailView } from '../support/mail-view';
import { pasteOnMac, pressAt } from '../support/raw-keys';
import { useVsCode } from '../support/vscode';

const PEOPLE = 'name,age\nAnn,31\nGrace,42\nHenry,53\n';
const ABCD = records('a', 'b', 'c', 'd');

describe('on a Mac in another time zone than its server', () => {
  const code = useVsCode({ mac: true, timeZone: 'Asia/Tokyo' });
  const [grid, mail] = [new GridView(code), new MailView(code)];

  describe('the grid', () => {
    async function saves(name: string, content: string): Promise<void> {
      await code.waitForDirty(name);
      await grid.press('Meta+s');
      await eventually(() => assert.equal(code.read(name), content));
    }

    it('keeps the selection at Ctrl+click, which opens the menu, and adds to it at Cmd+click', async () => {
      await grid.open('click.csv', PEOPLE);
      await grid.rowNumber(0).click();
      await grid.rowNumber(2).click({ modifiers: ['Meta'] });
      await grid.rowNumber(2).click({ modifiers: ['Control'] });
      await grid.press('Meta+Shift+k');
      await saves('click.csv', 'name,age\nGrace,42\n');
    });

    it('selects, cuts, pastes and undoes in an open cell with Cmd, and types with Option', async () => {
      await grid.open('text.csv', PEOPLE);
      await grid.enter(0, 1, '32');
      await grid.cell(1, 0).dblclick();
      await grid.press('Meta+a', 'Meta+c');
      await eventually(async () => assert.equal(await code.clipboard(), 'Grace'));
      await grid.press('Meta+x');
      await eventually(async () => assert.equal(await grid.editor.inputValue(), ''));
      await grid.press('Meta+z', 'End');
      await pasteOnMac(code.page);
      await eventually(async () => assert.equal(await grid.editor.inputValue(), 'GraceGrace'));
      await pressAt(code.page, 'F', 'Ï', ['Alt', 'Shift'], 'Ï');
      await grid.press('Control+f', 'Enter');
      await saves('text.csv', PEOPLE.replace('31', '32').replace('Grace', 'GraceGraceÏ'));
      assert.equal(await grid.frame.getByRole('search').isVisible(), false);
    });
  });

  describe('a mailbox', () => {
    const clipboardIs = (text: string) =>
      eventually(async () => assert.equal((await code.clipboard()).trim(), text));

    it('keeps the selection at Ctrl+click, and adds to it at Cmd+click', async () => {
      await mail.open('click.mbox', ABCD);
      await mail.row('b').click({ modifiers: ['Meta'] });
      await mail.row('b').click({ modifiers: ['Control'] });
      await mail.press('Backspace');
      await mail.savesRemoving('click.mbox', records('a', 'c'), 'Meta+s');
    });

    it('selects and copies the text of plain and HTML mail, and edits the search, with Cmd', async () => {
      const rich = record('rich', { 'Content-Type': 'text/html' }, '<p>In <b>bold</b></p>\n');
      await mail.open('text.mbox', rich + record('a'));
      await mail.press('Enter', 'Meta+a', 'Meta+c');
      await clipboardIs('Text of a.');
      await mail.read('rich');
      await mail.html.getByText('bold').click();
      await mail.press('Meta+a', 'Meta+c');
      await clipboardIs('In bold');
      await mail.press('Escape', 'Meta+f');
      await pasteOnMac(code.page);
      await mail.lists(['rich']);
      await mail.press('Meta+a', 'Meta+x');
      await mail.lists(['a', 'rich']);
      await mail.press('Meta+z');
      await mail.lists(['rich']);
      await mail.read('rich');
      await mail.press('Backspace');
      await mail.savesRemoving('text.mbox', record('a'), 'Meta+s');
    });

    it('finds a message under the day that the list shows, and marks words that have accents', async () => {
      const early = record('early', { Date: 'Tue, 5 Mar 2024 10:00:00 +0000' });
      await mail.open(
        'zone.mbox',
        early + record('late', { Date: 'Tue, 5 Mar 2024 20:00:00 +0000' }, 'Le café\nnoir\n'),
      );
      await mail.row('late').getByText('Mar 6, 2024').waitFor();
      await mail.search('after:2024/03/06 before:2024/03/07 "cafe noir"');
      await mail.lists(['late']);
      await mail.message.locator('mark').getByText('café noir').waitFor();
      await mail.press('Meta+a', 'Delete');
      await mail.savesRemoving('zone.mbox', early, 'Meta+s');
    });
  });
});
