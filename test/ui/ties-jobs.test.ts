import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MailView } from '../support/mail-view';
import { TiesView } from '../support/ties-view';
import { useVsCode } from '../support/vscode';

describe("a new user's job with ties", () => {
  const code = useVsCode({
    files: { 'inbox.mbox': readFileSync(join(__dirname, '../../examples/mail/inbox.mbox')) },
  });
  const view = new TiesView(code);

  it('charts mail per month, and pins the unread count beside the uptime', async () => {
    const mail = new MailView(code);
    await mail.open('inbox.mbox');
    await mail.search('is:unread');
    await mail.says(/\b5 of 27\b/);
    await code.command('Ties: Save View as Tie…');
    await view.answer("The tie's name", 'unread');
    await code.button('Pin Its Row Count');
    await view.status('unread: 5').waitFor();
    await view.status(/up \d.*load/).waitFor();
    await mail.menu('What to do in December', 'Mark as Read');
    await view.status('unread: 4').waitFor();
    await code.closeEditors();
    await view.status('unread: 5').waitFor();

    await code.command('Ties: New Tie…');
    for (const choice of ['Cavity', 'inbox', 'date', '1 month', 'count']) await code.pick(choice);
    await view.answer("The tie's name", 'perMonth');
    const chart = code.webview(0);
    await chart.getByText(/\d+ bars/).waitFor();
    await chart.getByRole('application').press('End');
    await chart.getByText('2026-11-01: 2').waitFor();
    await chart.getByRole('application').press('Enter');
    await new MailView(code, 1).lists(['What to do in December', 'Annual meeting on the 26th']);
    await code.screenshot('mail per month');
  });
});
