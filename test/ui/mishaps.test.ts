import assert from 'node:assert/strict';
import { eventually } from '../support/eventually';
import { record } from '../support/mail';
import { MailView } from '../support/mail-view';
import { TiesView } from '../support/ties-view';
import { useVsCode } from '../support/vscode';

const TIES = {
  sales: { class: 'Csv', file: 'sales.csv' },
  perDay: { class: 'Cavity', from: 'sales', key: 'day', step: '1 day' },
};

describe('what a new user may meet', () => {
  const code = useVsCode({
    leavesTraces: true,
    files: {
      'ties.jsonc': JSON.stringify({ ties: TIES }),
      'sales.csv': 'day,n\n2024-03-01,1\n2024-03-02,2\n',
    },
  });

  it('finds in the log that the server runs again', async () => {
    await code.command('Ties: Restart Server');
    await code.command('Ties: Show Log');
    await code.page
      .locator('.output-view')
      .getByText(/server\sis\srunning/)
      .last()
      .waitFor();
    await code.command('View: Toggle Panel Visibility');
  });

  it('follows a link to an anchor, and nothing but the message moves', async () => {
    const mail = new MailView(code);
    const html = `<a href="#end">Down</a>${'<p>Line</p>'.repeat(200)}<p id="end">The end</p>\n`;
    await mail.open('long.mbox', record('long', { 'Content-Type': 'text/html' }, html));
    await mail.read('long');
    const before = await mail.searchBox.boundingBox();
    await mail.html.getByText('Down').click();
    await eventually(async () => assert.ok((await mail.html.getByText('The end').boundingBox()).y < 800));
    assert.deepEqual(await mail.searchBox.boundingBox(), before);
  });

  it("sees a chart although the browser's language is no valid tag", async () => {
    await code.page
      .context()
      .addInitScript("Object.defineProperty(Navigator.prototype, 'language', { get: () => 'en-US@posix' })");
    const view = new TiesView(code);
    await view.show();
    await view.open('perDay');
    await code.webview().getByText('2 bars').waitFor();
    await code.webview().locator('canvas').waitFor();
  });
});
