import assert from 'node:assert/strict';
import type { FrameLocator, Locator } from 'playwright-core';
import { eventually } from './eventually';
import type { Workbench } from './workbench';

/** A mailbox editor, as a person sees and works it. */
export class MailView {
  constructor(
    private readonly code: Workbench,
    private readonly index = 0,
  ) {}

  get frame(): FrameLocator {
    return this.code.webview(this.index);
  }

  get list(): Locator {
    return this.frame.locator('#messages');
  }

  get message(): Locator {
    return this.frame.getByRole('article');
  }

  /** The sandboxed frame of HTML mail. */
  get html(): FrameLocator {
    return this.frame.frameLocator('iframe.html');
  }

  get searchBox(): Locator {
    return this.frame.getByRole('textbox', { name: 'Search mail' });
  }

  /** Opens a file, written first if its content is given, and waits for the first message. */
  async open(name: string, content?: string | Uint8Array): Promise<void> {
    if (content !== undefined) this.code.write(name, content);
    await this.code.open(name);
    await this.message.getByRole('heading', { level: 1 }).waitFor();
  }

  row(subject: string): Locator {
    return this.list
      .getByRole('row')
      .filter({ has: this.frame.getByText(subject, { exact: true }) })
      .first();
  }

  button(name: string | RegExp): Locator {
    return this.frame.getByRole('button', { name, exact: true });
  }

  async read(subject: string): Promise<void> {
    await this.row(subject).click();
    await this.reads(subject);
  }

  reads(subject: string): Promise<void> {
    return this.message.getByRole('heading', { name: subject, exact: true }).waitFor();
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) await this.code.page.keyboard.press(key.replace('Ctrl', 'ControlOrMeta'));
  }

  async search(query: string): Promise<void> {
    await this.searchBox.fill(query);
    await this.searchBox.press('Enter');
  }

  async menu(subject: string, label: string): Promise<void> {
    await this.row(subject).click({ button: 'right' });
    await this.code.menu(label);
  }

  /** Accepts the list of what a change would take. */
  async confirmList(title: RegExp): Promise<void> {
    await this.code.page.locator('.quick-input-title').getByText(title).waitFor();
    await this.code.page.locator('.quick-input-list .monaco-list-row').first().waitFor();
    await this.code.input.press('Enter');
  }

  /** Waits until just these subjects are drawn: among the rows that `filter` selects, if it is given. */
  lists(subjects: string[], filter = ''): Promise<void> {
    const drawn = (): Promise<string[]> =>
      this.list
        .locator(`.slick-row${filter}`)
        .evaluateAll((rows) =>
          rows
            .sort((a, b) => Number(a.ariaRowIndex) - Number(b.ariaRowIndex))
            .map((row) => row.querySelector('.subject')?.textContent ?? ''),
        );
    return eventually(async () => assert.deepEqual(await drawn(), subjects));
  }

  async says(text: string | RegExp): Promise<void> {
    await this.frame.locator('body').getByText(text).first().waitFor();
  }

  /** Saves, and agrees that mail is removed. The question must name the `count`, if one is given. */
  async saveRemoving(name: string, { key = 'Control+s', count = '' } = {}): Promise<void> {
    await this.code.waitForDirty(name);
    await this.code.page.keyboard.press(key);
    if (count)
      await this.code.page
        .locator('.monaco-dialog-box')
        .getByText(`Saving removes ${count} from ${name}.`)
        .waitFor();
    await this.code.button('Remove and Save');
    await this.code.waitForDirty(name, false);
  }

  /** Also checks what the file then holds. */
  async savesRemoving(name: string, content: string, key?: string): Promise<void> {
    await this.saveRemoving(name, { key });
    assert.equal(this.code.read(name), content);
  }
}
