import assert from 'node:assert/strict';
import type { Frame, FrameLocator, Locator } from 'playwright-core';
import { eventually } from './eventually';
import type { Workbench } from './workbench';

/** A grid editor, as a person sees and works it. Rows and columns count from 0, as they are shown. */
export class GridView {
  constructor(
    private readonly code: Workbench,
    private readonly index = 0,
  ) {}

  get frame(): FrameLocator {
    return this.code.webview(this.index);
  }

  get footer(): Locator {
    return this.frame.locator('.footer');
  }

  get pane(): Locator {
    return this.frame.getByRole('tabpanel');
  }

  /** The box that a cell is typed into. */
  get editor(): Locator {
    return this.frame.locator('.cell-input:not(.idle)');
  }

  /** Opens a file, written first if its content is given, and puts the focus in the grid. */
  async open(name: string, content?: string | Uint8Array): Promise<void> {
    if (content !== undefined) this.code.write(name, content);
    await this.code.open(name);
    await this.ready();
  }

  async ready(): Promise<void> {
    await this.frame.locator('.cell-input:focus').waitFor({ state: 'attached' });
  }

  cell(row: number, column: number): Locator {
    return this.frame.locator(
      `[aria-rowindex="${row + 2}"] > [role=gridcell][aria-colindex="${column + 2}"]`,
    );
  }

  rowNumber(row: number): Locator {
    return this.frame.locator(`[aria-rowindex="${row + 2}"] > [role=rowheader]`);
  }

  header(name: string): Locator {
    return this.frame.getByRole('columnheader', { name, exact: true });
  }

  button(name: string): Locator {
    return this.frame.getByRole('button', { name, exact: true });
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) await this.code.page.keyboard.press(key.replace('Ctrl', 'ControlOrMeta'));
  }

  /** A line break is Enter, and a tab is Tab. */
  async type(text: string): Promise<void> {
    for (const [at, part] of text.split('\t').entries()) {
      if (at) await this.press('Tab');
      await this.code.page.keyboard.type(part);
    }
  }

  async enter(row: number, column: number, text: string): Promise<void> {
    await this.cell(row, column).click();
    await this.type(`${text}\n`);
  }

  async paste(text: string): Promise<void> {
    await this.code.setClipboard(text);
    await this.press('Ctrl+v');
  }

  async filter(query: string): Promise<void> {
    const box = this.frame.getByRole('textbox', { name: 'Filter' });
    await box.fill(query);
    await box.press('Enter');
  }

  /** Chooses from the context menu of a cell, a row number or a header. */
  async menu(target: Locator, ...labels: string[]): Promise<void> {
    await target.click({ button: 'right' });
    await this.code.menu(...labels);
  }

  /** The number of rows that the footer gives. */
  async size(): Promise<number> {
    return parseInt((await this.footer.innerText()).replaceAll(',', ''));
  }

  /** The page itself, to run scripts in. */
  async inside(): Promise<Frame> {
    return (await (await this.footer.elementHandle())!.ownerFrame())!;
  }

  /** The drawn header and rows, each as its cells with `|` between them. The row for typing a new one is left out. */
  lines(): Promise<string[]> {
    return this.frame.getByRole('grid').evaluate((grid) => {
      const rows = new Map<number, string[]>();
      for (const cell of grid.querySelectorAll('[aria-colindex]')) {
        const row = Number(cell.parentElement!.ariaRowIndex);
        const cells = rows.get(row) ?? [];
        cells[Number(cell.ariaColIndex) - 1] = cell.textContent!.trimEnd();
        rows.set(row, cells);
      }
      const ordered = [...rows].sort(([a], [b]) => a - b).map(([, cells]) => cells);
      return ordered.filter(([number]) => number !== '+').map((cells) => cells.slice(1).join('|'));
    });
  }

  /** Waits until the grid shows just this header and these rows. */
  shows(...lines: string[]): Promise<void> {
    return eventually(async () => assert.deepEqual(await this.lines(), lines));
  }

  /** Waits until the cursor is in view, in this cell. */
  async isAt(row: number, column: number): Promise<void> {
    await this.cell(row, column).and(this.frame.locator('#active-cell')).waitFor();
  }

  async says(text: string | RegExp): Promise<void> {
    await this.frame.locator('body').getByText(text).first().waitFor();
  }
}
