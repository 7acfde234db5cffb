import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { eventually } from '../support/eventually';
import { attachment, eml, multipart, on, PIXEL, on, record, records } from '../support/mail';
import { MailView } from '../support/mail-view';
import { useVsCode } from '../support/vscode';

const ABC = records('a', 'b', 'c');
const MOVED = ':has(.moved)';
const DELETED = ':has(.deleted)';

describe('changing mail', () => {
  const code = useVsCode({ leavesTraces: true, files: { 'archive.mbox': record('old') } });
  const mail = new MailView(code);

  it('finds an old invoice in a Takeout, saves its PDF, and deletes everything over 5 MB', async () => {
    const pdf = Buffer.from('%PDF-1.4\n\xe2\xe3\n%%EOF\n', 'latin1');
    const sent = (subject: string, day: string, text: string, ...files: string[]): string =>
      record(
        subject,
        ...multipart('mixed', [`\n${text}`, ...files], { ...on(day), 'X-Gmail-Labels': 'Archived,Opened' }),
      );
    const [old, recent, note] = [
      sent(
        'Your order',
        '2016-05-02',
        'The invoice is attached.',
        attachment('4711.pdf', pdf, 'application/pdf'),
      ),
      sent('Invoice 12', '2024-05-02', 'Please pay.', attachment('12.pdf', 'other', 'application/pdf')),
      sent('Lunch', '2015-01-01', 'No invoice for this one.'),
    ];
    const large = (subject: string): string =>
      sent(subject, '2020-01-01', 'Look', attachment('film.mov', Buffer.alloc(6 << 20)));
    await mail.open('takeout.mbox', large('Holiday') + old + recent + large('Wedding') + note);

    await mail.search('invoice before:2020 has:attachment');
    await mail.lists(['Your order']);
    await mail.button('Save 4711.pdf').click();
    await code.answerPath('invoice.pdf');
    await code.notification('Saved invoice.pdf').waitFor();
    assert.deepEqual(readFileSync(code.path('invoice.pdf')), pdf);

    await mail.search('larger:5M');
    await mail.lists(['Wedding', 'Holiday']);
    await mail.press('Ctrl+a', 'Delete');
    await mail.lists(['Wedding', 'Holiday'], DELETED);
    await mail.saveRemoving('takeout.mbox', { count: '2 messages' });
    await mail.says('No message matches');
    assert.equal(code.read('takeout.mbox'), old + recent + note);
  });

  it('marks, deletes and undoes, and keeps its place through a save', async () => {
    await mail.open('marks.mbox', ABC);
    await mail.press('u', 'ArrowDown', 's', 'Delete');
    await mail.lists(['b'], DELETED);
    await mail.press('Ctrl+z');
    await mail.lists([], DELETED);
    await mail.menu('a', 'Delete Messages');
    await mail.lists(['a'], DELETED);
    await mail.read('b');
    await mail.saveRemoving('marks.mbox', { count: '1 message' });
    await mail.lists(['c', 'b']);
    await mail.lists(['b'], '[aria-selected=true]');
    await mail.reads('b');
    assert.equal(code.read('marks.mbox'), record('b', { 'X-Status': 'F' }) + record('c', { Status: 'RO' }));
    await code.page.keyboard.press('ArrowUp');
    await mail.lists(['c'], '[aria-selected=true]');
  });

  it('writes nothing when a save that removes mail is called off', async () => {
    await mail.open('kept.mbox', ABC);
    await mail.press('Delete');
    await code.waitForDirty('kept.mbox');
    await mail.press('Ctrl+s');
    await code.button('Cancel');
    await mail.lists(['c'], DELETED);
    await code.waitForDirty('kept.mbox');
    assert.equal(code.read('kept.mbox'), ABC);
  });

  it('exports a selection, moves a message and imports another', async () => {
    await mail.open('filing.mbox', ABC);
    await mail.row('a').click({ modifiers: ['ControlOrMeta'] });
    await mail.button('Export…').click();
    await code.pick('Mailbox');
    await code.answerPath('two.mbox');
    await code.notification('Exported 2 messages').waitFor();
    assert.equal(code.read('two.mbox'), records('c', 'a'));

    await mail.menu('b', 'Move to Folder…');
    await code.pick('archive');
    await mail.lists(['b'], MOVED);
    assert.deepEqual([code.read('archive.mbox'), code.read('filing.mbox')], [records('old'), ABC]);

    code.write('d.eml', eml('d'));
    await code.command('Ties: Import Messages or Merge Folders…');
    await code.answerPath('d.eml');
    await mail.read('d');
    await code.save('filing.mbox');
    assert.equal(code.read('filing.mbox'), records('a', 'c', 'd'));
    assert.equal(code.read('archive.mbox'), records('old', 'b'));
  });

  it('edits the header', async () => {
    await mail.open('head.mbox', record('a', { 'X-Spam-Flag': 'YES' }));
    await mail.button('Header').click();
    await mail.button(/^Remove: SpamAssassin/).click();
    await mail.message.getByText('Spam verdicts').waitFor({ state: 'detached' });
    await mail.button('Edit To').click();
    await code.answer('kim@example.org');
    await mail.message.getByRole('button', { name: 'kim@example.org' }).waitFor();
    await code.save('head.mbox');
    assert.equal(code.read('head.mbox'), record('a', { To: 'kim@example.org' }));
  });

  it('saves all attachments, deletes duplicates, keeps that through a reload, and strips attachments', async () => {
    const picture = Buffer.from(PIXEL, 'base64');
    const photos = record(
      'photos',
      ...multipart('mixed', [
        '\nLook',
        attachment('../a.gif', picture, 'image/gif'),
        attachment('a.gif', 'other'),
      ]),
    );
    code.write('saved/a.gif', 'mine');
    await mail.open('twice.mbox', records('a', 'a') + photos);
    await mail.message.locator(`img[src$="${PIXEL}"]`).waitFor();
    await mail.button('Save All…').click();
    await code.answerPath('saved');
    await code.notification('Saved 2 attachments').waitFor();
    assert.deepEqual(
      ['a', 'a (2)', 'a (3)'].map((name) => code.read(`saved/${name}.gif`, 'base64')),
      [btoa('mine'), PIXEL, btoa('other')],
    );
    await code.command('Ties: Find and Delete Duplicates');
    await mail.confirmList(/^Delete 1 duplicate/);
    await mail.lists(['a'], DELETED);
    await code.backups.waitForActive();
    await code.reload();
    await mail.lists(['a'], DELETED);
    await mail.menu('photos', 'Strip Attachments');
    await mail.confirmList(/^Strip these/);
    await mail.says('[Attachment removed: a.gif');
    await mail.saveRemoving('twice.mbox', { count: '1 message' });
    assert.equal(code.read('twice.mbox').includes(PIXEL), false);
    await mail.lists(['photos', 'a']);
  });

  it('adds a Thunderbird profile, makes a sub-folder, and warns before it writes there', async () => {
    const node = (name: RegExp) => code.page.getByRole('treeitem', { name }).last();
    const [gone, kept] = [
      record('gone', { 'X-Mozilla-Status': '0009' }),
      record('kept', { 'X-Mozilla-Status': '0000' }),
    ];
    code.write('../profile/Inbox', gone + kept);
    code.write('../profile/Inbox.msf', '');
    await code.command('Ties: Add Mailbox or Mail Directory…');
    await code.pick('Mail Directory');
    await code.answerPath('../profile');
    await code.command('Ties: Focus on Mailboxes View');
    await node(/^profile/).click();
    await node(/^Inbox/).click();
    await mail.lists(['kept']);
    assert.equal(await mail.frame.getByText('still holds 1 message').count(), 0);
    await mail.button('Show 1 deleted in Thunderbird').click();
    await mail.lists(['kept', 'gone']);
    await mail.read('kept');
    await mail.press('s');
    await code.waitForDirty('Inbox');
    await mail.press('Ctrl+s');
    await code.page.locator('.monaco-dialog-box').getByText('Close Thunderbird first').waitFor();
    await code.button('Write');
    await code.waitForDirty('Inbox', false);
    assert.equal(code.read('../profile/Inbox'), gone + record('kept', { 'X-Mozilla-Status': '0004' }));
    await node(/^Inbox/).click({ button: 'right' });
    await code.menu('New Mail Folder…');
    await code.answer('Old');
    await node(/^Old/).waitFor();
    assert.equal(code.read('../profile/Inbox.sbd/Old'), '');
    await node(/^profile/).waitFor();
    // VS Code drops a command while it reads the whole tree again, as it does for the new folder.
    await eventually(async () => {
      if (!(await node(/^profile/).isVisible())) return;
      await node(/^profile/).click({ button: 'right', timeout: 2000 });
      await code.menu('Remove from Mailboxes');
      await node(/^profile/).waitFor({ state: 'detached', timeout: 2000 });
    });
  });

  it('carries on with its edits, its search and its place when the server dies', async () => {
    await mail.open('crash.mbox', ABC);
    await mail.search('-subject:c');
    await mail.lists(['b', 'a']);
    await mail.press('End', 'Delete');
    await mail.lists(['a'], DELETED);
    await mail.reads('b');
    await mail.read('a');
    const page = await mail.list.elementHandle();
    code.languageServers.kill();
    await eventually(() => assert.rejects(page!.evaluate(() => true)));
    await mail.lists(['b', 'a']);
    await mail.lists(['a'], `${DELETED}[aria-selected=true]`);
    await mail.read('a');
    await mail.saveRemoving('crash.mbox', { count: '1 message' });
    assert.equal(code.read('crash.mbox'), records('b', 'c'));
  });
});
