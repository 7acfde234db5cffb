import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { docx, pdf, zip } from '../support/documents';
import { eventually } from '../support/eventually';
import { GridView } from '../support/grid';
import { attachment, multipart, on, record } from '../support/mail';
import { MailView } from '../support/mail-view';
import { useVsCode } from '../support/vscode';

const withFiles = (subject: string, files: Record<string, Buffer>, fields = {}): string => {
  const parts = Object.entries(files).map(([name, content]) => attachment(name, content));
  return record(subject, ...multipart('mixed', ['\nThe papers are attached.', ...parts], fields));
};

const LEASE = [
  'The tenant pays the rent on the first working day of each month, by transfer.',
  'A deposit of three months is held in a separate account, and is paid back',
  'with interest within six weeks after the keys have been handed over.',
];

const MAIL = [
  withFiles('Your lease', {
    'lease.pdf': pdf(LEASE),
    'papers.zip': zip({ 'receipt.docx': docx(['Received with thanks: the deposit.']) }),
    'signed.pdf': pdf([]),
  }),
  record('Lunch', { ...on('2024-02-01'), From: 'Bob <bob@example.com>' }),
  record('Re: Lunch', {
    ...on('2024-02-02'),
    From: 'Ann Lee <ANN@example.org>',
    'In-Reply-To': '<Lunch@example.org>',
  }),
].join('');

describe('finding things in a mailbox', () => {
  const code = useVsCode();
  const [mail, grid] = [new MailView(code), new GridView(code)];

  it('offers to look inside attachments, and shows the passage and what could not be read', async () => {
    await mail.open('papers.mbox', MAIL);
    await mail.search('deposit');
    const offer = mail.frame.locator('.empty').getByRole('button', { name: 'Search Inside Attachments' });
    await offer.waitFor();
    await code.screenshot('mail search offers attachments');
    await offer.click();
    await mail.lists(['Your lease']);
    await mail.read('Your lease');
    const found = mail.frame.getByRole('list', { name: 'Found in attachments' });
    await found.getByText('papers.zip/receipt.docx').waitFor();
    assert.match(
      await found.innerText(),
      /lease\.pdf[^]*A deposit of three months[^]*signed\.pdf\s+was not searched/,
    );
    await mail.frame.getByText(/^1 attached file could not be searched/).waitFor();
    await code.screenshot('mail passages');
    await mail.frame.getByRole('search').getByRole('button', { name: 'Search Inside Attachments' }).click();
    await mail.lists([]);
  });

  it('offers an index once when a search is slow, and clears it with the cache', async () => {
    const many = Array.from({ length: 600 }, (_, at) =>
      withFiles(`n${at}`, { 'a.pdf': pdf([`word${at}x`]) }),
    );
    await mail.open('large.mbox', many.join(''));
    await mail.search('content:word77x');
    await mail.button('Stop Search').waitFor();
    await code.languageServers.whilePaused(() => setTimeout(2000));
    const offer = code.notification('An index would make searches of large.mbox quick');
    await offer.waitFor();
    await code.screenshot('mail index offer');
    await offer.getByRole('button', { name: 'Build Index' }).click();
    await code.notification('The search index of large.mbox is ready: 600 messages').waitFor();
    await mail.search('content:word512x');
    await mail.lists(['n512']);
    await code.command('Ties: Clear Mail Index Cache');
    await code.notification(/Cleared .* of mail indexes/).waitFor();
  });

  it('lists people and unanswered threads', async () => {
    await mail.open('people.mbox', MAIL);
    await code.command('Ties: List People and Threads…');
    await code.pick('Senders');
    await grid.header('sender').waitFor();
    const firstCells = async () =>
      (await grid.lines()).slice(1).map((line) => line.split('|').slice(0, 3).join('|'));
    await eventually(async () =>
      assert.deepEqual(await firstCells(), [
        'ann@example.org|Ann Lee <ANN@example.org>|2',
        'bob@example.com|Bob <bob@example.com>|1',
      ]),
    );
    await code.screenshot('mail senders');
    await code.tab('people.mbox').click();
    await code.command('Ties: List People and Threads…');
    await code.pick('Unanswered Threads');
    await eventually(async () =>
      assert.deepEqual(await firstCells(), ['Yourlease@example.org|Your lease|Ann <ann@example.org>']),
    );
  });

  it('adds and removes a label', async () => {
    await mail.open('labelled.mbox', record('a', { 'X-Gmail-Labels': 'Inbox,Tax' }));
    await mail.menu('a', 'Add or Remove Label…');
    await code.pick('Tax');
    await code.waitForDirty('labelled.mbox');
    await mail.read('a');
    await mail.press('l');
    await code.input.fill('Home office');
    await code.page.getByText('Add as a new label').waitFor();
    await code.screenshot('mail label');
    await code.input.press('Enter');
    await mail.row('a').getByText('Home office').waitFor();
    await code.save('labelled.mbox');
    assert.equal(code.read('labelled.mbox'), record('a', { 'X-Gmail-Labels': 'Inbox,Home office' }));
  });
});
