import assert from 'node:assert/strict';
import { once } from 'node:events';
import { appendFileSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { ROOT } from '../../scripts/project';
import { eventually } from '../support/eventually';
import { GridView } from '../support/grid';
import { eml, multipart, on, PIXEL, record, records } from '../support/mail';
import { MailView } from '../support/mail-view';
import { useVsCode } from '../support/vscode';

const INBOX = readFileSync(join(ROOT, 'examples/mail/inbox.mbox'));
const HTML = { 'Content-Type': 'text/html' };
const SELECTED = '[aria-selected=true]';

describe('reading mail', () => {
  const ties = {
    box: { class: 'Mbox', file: 'inbox.mbox', access: 'rw' },
    bills: { class: 'Select', from: 'box', query: 'subject:invoice' },
  };
  const code = useVsCode({
    leavesTraces: true,
    files: { 'inbox.mbox': INBOX, 'ties.jsonc': JSON.stringify({ ties }) },
  });
  const mail = new MailView(code);

  it('shows a message decoded, with its quotes, patches, route and source, and changes nothing', async () => {
    await mail.open('inbox.mbox');
    await mail.read('[PATCH 1/2] Skip watering after rain');
    assert.equal(await mail.message.locator('.removed').textContent(), '-  return 20;\n');
    await mail.read('Re: [PATCH 1/2] Skip watering after rain');
    await mail.message.locator('blockquote').first().waitFor();
    await mail.search('soupe');
    await mail.reads('Soupe à l’oignon, as promised');
    await mail.message.getByText('Zoë Exemple').waitFor();
    await mail.button('Header').click();
    await mail.message.getByText(/^Received from .* by mx\.example\.org/).waitFor();
    await code.waitForDirty('inbox.mbox', false);
    await mail.button('Show Source').click();
    await code.page.locator('.view-line').getByText('=?utf-8?q?Soupe').waitFor();
    assert.equal(code.read('inbox.mbox'), INBOX.toString());
  });

  it('searches, marks the hits, and says what is wrong with a query', async () => {
    await mail.open('inbox.mbox');
    await mail.press('Ctrl+f');
    await code.page.keyboard.type('tulip from:seeds');
    await mail.lists(['Invoice 2026-0988']);
    await mail.message.locator('.plain mark').getByText('tulip').waitFor();
    await mail.says('1 of 27 messages');
    await mail.search('is:unred');
    await mail.frame.getByRole('alert').getByText('unread').waitFor();
    await mail.search('zebra');
    await mail.says('No message matches');
    await mail.searchBox.press('Escape');
    await mail.says(/^27 messages/);
  });

  it('sorts, threads, folds and selects by keyboard', async () => {
    const reply = { ...on('2024-03-01'), 'In-Reply-To': '<a@example.org>' };
    await mail.open(
      'threads.mbox',
      record('a', { Status: 'RO' }) + record('x', { ...on('2024-02-01'), Status: 'RO' }) + record('b', reply),
    );
    await mail.lists(['b', 'x', 'a']);
    await mail.press('End', 'Shift+ArrowUp');
    await mail.lists(['x', 'a'], SELECTED);
    await mail.press('ArrowUp', 'ArrowDown', 't');
    await mail.lists(['a', 'x']);
    await mail.reads('x');
    await mail.press('Home', 'ArrowRight');
    await mail.lists(['a', 'b', 'x']);
    await mail.lists(['b'], '[aria-level="2"]');
    await mail.press('ArrowDown', 'ArrowLeft');
    await mail.lists(['a'], '[aria-expanded=false][aria-selected=true]');
    await mail.press('n');
    await mail.reads('b');
    assert.match((await mail.row('b').getAttribute('aria-label'))!, /^unread, Ann, b, Friday, March 1, 2024/);
    await mail.press('t');
    await mail.lists(['b', 'x', 'a']);
    await mail.frame.getByRole('combobox').selectOption('Subject, A to Z');
    await mail.lists(['a', 'b', 'x']);
    await mail.lists(['b'], SELECTED);
  });

  it('scrolls to the last of many messages, and shows mail that arrives', async () => {
    await mail.open('many.mbox', records(...Array.from({ length: 100_000 }, (_, at) => `m${at}`)));
    await mail.says(/^100,000 messages$/);
    await mail.press('End');
    await mail.reads('m0');
    await mail.row('m0').click();
    appendFileSync(code.path('many.mbox'), record('new'));
    await mail.says('100,001 messages');
    await mail.lists(['m0'], SELECTED);
    await mail.press('Home');
    await mail.reads('new');
  });

  it('runs nothing of HTML mail, and loads nothing remote until asked for that message', async () => {
    const asked: string[] = [];
    let connections = 0;
    const remote = createServer(({ url }, response) => (asked.push(url!), response.end())).listen(
      0,
      '127.0.0.1',
    );
    remote.on('connection', () => connections++);
    await once(remote, 'listening');
    const at = `http://127.0.0.1:${(remote.address() as AddressInfo).port}`;
    const html = (
      name: string,
    ): string => `<link rel="stylesheet" href="${at}/${name}.css"><link rel="preconnect" href="${at}">
      <meta http-equiv="refresh" content="0;url=${at}/refresh"><base href="${at}/base/">
      <style>@font-face { font-family: f; src: url(${at}/${name}.woff) } p { font-family: f; background: url(${at}/${name}.png) }</style>
      <script>document.body.textContent = 'ran'; fetch('${at}/script')</script><iframe src="${at}/frame"></iframe>
      <p>Hello ${name}</p><img src="${at}/${name}.gif" onerror="fetch('${at}/handler')"><img id="logo" src="cid:logo">
      <form action="${at}/form"><button>Send</button></form><a href="${at}/link">A link</a>`;
    const logo = `Content-Type: image/gif\nContent-ID: <logo>\nContent-Transfer-Encoding: base64\n\n${PIXEL}`;
    const message = (name: string): string =>
      record(name, ...multipart('related', [`Content-Type: text/html\n\n${html(name)}`, logo]));
    const shown = async (name: string): Promise<void> => {
      await mail.html.getByText(`Hello ${name}`).waitFor();
      await eventually(async () => {
        const images = await mail.html
          .locator('img')
          .evaluateAll((all: HTMLImageElement[]) => all.map((one) => [one.complete, one.naturalWidth]));
        assert.deepEqual(images, [
          [true, 0],
          [true, 1],
        ]);
      });
    };
    try {
      await mail.open('html.mbox', message('one') + message('two'));
      await shown('two');
      assert.equal(await mail.html.locator('script, form, button, iframe, [onerror]').count(), 0);
      assert.equal(await mail.frame.locator('iframe.html').getAttribute('sandbox'), 'allow-same-origin');
      await mail.read('one');
      await shown('one');
      assert.equal(connections, 0);
      await mail.button('Load Remote Content').click();
      const wanted = ['/one.css', '/one.gif', '/one.png', '/one.woff'];
      await eventually(() => assert.deepEqual([...new Set(asked)].sort(), wanted));
      await mail.read('two');
      await shown('two');
      await mail.button('Load Remote Content').waitFor();
      assert.deepEqual([...new Set(asked)].sort(), wanted);
      const opened = code.page.context().waitForEvent('page');
      await mail.html.getByText('A link').click();
      const tab = await opened;
      // VS Code in a browser leads a loopback address through its own proxy, so only the port is left of it.
      await tab.waitForURL(new RegExp(new URL(at).port), { waitUntil: 'commit' });
      await tab.close();
    } finally {
      remote.close().closeAllConnections();
    }
  });

  it('keeps HTML legible in a dark theme, and switches to its text', async () => {
    await mail.open(
      'colours.mbox',
      record('plain', HTML, '<p>No colours') + record('styled', HTML, '<p style="color: #222">Dark grey'),
    );
    const paper = (): Promise<string> =>
      mail.html.locator('html').evaluate((root) => getComputedStyle(root).backgroundColor);
    await mail.html.getByText('Dark grey').waitFor();
    assert.equal(await paper(), 'rgb(255, 255, 255)');
    await mail.read('plain');
    await mail.html.getByText('No colours').click();
    assert.equal(await paper(), 'rgb(31, 31, 31)');
    await mail.press('Escape', 'ArrowUp');
    await mail.reads('styled');
    await mail.button('Text').click();
    await mail.message.getByText('Dark grey').waitFor();
    await mail.button('HTML').click();
    await mail.html.getByText('Dark grey').waitFor();
  });

  it('reads an attached message, and opens an attached table in the grid', async () => {
    await mail.open('inbox.mbox');
    await mail.read('Fwd: Open day');
    await mail.button(/^Open Open day/).click();
    await mail.reads('Open day');
    await mail.button('Back to the Enclosing Message').click();
    await mail.reads('Fwd: Open day');
    await mail.search('filename:.csv');
    await mail.button(/^Open .*\.csv \d+ B, text\/csv/).click();
    await eventually(async () =>
      assert.equal(
        await code.page
          .locator('.tab.active')
          .getByText(/\.csv$/)
          .count(),
        1,
      ),
    );
    await new GridView(code).cell(0, 0).waitFor();
  });

  it('opens its search as a grid', async () => {
    await mail.open('inbox.mbox');
    await mail.search('subject:invoice');
    await mail.says('3 of 27');
    await code.command('Ties: Open as Grid');
    await new GridView(code).says('3 of 27 rows');
  });

  it('shows a message file alone, and says why a file is not mail', async () => {
    await mail.open('one.eml', eml('Alone'));
    await mail.reads('Alone');
    assert.equal(await mail.list.isVisible(), false);
    await code.closeEditors();
    code.write('photo.mbox', Buffer.from([0x89, 0, 1, 2]));
    await code.open('photo.mbox');
    await mail.says(/photo\.mbox: it is a binary file/);
  });

  it('goes from the tree to a label, a month and a message', async () => {
    const node = (name: RegExp) => code.page.getByRole('treeitem', { name }).first();
    await code.command('Ties: Focus on Mailboxes View');
    await node(/^inbox/)
      .locator('.monaco-tl-twistie')
      .click();
    await node(/^inbox, 27 messages, 5 unread/).waitFor();
    await node(/^Travel, 2 messages/).click();
    await mail.lists(['Your tickets for 2 August', 'Your tickets for 23 December']);
    await node(/^Archived, 4 messages/)
      .locator('.monaco-tl-twistie')
      .click();
    await node(/^October 2025, 1 message/)
      .locator('.monaco-tl-twistie')
      .click();
    await node(/^Invoice 2025-1042/).click();
    await mail.reads('Invoice 2025-1042');
    await node(/^Invoice 2025-1042/).click({ button: 'right' });
    await code.menu(/^Mark$/, 'Mark as Unread');
    await code.waitForDirty('inbox.mbox');
    await node(/^inbox, 27 messages, 6 unread/).waitFor();
  });

  it('shows and changes a defined selection of a mailbox, and says when edits keep it at an old definition', async () => {
    await code.command('Ties: Focus on Ties View');
    await code.page
      .getByRole('treeitem', { name: /^bills/ })
      .first()
      .click();
    await mail.lists(['Invoice 2026-0988', 'Invoice 2026-0117', 'Invoice 2025-1042']);
    await mail.read('Invoice 2026-0117');
    await mail.press('s');
    await code.waitForDirty('bills');
    await mail.press('Ctrl+a', 'Delete');
    await mail.lists(['Invoice 2026-0988', 'Invoice 2026-0117', 'Invoice 2025-1042'], ':has(.deleted)');
    code.write('other.mbox', '');
    code.write(
      'ties.jsonc',
      JSON.stringify({ ties: { ...ties, box: { class: 'Mbox', file: 'other.mbox' } } }),
    );
    await mail.frame.getByText('The old one is shown until the edits are saved').waitFor();
    await code.screenshot('mail-old-definition');
  });
});
