/**
 * After a restart, VS Code gives a tab its backup only when the tab is first shown. Until then its edits would be
 * missing from every view of the file, and Save All would pass it over. So each such tab is shown for a moment.
 */
import * as vscode from 'vscode';
import { tabsUpdated } from './tabs';

async function execute(command: string, ...given: unknown[]): Promise<void> {
  await vscode.commands.executeCommand(command, ...given);
  await tabsUpdated();
}

function groupIn(column: vscode.ViewColumn): vscode.TabGroup | undefined {
  return vscode.window.tabGroups.all.find(({ viewColumn }) => viewColumn === column);
}

async function restoreIn(group: vscode.TabGroup, viewTypes: readonly string[]): Promise<void> {
  const { activeTab: front, viewColumn } = group;
  const inputs = group.tabs
    .filter(({ isDirty, isActive }) => isDirty && !isActive)
    .map(({ input }) => input)
    .filter((input) => input instanceof vscode.TabInputCustom)
    .filter(({ viewType }) => viewTypes.includes(viewType));
  if (!front || inputs.length === 0) return;
  for (const { uri, viewType } of inputs)
    await execute('vscode.openWith', uri, viewType, { viewColumn, preserveFocus: true });

  // VS Code may have described the tabs anew meanwhile.
  const tabs = groupIn(viewColumn)?.tabs ?? [];
  const index = tabs.includes(front)
    ? tabs.indexOf(front)
    : tabs.findIndex(({ label }) => label === front.label);
  await execute('workbench.action.openEditorAtIndex', index);
}

/** Has the hidden tabs of these kinds of editor take back their unsaved edits, and leaves the same tabs in front. */
export async function restoreHiddenTabs(viewTypes: readonly string[]): Promise<void> {
  const { tabGroups } = vscode.window;
  await tabsUpdated();
  const { viewColumn } = tabGroups.activeTabGroup;
  for (const group of tabGroups.all) await restoreIn(group, viewTypes);
  for (let left = tabGroups.all.length; left > 0; left--) {
    if (tabGroups.activeTabGroup.viewColumn === viewColumn) return;
    await execute('workbench.action.focusNextGroup');
  }
}
