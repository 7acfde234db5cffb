import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../scripts/project';
import { eventually } from '../support/eventually';
import { GridView } from '../support/grid';
import { MailView } from '../support/mail-view';
import { useVsCode } from '../support/vscode';
import { WINDOW_SIZE } from '../support/workbench';

const AXE = readFileSync(require.resolve('axe-core/axe.min.js'), 'utf8');
const RULES = { runOnly: ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa'], iframes: false };
/** What is left of the window at a zoom of 200%. Its editor is as narrow as one of three side by side. */
const ZOOMED = { width: 640, height: 400 };

describe('every page, in every theme and in a small window', () => {
  const code = useVsCode({
    leavesTraces: true,
    prepare: (workspace) => cpSync(join(ROOT, 'examples'), workspace, { recursive: true }),
  });
  const [grid, mail] = [new GridView(code), new MailView(code)];
  const page = async () => (await code.webview().locator('body').elementHandle()).ownerFrame();

  async function violations() {
    const frame = await page();
    await frame.evaluate(`if (!window.axe) { ${AXE} }`);
    const results = await frame.evaluate(`axe.run(${JSON.stringify(RULES)})`);
    const examples = results.violations.flatMap(({ id, nodes }) =>
      nodes.slice(0, 4).map((node) => ({ id, ...node })),
    );
    return examples.map(({ id, target, any }) => `${id}: ${target} ${any[0]?.message ?? ''}`);
  }

  const SCENES = {
    async 'the grid with a summary'() {
      await grid.open('orders.csv');
      await grid.filter('price>5');
      await grid.cell(2, 5).click();
      await grid.button('Summarize Column').click();
      await grid.pane.locator('[aria-busy=false] .histogram').waitFor();
    },
    async 'the grid with a record and the find bar'() {
      await grid.open('books.fv');
      await grid.menu(grid.cell(1, 1), 'Show in Record Pane');
      await grid.cell(1, 1).click();
      await grid.press('Ctrl+h');
      await grid.type('the');
    },
    async 'a comparison'() {
      await grid.open('changed.csv', 'id,name\n1,axle\n2,bolt\n');
      await grid.enter(0, 1, 'wheel');
      await code.command('Ties: Compare Cells with Saved');
      await code.pick('By Their Order');
      await grid.says('changed');
      await grid.header('change').waitFor();
    },
    async 'a mailbox'() {
      await mail.open('mail/inbox.mbox');
      await mail.read('Invoice 2026-0988');
    },
    async 'what takes the space'() {
      await mail.open('mail/inbox.mbox');
      await code.command('Ties: Show What Takes the Space');
      await mail.frame.locator('.figure').first().waitFor();
    },
    async 'the machine'() {
      await code.uptime.click();
      await code.webview().getByText('Memory').first().waitFor();
    },
    async 'a chart'() {
      await code.showView('Ties');
      await code.page.locator('.pane-header').filter({ hasText: 'Mailboxes' }).click();
      await code.page.getByRole('treeitem', { name: /^mailPerWeek/ }).click();
      await code.webview().locator('.u-over').waitFor();
    },
  };

  for (const [name, stage] of Object.entries(SCENES)) {
    it(`${name} passes axe, and fits`, async () => {
      await code.page.setViewportSize(WINDOW_SIZE);
      await stage();
      const found = [];
      for (const [theme, mark] of [
        ['light', 'light'],
        ['contrast', 'high-contrast'],
        ['dark', 'dark'],
      ]) {
        await code.setTheme(theme);
        await code.webview().locator(`body.vscode-${mark}`).waitFor();
        found.push(...(await violations()).map((one) => `${theme} ${one}`));
        await code.screenshot(`looks ${name} ${theme}`);
      }
      await code.page.setViewportSize(ZOOMED);
      const widths = async () =>
        (await page()).evaluate('[document.documentElement.scrollWidth, innerWidth]');
      await eventually(async () => assert.ok((await widths())[1] < ZOOMED.width));
      await code.screenshot(`looks ${name} small`);
      assert.deepEqual(found, []);
      await eventually(async () => assert.equal(...(await widths())));
    });
  }
});
