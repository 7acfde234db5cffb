import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Page } from 'playwright-core';
import { filesBelow } from '../../scripts/project';
import { eventually } from './eventually';

/** VS Code makes a backup a second after the last change. */
const DELAY_MS = 2500;

/** What hot exit holds of a window's editors. A browser window does not wait for that before it goes. */
export class Backups {
  constructor(
    private readonly home: string,
    private readonly page: Page,
  ) {}

  private files(): string[] {
    const folder = join(this.home, 'data/User/Backups');
    const all = existsSync(folder) ? filesBelow(folder, '') : [];
    return all.filter((path) => basename(dirname(path)) === 'vscode-custom-editor');
  }

  /** Waits for the last edits of all the tabs. */
  async waitForAll(): Promise<void> {
    const unsaved = await this.page.locator('.tabs-container .tab.dirty').count();
    await this.page.waitForTimeout(DELAY_MS);
    await eventually(() => assert.ok(this.files().length >= unsaved));
  }

  /** Waits for the edits of the active editor. */
  async waitForActive(): Promise<void> {
    const name = await this.page.locator('.tabs-container .tab.active').getAttribute('data-resource-name');
    await eventually(() => {
      assert.ok(this.files().some((path) => readFileSync(path, 'utf8').includes(`/${name}"`)));
    });
  }
}
