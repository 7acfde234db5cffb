import type { Locator } from 'playwright-core';
import { eventually } from './eventually';
import type { Workbench } from './workbench';

/** The Ties view and the status bar, as a person sees and works them. */
export class TiesView {
  constructor(private readonly code: Workbench) {}

  async show(): Promise<void> {
    await this.code.command('Ties: Focus on Ties View');
  }

  /** The first item with this label. */
  item(label: string): Locator {
    const { page } = this.code;
    const name = page.locator('.label-name').getByText(label, { exact: true });
    return page.getByRole('tree', { name: 'Ties' }).getByRole('treeitem').filter({ has: name }).first();
  }

  /** Waits until the text beside the label is this. */
  async says(label: string, text: string | RegExp): Promise<void> {
    await this.item(label).locator('.label-description').getByText(text, { exact: true }).waitFor();
  }

  /** Clicks a tie until its tab is there. VS Code drops a click while it reads the whole tree again. */
  async open(label: string): Promise<void> {
    await eventually(async () => {
      await this.item(label).click();
      await this.code.tab(label).first().waitFor({ timeout: 10_000 });
    });
  }

  async expand(label: string): Promise<void> {
    await this.item(label).locator('.collapsible.collapsed').click();
  }

  async menu(label: string, command: string): Promise<void> {
    await this.item(label).click({ button: 'right' });
    await this.code.menu(command);
  }

  /** Answers the input box that has this title or prompt. */
  async answer(question: string, text: string): Promise<void> {
    await this.code.page.locator('.quick-input-widget').getByText(question).first().waitFor();
    await this.code.answer(text);
  }

  status(text: string | RegExp): Locator {
    return this.code.page.locator('.statusbar-item').filter({ hasText: text });
  }
}
