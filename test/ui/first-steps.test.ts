import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../scripts/project';
import { eventually } from '../support/eventually';
import { GridView } from '../support/grid';
import { MailView } from '../support/mail-view';
import { useVsCode } from '../support/vscode';

describe('first steps with the examples', () => {
  const code = useVsCode({
    prepare: (workspace) => cpSync(join(ROOT, 'examples'), workspace, { recursive: true }),
  });
  const click = (name: string) => code.page.getByRole('treeitem', { name, exact: true }).click();

  it('edits and saves a cell, and reads a message', async () => {
    const before = code.read('orders.csv');
    const grid = new GridView(code);
    await click('orders.csv');
    await grid.enter(0, 2, 'Gdańsk');
    await code.save('orders.csv');
    assert.equal(code.read('orders.csv'), before.replace('Kraków', 'Gdańsk'));
    await code.closeEditors();
    await click('mail');
    await click('inbox.mbox');
    const mail = new MailView(code);
    await mail.read('Invoice 2026-0988');
    await mail.message.getByText('The invoice for €18.90 is attached.').waitFor();
  });

  it('has a walkthrough, whose pictures load and whose first step leads to the grid', async () => {
    await code.command('Welcome: Open Walkthrough...');
    await code.pick('Get Started with Ties');
    const picture = code.page.getByAltText('A CSV file in the grid');
    await eventually(async () =>
      assert.ok(await picture.evaluate((image: HTMLImageElement) => image.naturalWidth)),
    );
    await code.page.getByRole('button', { name: 'Find a CSV File' }).click();
    await code.pick('prices-excel.csv');
    await new GridView(code).button('Semicolon').waitFor();
  });
});
