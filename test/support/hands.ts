import assert from 'node:assert/strict';
import { eventually } from './eventually';
import type { GridView } from './grid';
import type { Workbench } from './workbench';

/** The steps of a job, so that one test can be done by mouse and by keyboard. Text is typed in both. */
export interface Hands {
  open(name: string): Promise<void>;
  goTo(row: number, column: number): Promise<void>;
  /** Runs a command on a column. */
  onColumn(column: number, title: string): Promise<void>;
  /** Runs a command that has a button in the editor's title. */
  onEditor(title: string): Promise<void>;
  /** Chooses from the list that shows this text. */
  choose(title: string, label: string): Promise<void>;
  confirm(label: string): Promise<void>;
  save(): Promise<void>;
}

const SAVE = /^Save(?! [AW])/;

function quickInput(code: Workbench, title: string): Promise<void> {
  return code.page.locator('.quick-input-widget').getByText(title).first().waitFor();
}

export function mouse(code: Workbench, grid: GridView): Hands {
  return {
    async open(name) {
      await code.showView('Explorer');
      // The rows move when the Explorer catches up with the disk.
      await eventually(async () => {
        await code.page.getByRole('treeitem', { name }).first().dblclick();
        await code.tab(name).and(code.page.locator('.active')).waitFor({ timeout: 3000 });
      });
      await grid.cell(0, 0).click();
    },
    goTo: (row, column) => grid.cell(row, column).click(),
    onColumn: (column, title) =>
      grid.menu(grid.frame.locator(`[role=columnheader][aria-colindex="${column + 2}"]`), title),
    onEditor: (title) => code.page.locator('.editor-actions').getByRole('button', { name: title }).click(),
    async choose(title, label) {
      await quickInput(code, title);
      await code.pick(label);
    },
    confirm: (label) => code.button(label),
    async save() {
      const menuBar = code.page.getByRole('menuitem', { name: 'Application Menu' });
      const item = (name: string | RegExp) =>
        code.page.locator('.monaco-menu').getByRole('menuitem', { name }).first();
      // After a press of Alt, VS Code's menu bar stays as it was until it has been closed once.
      await eventually(async () => {
        await menuBar.click();
        await item('File').hover({ timeout: 2000 });
        if (await item(SAVE).isEnabled({ timeout: 2000 })) return;
        await menuBar.click();
        await code.page.locator('.tabs-container .tab.active .tab-label').click();
        assert.fail('Save is disabled.');
      });
      await code.menu(SAVE);
    },
  };
}

export function keyboard(code: Workbench, grid: GridView): Hands {
  const typeAndAccept = async (text: string, label: string): Promise<void> => {
    await code.input.and(code.page.locator(':focus')).waitFor();
    await code.page.keyboard.insertText(text);
    await code.page.locator('.quick-input-list .focused').filter({ hasText: label }).waitFor();
    await grid.press('Enter');
  };
  const command = async (title: string): Promise<void> => {
    await grid.ready();
    await grid.press('F1');
    await typeAndAccept(`Ties: ${title}`, title);
  };
  const goTo = async (row: number, column: number): Promise<void> => {
    await grid.ready();
    await grid.press('Ctrl+Home', ...Array(row).fill('ArrowDown'), ...Array(column).fill('ArrowRight'));
    await grid.isAt(row, column);
  };
  return {
    async open(name) {
      await grid.press('Ctrl+p');
      await typeAndAccept(code.path(name), name);
      await grid.cell(0, 0).waitFor();
    },
    goTo,
    async onColumn(column, title) {
      await goTo(0, column);
      await command(title);
    },
    onEditor: command,
    async choose(title, label) {
      await quickInput(code, title);
      await typeAndAccept(label, label);
    },
    async confirm(label) {
      await code.page.locator('.monaco-dialog-box :focus').filter({ hasText: label }).waitFor();
      await grid.press('Enter');
    },
    async save() {
      await grid.ready();
      await grid.press('Ctrl+s');
    },
  };
}
