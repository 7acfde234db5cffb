import assert from 'node:assert/strict';
import { appendFileSync } from 'node:fs';
import { eventually } from '../support/eventually';
import { attachment, multipart, record, records } from '../support/mail';
import { MailView } from '../support/mail-view';
import { pressAt } from '../support/raw-keys';
import { useVsCode } from '../support/vscode';

const ABCD = records('a', 'b', 'c', 'd');
const DELETED = ':has(.deleted)';
const SELECTED = '[aria-selected=true]';

describe('habits in a mailbox', () => {
  const code = useVsCode({ files: { 'archive.mbox': '' } });
  const mail = new MailView(code);

  it('goes on to the next message at each Delete, then back up, and never undeletes', async () => {
    await mail.open('next.mbox', ABCD);
    await mail.read('b');
    await mail.press('Delete', 'Delete');
    await mail.reads('c');
    await mail.read('a');
    await mail.press('Delete');
    await mail.reads('c');
    await mail.lists(['b', 'a'], DELETED);
    await mail.savesRemoving('next.mbox', records('c', 'd'));
  });

  it('changes nothing while the search has a mistake', async () => {
    await mail.open('slip.mbox', ABCD);
    await mail.search('(subject:b');
    await mail.says('is never closed');
    await mail.press('ArrowDown', 'Ctrl+a', 'Delete');
    await code.notification('The search is not in force').waitFor();
    await code.screenshot('mail search mistake');
    await mail.search('subject:b');
    await mail.lists(['b']);
    await mail.press('Ctrl+a', 'Delete');
    await mail.savesRemoving('slip.mbox', records('a', 'c', 'd'));
  });

  it('leaves the mail alone in the search box, on a Russian layout and with AltGr too', async () => {
    await mail.open('box.mbox', ABCD);
    await mail.press('Delete');
    await mail.lists(['d'], DELETED);
    await mail.press('/', 'u', 's', 'm', 'Backspace', 'Home', 'Delete');
    await pressAt(code.page, 'Z', 'ż', ['Control', 'Alt'], 'ż');
    await eventually(async () => assert.equal(await mail.searchBox.inputValue(), 'żs'));
    await pressAt(code.page, 'Z', 'я', ['Control']);
    await eventually(async () => assert.notEqual(await mail.searchBox.inputValue(), 'żs'));
    await mail.press('Ctrl+a', 'Delete');
    await mail.lists(['d', 'c', 'b', 'a']);
    await mail.savesRemoving('box.mbox', records('a', 'b', 'c'));
  });

  it('leaves the mail alone in a menu, a prompt and a dialog', async () => {
    const strayKeys = ['Delete', 'Backspace', 'Escape'];
    await mail.open('prompts.mbox', ABCD);
    await mail.row('c').click({ button: 'right' });
    await code.page.locator('.monaco-menu').waitFor();
    await mail.press(...strayKeys);
    await mail.menu('b', 'Move to Folder…');
    await code.input.waitFor();
    await mail.press('u', 's', ...strayKeys);
    await mail.read('a');
    await mail.press('Delete');
    await code.waitForDirty('prompts.mbox');
    await mail.press('Ctrl+s');
    await code.page.locator('.monaco-dialog-box').waitFor();
    await mail.press('u', 's', ...strayKeys);
    await mail.read('d');
    await mail.savesRemoving('prompts.mbox', records('b', 'c', 'd'));
  });

  it('leaves mail that arrives after Ctrl+A out of the selection', async () => {
    await mail.open('arriving.mbox', records('a', 'b'));
    await mail.press('Ctrl+a');
    await mail.lists(['b', 'a'], SELECTED);
    appendFileSync(code.path('arriving.mbox'), record('new'));
    await mail.lists(['new', 'b', 'a']);
    await mail.press('Delete');
    await mail.savesRemoving('arriving.mbox', record('new'));
  });

  it('applies an open menu to its message after another program has moved it', async () => {
    await mail.open('menu.mbox', ABCD);
    await mail.row('c').click({ button: 'right' });
    await mail.reads('c');
    code.replace('menu.mbox', records('b', 'c', 'd', 'e'));
    await mail.lists(['e', 'd', 'c', 'b']);
    await mail.lists(['c'], SELECTED);
    await code.menu('Delete Messages');
    await mail.savesRemoving('menu.mbox', records('b', 'd', 'e'));
  });

  it('chooses no other message for one that another program has removed', async () => {
    await mail.open('gone.mbox', ABCD);
    await mail.read('c');
    code.replace('gone.mbox', records('a', 'b', 'd'));
    await mail.says('No message is selected.');
    await mail.press('Delete');
    await code.notification('Select a message first.').waitFor();
    await mail.read('a');
    await mail.press('Delete');
    await mail.savesRemoving('gone.mbox', records('b', 'd'));
  });

  it('files nothing if the messages moved while the folder was asked for', async () => {
    await mail.open('asking.mbox', ABCD);
    await mail.menu('b', 'Move to Folder…');
    await code.input.waitFor();
    code.replace('asking.mbox', records('b', 'c', 'd'));
    await mail.lists(['d', 'c', 'b']);
    await code.pick('archive');
    await code.notification('have moved meanwhile').waitFor();
    await mail.read('d');
    await mail.press('Delete');
    await mail.savesRemoving('asking.mbox', records('b', 'c'));
    assert.equal(code.read('archive.mbox'), '');
  });

  it('deletes no duplicates if the messages moved while they were shown', async () => {
    await mail.open('shown.mbox', records('a', 'a', 'b'));
    await code.command('Ties: Find and Delete Duplicates');
    await code.page.getByText('Delete 1 duplicate?').waitFor();
    code.replace('shown.mbox', records('a', 'b', 'c'));
    await mail.lists(['c', 'b', 'a']);
    await code.input.press('Enter');
    await code.notification('have moved meanwhile').waitFor();
    await mail.read('c');
    await mail.press('Delete');
    await mail.savesRemoving('shown.mbox', records('a', 'b'));
  });

  it('shows duplicates before it deletes them, and spares one that is unticked', async () => {
    await mail.open('twice.mbox', records('a', 'b', 'a', 'b'));
    await code.command('Ties: Find and Delete Duplicates');
    await code.page.getByText('Delete 2 duplicates?').waitFor();
    await code.pick('b');
    await code.input.press('Enter');
    await mail.lists(['a'], DELETED);
    await mail.list.focus();
    await mail.savesRemoving('twice.mbox', records('a', 'b', 'b'));
  });

  it('shows attachments before it strips them', async () => {
    const sent = (subject: string): string =>
      record(subject, ...multipart('mixed', ['\nSee this.', attachment(`${subject}.pdf`, 'x'.repeat(3000))]));
    await mail.open('files.mbox', sent('plan') + sent('deed'));
    await mail.press('Ctrl+a');
    await mail.menu('plan', 'Strip Attachments');
    await code.page.getByText('deed.pdf (4 KB stored)').waitFor();
    await code.screenshot('mail strip preview');
    await code.pick('deed');
    await code.input.press('Enter');
    await code.save('files.mbox');
    assert.match(code.read('files.mbox'), /See this[^]*Attachment removed: plan.pdf/);
    assert.ok(code.read('files.mbox').endsWith(sent('deed')));
  });

  it('saves marks by itself under auto save, and removes mail only when asked to', async () => {
    code.configure({ 'files.autoSave': 'afterDelay', 'files.autoSaveDelay': 50 });
    await mail.open('auto.mbox', records('a', 'b', 'c'));
    await mail.press('u');
    const marked = record('c', { Status: 'RO' });
    await eventually(() => assert.equal(code.read('auto.mbox'), records('a', 'b') + marked));
    await mail.press('Delete', '/');
    await code.notification('would remove mail for good').waitFor();
    await code.page.keyboard.type('text of ');
    assert.equal(await mail.searchBox.inputValue(), 'text of ');
    assert.equal(code.read('auto.mbox'), records('a', 'b') + marked);
    await code.screenshot('mail auto save');
    await code.button('Save…');
    await code.button('Remove and Save');
    await code.waitForDirty('auto.mbox', false);
    await mail.read('b');
    await mail.press('Delete');
    // An automatic save that began later would call off this one.
    await code.notification('would remove mail for good').waitFor();
    await mail.savesRemoving('auto.mbox', record('a'));
  });

  it('leaves the focus where the user has gone while a search ran', async () => {
    await code.showView('Explorer');
    await mail.open('slow.mbox', records('a', 'b'));
    await code.languageServers.whilePaused(async () => {
      await mail.search('subject:a');
      await code.page.locator('.explorer-folders-view').getByRole('tree').focus();
    });
    await mail.lists(['a']);
    await mail.reads('a');
    assert.equal(await code.page.locator('.explorer-folders-view :focus').count(), 1);
  });
});
