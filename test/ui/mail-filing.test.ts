import assert from 'node:assert/strict';
import { on, record, records } from '../support/mail';
import { MailView } from '../support/mail-view';
import { useVsCode } from '../support/vscode';

const ABC = records('a', 'b', 'c');
const MOVED = ':has(.moved)';
const DELETED = ':has(.deleted)';

describe('filing mail in the editor', () => {
  const code = useVsCode();
  const mail = new MailView(code);

  it('goes on to the next message after a move, which changes no file until it is saved', async () => {
    code.write('kept.mbox', records('old'));
    await mail.open('undone.mbox', ABC);
    await mail.menu('b', 'Move to Folder…');
    await code.pick('kept');
    await code.notification('Save to move 1 message to kept.mbox').waitFor();
    await mail.lists(['a'], '[aria-selected=true]');
    await mail.read('b');
    await mail.says('This message moves to kept when you save.');
    await code.screenshot('mail moving');
    await mail.press('Ctrl+z');
    await mail.lists([], MOVED);
    await code.waitForDirty('undone.mbox', false);
    await mail.press('Ctrl+Shift+z');
    await mail.lists(['b'], MOVED);
    await mail.press('Ctrl+s');
    await mail.lists(['c', 'a']);
    assert.equal(code.read('kept.mbox'), records('old', 'b'));
  });

  it('takes a saved move back when its undoing is saved too', async () => {
    code.write('wrong.mbox', records('old'));
    await mail.open('restored.mbox', ABC);
    await mail.menu('b', 'Move to Folder…');
    await code.pick('wrong');
    await mail.lists(['b'], MOVED);
    await mail.read('c');
    await code.save('restored.mbox');
    await mail.press('Ctrl+z');
    await mail.lists(['c', 'b', 'a']);
    await code.save('restored.mbox');
    assert.deepEqual([code.read('wrong.mbox'), code.read('restored.mbox')], [records('old'), ABC]);
  });

  it('drops a copy with "Don\'t Save", and keeps one through a reload', async () => {
    code.write('copies.mbox', '');
    for (const subject of ['a', 'b']) {
      await mail.open('originals.mbox', ABC);
      await mail.menu(subject, 'Copy to Folder…');
      await code.pick('copies');
      await code.waitForDirty('originals.mbox');
      if (subject === 'b') break;
      await code
        .tab('originals.mbox')
        .getByRole('button', { name: /^Close/ })
        .click();
      await code.button("Don't Save");
      await code.tab('originals.mbox').waitFor({ state: 'detached' });
    }
    await code.backups.waitForAll();
    await code.reload();
    await mail.read('c');
    await code.save('originals.mbox');
    assert.deepEqual([code.read('copies.mbox'), code.read('originals.mbox')], [records('b'), ABC]);
  });

  it('flags and deletes the message that is being read in a conversation', async () => {
    const reply = record('second', { ...on('2024-02-01'), 'In-Reply-To': '<first@example.org>' });
    await mail.open('thread.mbox', record('first') + reply);
    await mail.press('c');
    await mail.frame.locator('.card').nth(1).waitFor();
    await mail.press('Enter', 'k', 's', 'Delete');
    await mail.lists(['first'], DELETED);
    await mail.lists(['first'], ':has(.codicon-star-full)');
    await mail.button('Undelete').waitFor();
    await mail.press('c');
  });
});
