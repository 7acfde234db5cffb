import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { FrameLocator, Locator, Page } from 'playwright-core';
import { type CodeServer, writeSettings } from '../../scripts/code-server';
import { filesBelow, ROOT } from '../../scripts/project';
import { Backups } from './backups';
import { eventually } from './eventually';
import { LanguageServers } from './language-servers';
import { SETTINGS } from './settings';

const THEMES = {
  dark: ['Default Dark Modern', 'vs-dark'],
  light: ['Default Light Modern', 'vs'],
  contrast: ['Default High Contrast', 'hc-black'],
};

/** A step that a webview can spoil by taking the focus is tried again after this long. */
const ATTEMPT = { timeout: 5000 };

/** An item of a menu ignores a button that is released sooner after it has appeared. */
const MENU_DELAY_MS = 100;

export const WINDOW_SIZE = { width: 1280, height: 800 };

/** Keys for what the tests need most, as the Command Palette takes long to list all its commands. A tree would take F10 for its menu. */
const KEYS = {
  'workbench.action.quickOpen': 'Control+Alt+Shift+F7',
  'workbench.action.closePanel': 'Control+Alt+Shift+F8',
  'workbench.action.revertAndCloseActiveEditor': 'Control+Alt+Shift+F9',
  'notifications.clearAll': 'Control+Alt+Shift+F6',
};

/** A VS Code window, driven as a person would. */
export class Workbench {
  page!: Page;
  private server!: CodeServer;
  private settings: Record<string, unknown> = SETTINGS;

  constructor(
    private readonly home: string,
    readonly workspace: string,
  ) {}

  async attach(page: Page, server: CodeServer): Promise<void> {
    this.page = page;
    this.server = server;
    const bindings = Object.entries(KEYS).map(([command, key]) => ({
      command,
      key: key.replace('Control', 'ctrl'),
    }));
    writeFileSync(join(this.home, 'data/User/keybindings.json'), JSON.stringify(bindings));
    page.on('dialog', (dialog) => void dialog.accept());
    await page.goto(`${server.address}/?${new URLSearchParams({ folder: this.workspace })}`);
    await page.locator('.explorer-folders-view').waitFor();
    await this.activated();
  }

  /** Goes on in the window of another on the same workspace, which it empties. */
  async takeOver({ page, server }: Workbench): Promise<void> {
    this.page = page;
    this.server = server;
    await page.setViewportSize(WINDOW_SIZE);
    await page.keyboard.press(KEYS['workbench.action.closePanel']);
    await this.showView('Explorer');
    for (const name of readdirSync(this.workspace))
      rmSync(this.path(name), { recursive: true, maxRetries: 5 });
    await this.waitForExplorer();
    await this.activated();
    await this.closeEditors();
  }

  /** Waits until VS Code has noticed which files are at the top of the workspace. */
  async waitForExplorer(): Promise<void> {
    const items = this.page.locator('.explorer-folders-view [role=treeitem][aria-level="1"]');
    const names = readdirSync(this.workspace).filter((name) => name !== '.git');
    await eventually(async () => assert.equal(await items.count(), names.length));
  }

  /** Until its extensions run, VS Code would open a table as text. */
  private async activated(): Promise<void> {
    if (this.settings['ties.uptime.enabled'] !== false) await this.uptime.waitFor();
  }

  get backups(): Backups {
    return new Backups(this.home, this.page);
  }

  get languageServers(): LanguageServers {
    return new LanguageServers(this.server.pid);
  }

  get uptime(): Locator {
    return this.page.locator('[id="ties.ties.uptime"]');
  }

  /** Points at an item of the status bar until its tooltip has the text. A new item may push it from under the pointer. */
  showTooltip(item: Locator, text: RegExp): Promise<void> {
    return eventually(async () => {
      await this.page.mouse.move(600, 5);
      await item.hover(ATTEMPT);
      await this.page.locator('.workbench-hover').filter({ hasText: text }).waitFor({ timeout: 2000 });
    });
  }

  private activity(name: string): Locator {
    return this.page.locator('.activitybar').getByRole('tab', { name: new RegExp(`^${name}`) });
  }

  /** Shows an activity of the side bar, such as `Explorer` or `Ties`. */
  async showView(name: string): Promise<void> {
    if ((await this.activity(name).getAttribute('aria-selected')) !== 'true')
      await this.activity(name).click();
    // Its tooltip would cover the view.
    await this.page.mouse.move(600, 5);
  }

  /** Leaving the page first lets VS Code end its extension host. */
  async detach(): Promise<void> {
    await this.page?.goto('about:blank');
    await this.page?.context().close();
  }

  /** `meanwhile` runs while the window is away. */
  async reload(meanwhile?: () => unknown): Promise<void> {
    const { page } = this;
    const isWindow = (url: URL): boolean => url.href === page.url();
    if (meanwhile)
      await page.route(isWindow, async (route) => (await meanwhile(), route.continue()), { times: 1 });
    // Unlike the browser's own reload, the command waits until the tabs and their state are stored.
    await Promise.all([page.waitForEvent('load'), this.command('Developer: Reload Window')]);
    await this.activated();
  }

  path(name: string): string {
    return join(this.workspace, name);
  }

  write(name: string, content: string | Uint8Array): string {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), content);
    return this.path(name);
  }

  /** Writes as most programs do: to a new file, which then takes the old one's place. */
  replace(name: string, content: string | Uint8Array): void {
    renameSync(this.write(`${name}.new`, content), this.path(name));
  }

  read(name: string, encoding: BufferEncoding = 'utf8'): string {
    return readFileSync(this.path(name), encoding);
  }

  /** Changes settings, also those of the open window. */
  configure(settings: Record<string, unknown>): void {
    this.settings = { ...this.settings, ...settings };
    for (const scope of ['User', 'Machine'] as const) writeSettings(this.home, this.settings, scope);
  }

  async setTheme(theme: keyof typeof THEMES): Promise<void> {
    const [name, className] = THEMES[theme];
    this.configure({ 'workbench.colorTheme': name });
    await this.page.locator(`.monaco-workbench.${className}`).waitFor();
  }

  /** The text box of a quick pick, an input box or a file dialog. */
  get input(): Locator {
    return this.page.locator('.quick-input-widget .quick-input-box input');
  }

  private choice(label: string): Locator {
    const name = this.page.locator('.label-name').getByText(label, { exact: true });
    return this.page.locator('.quick-input-list .monaco-list-row').filter({ has: name }).first();
  }

  private quickOpen(text: string, label: string): Promise<void> {
    return eventually(async () => {
      if (await this.input.isVisible()) await this.input.fill('', ATTEMPT);
      else await this.page.keyboard.press(KEYS['workbench.action.quickOpen']);
      await this.input.fill(text, ATTEMPT);
      await this.choice(label).click(ATTEMPT);
    });
  }

  /** Runs a command by its whole title in the Command Palette, such as `File: Revert File`. */
  command(title: string): Promise<void> {
    return this.quickOpen(`>${title}`, title);
  }

  /** Opens a file of the workspace in its default editor. */
  async open(name: string): Promise<void> {
    await this.quickOpen(this.path(name), basename(name));
    await this.tab(basename(name)).and(this.page.locator('.active')).first().waitFor();
  }

  /** Chooses from the quick pick that is showing. */
  async pick(label: string): Promise<void> {
    await this.choice(label).click();
  }

  /** Answers the input box that is showing. */
  async answer(text: string): Promise<void> {
    await this.input.fill(text);
    await this.input.press('Enter');
  }

  /** Answers a file dialog with a path in the workspace. */
  async answerPath(name: string): Promise<void> {
    await eventually(async () => assert.match(await this.input.inputValue(), /^\//));
    await this.page.locator('.quick-input-list .monaco-list-row').first().waitFor();
    await this.input.fill(this.path(name));
    await eventually(async () => {
      if (await this.input.isVisible()) await this.input.press('Enter', ATTEMPT);
      await this.input.waitFor({ state: 'hidden', timeout: 1000 });
    });
  }

  /** Presses a button of a modal dialog or a notification. */
  async button(label: string): Promise<void> {
    const places = this.page.locator('.monaco-dialog-box, .notification-toast');
    await places.getByRole('button', { name: label, exact: true }).click();
  }

  /** Chooses from the context menu that is showing. Labels before the last are those of submenus. */
  async menu(...labels: (string | RegExp)[]): Promise<void> {
    const items = labels.map((name) =>
      this.page.locator('.monaco-menu').getByRole('menuitem', { name }).first(),
    );
    const item = items.pop()!;
    for (const submenu of items) await submenu.hover();
    await item.waitFor();
    await eventually(async () => {
      if (await item.isVisible()) await item.click({ ...ATTEMPT, delay: MENU_DELAY_MS });
      await item.waitFor({ state: 'hidden', timeout: 500 });
    });
  }

  notification(text: string | RegExp): Locator {
    return this.page.locator('.notification-toast').filter({ hasText: text });
  }

  tab(name: string): Locator {
    return this.page
      .locator('.tabs-container .tab')
      .filter({ has: this.page.getByText(name, { exact: true }) });
  }

  async waitForDirty(name: string, dirty = true): Promise<void> {
    await this.tab(name)
      .and(this.page.locator(dirty ? '.dirty' : ':not(.dirty)'))
      .first()
      .waitFor();
  }

  /** Saves the active editor, once it has edits, and waits until they are on the disk. */
  async save(name: string): Promise<void> {
    await this.waitForDirty(name);
    await this.page.keyboard.press('ControlOrMeta+s');
    await this.waitForDirty(name, false);
  }

  /** The content of a visible webview; they count in the order in which they were opened. */
  webview(index = 0): FrameLocator {
    return this.page
      .locator('iframe.webview:visible')
      .nth(index)
      .contentFrame()
      .frameLocator('#active-frame');
  }

  clipboard(): Promise<string> {
    return this.page.evaluate('navigator.clipboard.readText()');
  }

  async setClipboard(text: string): Promise<void> {
    await this.page.evaluate(`navigator.clipboard.writeText(${JSON.stringify(text)})`);
  }

  /** Marks a scene that is worth a look. Its picture is taken if TIES_SCREENSHOTS is set. */
  async screenshot(name: string): Promise<void> {
    if (process.env.TIES_SCREENSHOTS) await this.savePicture(name);
  }

  /** Writes `test-results/NAME.png`. */
  async savePicture(name: string): Promise<void> {
    await this.page.screenshot({ path: join(ROOT, 'test-results', `${name.replace(/\W+/g, '-')}.png`) });
  }

  /** What the extension hosts and Ties have logged. */
  logs(): string {
    const files = filesBelow(join(this.home, 'data/logs'), '.log');
    return files
      .filter((path) => /^(remoteexthost|Ties)\.log$/.test(basename(path)))
      .map((path) => readFileSync(path, 'utf8'))
      .join('');
  }

  /** Makes VS Code take its window for unfocused, which a headless browser's never is. */
  async blur(): Promise<void> {
    await this.page.evaluate(
      "document.hasFocus = () => false; document.dispatchEvent(new Event('visibilitychange'))",
    );
  }

  /** Runs a command until `items` are gone. A page that is still loading may swallow a key. */
  private async removeAll(items: Locator, command: keyof typeof KEYS): Promise<void> {
    await eventually(async () => {
      for (let count; (count = await items.count());) {
        await this.page.keyboard.press(KEYS[command]);
        await items.nth(count - 1).waitFor({ state: 'detached', timeout: 1000 });
      }
    });
  }

  /** Closes every editor, dropping its edits. */
  async closeEditors(): Promise<void> {
    await this.page.keyboard.press('Escape');
    await this.removeAll(
      this.page.locator('.tabs-container .tab'),
      'workbench.action.revertAndCloseActiveEditor',
    );
    await this.removeAll(this.page.locator('.notification-toast'), 'notifications.clearAll');
    // In code-server each webview replaces the last one's service worker, for which Chromium waits a second.
    await this.page.evaluate(
      'navigator.serviceWorker.getRegistrations().then((all) => Promise.all(all.map((one) => one.unregister())))',
    );
  }
}
