// Draws the icon and takes the pictures of the README and the walkthrough, in a real VS Code on a copy of examples/.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { GridView } from '../test/support/grid';
import { MailView } from '../test/support/mail-view';
import { withWindow } from '../test/support/window';
import type { Workbench } from '../test/support/workbench';
import { build } from './build';
import { packVsix } from './package';
import { ROOT, runScript } from './project';

const MEDIA = join(ROOT, 'media');

const SCENES: Record<string, (code: Workbench) => Promise<void>> = {
  async grid(code) {
    const grid = new GridView(code);
    await grid.open('orders.csv');
    await grid.filter('price>5 -city=Kyoto');
    await grid.says(/^\d+ of 120 rows/);
    await grid.menu(grid.header('zip'), 'Layout', 'Hide Columns');
    await grid.menu(grid.header('date'), 'Sort Descending');
    await grid.button('Apply Sort to File').waitFor();
    await grid.enter(2, 5, '24.90');
    await grid.button('Summarize Column').click();
    await grid.cell(4, 5).dragTo(grid.cell(8, 5));
    await grid.says('Sum:');
    await grid.pane.locator('[aria-busy=false] .histogram').waitFor();
  },
  async mailbox(code) {
    const mail = new MailView(code);
    await mail.open('mail/inbox.mbox');
    await code.showView('Ties');
    await code.page.getByText('Csv · 120 rows').waitFor();
    await mail.read('Invoice 2026-0988');
    await mail.message.getByText(/\.pdf/).first().waitFor();
  },
  async chart(code) {
    await code.page.locator('.pane-header').filter({ hasText: 'Mailboxes' }).click();
    await code.page.getByRole('treeitem', { name: /^salesPerMonth/ }).click();
    await code.webview().locator('.u-over').waitFor();
  },
};

async function drawIcon(page: Page): Promise<void> {
  const style =
    'width: 196px; height: 196px; padding: 30px; border-radius: 52px; background: #1f5fbf; color: white';
  await page.setContent(`<style>svg { ${style} }</style>${readFileSync(join(MEDIA, 'ties.svg'), 'utf8')}`);
  await page.locator('svg').screenshot({ path: join(MEDIA, 'icon.png'), omitBackground: true });
}

runScript(async () => {
  await build();
  await packVsix();
  const prepare = (workspace: string): void => cpSync(join(ROOT, 'examples'), workspace, { recursive: true });
  await withWindow({ name: 'examples', prepare }, async (code) => {
    await code.page.setViewportSize({ width: 1360, height: 760 });
    for (const [name, stage] of Object.entries(SCENES)) {
      await stage(code);
      await code.page.mouse.move(0, 0);
      await code.page.screenshot({ path: join(MEDIA, 'screenshots', `${name}.png`) });
      await code.closeEditors();
    }
    await drawIcon(await code.page.context().newPage());
  });
});
