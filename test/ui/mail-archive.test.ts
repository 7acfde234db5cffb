import assert from 'node:assert/strict';
import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { eventually } from '../support/eventually';
import { attachment, eml, ENRON_PST, multipart, on, record } from '../support/mail';
import { MailView } from '../support/mail-view';
import { INFO } from '../support/other-programs';
import { useVsCode } from '../support/vscode';

const MONTHS = 'January February March April May June July August September October November December'.split(
  ' ',
);
const PEOPLE = ['Ann Lee <ann@example.org>', 'Bob Ruiz <bob@example.org>', 'Chen Wu <chen@example.org>'];
const QUOTE = `Ann wrote:\n${'> The old seeds did not come up.\n'.repeat(6)}`;
const LONG_HTML = `<p>Plant <b>tulips</b> in autumn.</p><blockquote type="cite">${'Old words. '.repeat(40)}</blockquote>${'<p>Water.</p>'.repeat(120)}<p>The last line.</p><script>document.write('ran')</script><img src="https://example.org/spy.png">`;

/** Ten years of a list, a file a month. One thread runs through its last three months, and a long one through its first. */
function archive(): Record<string, Uint8Array> {
  const months = Array.from({ length: 120 }, (_, at) => {
    const year = 2010 + Math.floor(at / 12);
    const fields = (day: number) => ({
      ...on(`${year}-${String((at % 12) + 1).padStart(2, '0')}-1${day}`),
      From: PEOPLE[(at * day) % 3],
      'List-Id': '<garden.example.org>',
    });
    let text = record(`Notes ${at}`, fields(1));
    const reply = { ...fields(2), References: '<Seeds@example.org>', 'Message-ID': `<${at}@example.org>` };
    if (at === 0)
      for (let turn = 0; turn < 5000; turn++)
        text += record(`Turn ${turn}`, { ...fields(2), References: '<Turn0@example.org>' });
    if (at === 50)
      text += record(
        'Plans',
        ...multipart(
          'mixed',
          [
            '\nSee these.',
            attachment('plan.pdf', 'x'.repeat(90_000)),
            attachment('bed.jpg', 'y'.repeat(30_000)),
          ],
          fields(2),
        ),
      );
    if (at === 117) text += record('Seeds', { ...fields(2), Status: 'RO' }, 'Which seeds? Perhaps tulips.\n');
    if (at === 118) text += record('Re: Seeds', reply, `${QUOTE}\nTry beans.\n`);
    if (at === 119) text += record('Re: Seeds', { ...reply, 'Content-Type': 'text/html' }, LONG_HTML);
    return [`garden/${year}-${MONTHS[at % 12]}.txt.gz`, gzipSync(text)];
  });
  return Object.fromEntries(months);
}

describe('many folders as one mailbox', () => {
  const code = useVsCode({
    leavesTraces: true,
    files: {
      ...archive(),
      [`Mail/cur/1${INFO}S`]: eml('kept'),
      'Mail/new/2': eml('fresh', on('2024-02-01')),
      'Mail/.Sent/cur/3': eml('sent'),
      'Mail/.Sent/new/.keep': '',
      'mixed/inbox.mbox': record('current'),
      'mixed/packed.mbox.gz': gzipSync(record('packed')),
    },
  });
  const mail = new MailView(code);
  const cards = () => mail.frame.locator('.card-line');
  const openFolder = async (name: string): Promise<void> => {
    await code.showView('Explorer');
    await code.page.getByRole('treeitem', { name, exact: true }).click({ button: 'right' });
    await code.menu('Open Folder as Mailbox');
    await mail.message.getByRole('heading', { level: 1 }).waitFor();
  };

  it('reads a list archive as conversations, finds in them and prints them', async () => {
    await openFolder('garden');
    await mail.says('5,124 messages');
    await mail.says('Read-only');
    await mail.read('Re: Seeds');
    await mail.press('c');
    const states = () => cards().evaluateAll((lines) => lines.map((line) => line.ariaExpanded));
    await eventually(async () => assert.deepEqual(await states(), ['false', 'true', 'true']));
    await mail.html.getByText('Plant').waitFor();
    await mail.press('Enter', 'ArrowUp');
    await mail.message.getByText('Try beans.').last().waitFor();
    assert.equal(await mail.message.getByText('The old seeds').isVisible(), false);
    await mail.press('Home');
    await code.screenshot('mail-conversation');
    await mail.press('ArrowDown', 'q');
    await mail.message.getByText('The old seeds').waitFor();

    await mail.press('Ctrl+f');
    await mail.frame.getByRole('textbox', { name: 'Find in message' }).fill('TULIPS');
    await mail.says('1 of 2');
    assert.deepEqual(await states(), ['true', 'true', 'true']);
    await mail.press('Enter');
    await mail.says('2 of 2');
    await code.screenshot('mail-find');
    await mail.press('Escape');

    const opened = code.page.context().waitForEvent('page');
    await code.command('Ties: Print Conversation…');
    const page = await opened;
    await page.waitForURL(/\/[\da-f-]{36}$/);
    // The test's VS Code forwards no ports, so the page is taken as a file.
    await code.button('Save Page…');
    await code.answerPath('print.html');
    await eventually(() => assert.match(code.read('print.html'), /The last line/));
    await page.goto(pathToFileURL(code.path('print.html')).href);
    await page.getByText('The last line.').waitFor();
    await page.getByText('Which seeds?').waitFor();
    assert.deepEqual(
      [await page.locator('iframe, script, img[src^=http]').count(), await page.locator('article').count()],
      [0, 3],
    );
    assert.ok((await page.pdf()).toString('latin1').match(/\/Type \/Page\b/g).length >= 4);
    await page.close();

    await mail.search('subject:"Turn 4999"');
    await mail.says('5,000 messages, 5,000 unread');
    await mail.message.locator('.plain').getByText('Text of Turn 4999.').waitFor();
    assert.ok((await mail.frame.locator('.card-body').count()) < 40);
    await code.screenshot('mail-long-conversation');
    await mail.press('c');
  });

  it('shows what takes the space, saves the attachments that match, and reads as a grid', async () => {
    await openFolder('garden');
    await mail.says('5,124 messages');
    await mail.button('Show What Takes the Space').click();
    await mail.button(/^pdf 1 /).waitFor();
    await code.screenshot('mail-overview');
    await mail.button(/^2014 13 /).click();
    await mail.says('13 of 5,124 messages');
    assert.equal(await mail.searchBox.inputValue(), 'date=2014');

    fs.mkdirSync(code.path('saved'));
    await code.command('Ties: Save Matching Attachments…');
    await code.pick('pdf');
    await code.answerPath('saved');
    await eventually(() => assert.deepEqual(fs.readdirSync(code.path('saved')), ['plan.pdf']));

    await code.command('Ties: Open as Grid');
    await code.webview().getByText('Mar 12, 2014, 12:00 UTC').waitFor();
    await code.webview().getByText('159 KB').waitFor();
    await code.screenshot('mail-grid');
  });

  it('lists an archive by month in the tree, and changes a Maildir with its sub-folders', async () => {
    await code.showView('Ties');
    await code.page
      .getByRole('treeitem', { name: /^garden/ })
      .locator('.monaco-tl-twistie')
      .click();
    const months = code.page.getByRole('treeitem', { name: /^2010-/ });
    await eventually(async () =>
      assert.deepEqual((await months.allInnerTexts()).slice(0, 4), [
        '2010-January',
        '2010-February',
        '2010-March',
        '2010-April',
      ]),
    );
    await code.page
      .getByRole('treeitem', { name: /^garden/ })
      .locator('.monaco-tl-twistie')
      .click();
    await code.page.getByRole('treeitem', { name: /^Mail/ }).locator('.label-name').click();
    await mail.lists(['fresh', 'kept']);
    await code.screenshot('mail-maildir');
    await code.closeEditors();

    await openFolder('Mail');
    await mail.lists(['fresh', 'sent', 'kept']);
    await mail.read('fresh');
    await mail.press('s', 'ArrowDown', 'Delete');
    await mail.lists(['sent'], ':has(.deleted)');
    await code.waitForDirty('Mail');
    await mail.press('Ctrl+s');
    await code.button('Remove and Save');
    await code.waitForDirty('Mail', false);
    assert.deepEqual(
      [fs.readdirSync(code.path('Mail/cur')).sort(), fs.readdirSync(code.path('Mail/.Sent/cur'))],
      [[`1${INFO}S`, `2${INFO}F`], []],
    );
    await mail.press('Ctrl+z');
    await mail.lists(['fresh', 'sent', 'kept']);
  });

  it('refuses to move or label a read-only message before it asks anything', async () => {
    await openFolder('mixed');
    await mail.read('packed');
    for (const key of ['m', 'l']) {
      await mail.press(key);
      await code.notification(/packed\.mbox\.gz is read-only/).waitFor();
      assert.equal(await code.input.isVisible(), false);
      await code.command('Notifications: Clear All Notifications');
      await mail.read('packed');
    }
    await mail.read('current');
    await mail.press('l');
    await code.input.waitFor();
    await mail.press('Escape');
  });

  it('opens a .pst file read-only, with its folders in the tree', async () => {
    await mail.open('old.pst', fs.readFileSync(ENRON_PST));
    await mail.says('71 messages');
    await mail.says('Read-only');
    assert.equal(await mail.button(/^Delete/).count(), 0);
    await mail.press('m');
    await code.notification('old.pst is read-only').waitFor();
    assert.equal(await code.input.isVisible(), false);
    await code.showView('Ties');
    for (const name of [/^old/, /^lokay-m/, /^MLOKAY/])
      await code.page.getByRole('treeitem', { name }).locator('.monaco-tl-twistie').click();
    await code.page.getByRole('treeitem', { name: /^Systems, 7 messages/ }).click();
    await mail.says('7 of 71 messages');
    await code.screenshot('mail-pst');
  });
});
