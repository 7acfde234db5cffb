/**
 * After a restart, VS Code gives a tab its backup only when the tab is first shown. Until then its edits would be
 * missing from every view of the file, and Save All would pass it over. So each such tab is shown for a moment.
 */
import * as vscode from 'vscode';
import { showFailure } from '../plain-text';
import { tabsOf, tabsUpdated } from './tabs';

/** A tab that has not come to the front after so many answers of the window is given up on. */
const MAX_LOOKS = 200;

/** A command that may still be waiting for its editor. */
interface Started {
  ended: PromiseLike<unknown>;
}

/** A command may wait for an editor that is itself waiting, so only its effect on the tabs is awaited. */
async function runUntil(isDone: () => boolean, command: string, ...given: unknown[]): Promise<Started> {
  const ended = vscode.commands.executeCommand(command, ...given).then(undefined, showFailure);
  for (let looks = 0; looks < MAX_LOOKS && !isDone(); looks++) await tabsUpdated();
  return { ended };
}

function groupIn(column: vscode.ViewColumn): vscode.TabGroup | undefined {
  return vscode.window.tabGroups.all.find(({ viewColumn }) => viewColumn === column);
}

/** VS Code may describe the tabs anew at any time, and two of them can have one label. */
function identityOf(tab: vscode.Tab | undefined): string {
  const { uri, viewType } = (tab?.input ?? {}) as Partial<vscode.TabInputCustom>;
  return JSON.stringify([tab?.label, uri?.toString(), viewType]);
}

async function restoreIn(group: vscode.TabGroup, viewTypes: readonly string[]): Promise<Started | undefined> {
  const { activeTab: front, viewColumn } = group;
  const inputs = group.tabs
    .filter(({ isDirty, isActive }) => isDirty && !isActive)
    .map(({ input }) => input)
    .filter((input) => input instanceof vscode.TabInputCustom)
    .filter(({ viewType }) => viewTypes.includes(viewType));
  if (!front || inputs.length === 0) return undefined;
  for (const { uri, viewType } of inputs) {
    const isShown = (): boolean =>
      tabsOf(uri, viewType).some((tab) => tab.isActive && tab.group.viewColumn === viewColumn);
    await runUntil(isShown, 'vscode.openWith', uri, viewType, { viewColumn, preserveFocus: true });
  }
  await tabsUpdated();

  const isFront = (tab: vscode.Tab | undefined): boolean => identityOf(tab) === identityOf(front);
  const index = groupIn(viewColumn)?.tabs.findIndex(isFront) ?? -1;
  if (index < 0) return undefined;
  const isBack = (): boolean => isFront(groupIn(viewColumn)?.activeTab);
  const bringingBack = await runUntil(isBack, 'workbench.action.openEditorAtIndex', index);
  await tabsUpdated();
  return bringingBack;
}

async function returnToGroup(viewColumn: vscode.ViewColumn): Promise<void> {
  const { tabGroups } = vscode.window;
  for (let left = tabGroups.all.length; left > 0; left--) {
    await tabsUpdated();
    if (tabGroups.activeTabGroup.viewColumn === viewColumn) return;
    await vscode.commands.executeCommand('workbench.action.focusNextGroup');
  }
}

/**
 * Has the hidden tabs of these kinds of editor take back their unsaved edits. Once they have been `shown`, the same
 * tabs are in front again. Those take the focus when their editors are made, so it is given back only after that.
 */
export function restoreHiddenTabs(viewTypes: readonly string[]): {
  shown: Promise<unknown>;
  done: Promise<void>;
} {
  const { tabGroups } = vscode.window;
  const showAll = async (): Promise<{ viewColumn: vscode.ViewColumn; started: Started[] }> => {
    await tabsUpdated();
    const { viewColumn } = tabGroups.activeTabGroup;
    const started: (Started | undefined)[] = [];
    for (const group of tabGroups.all) started.push(await restoreIn(group, viewTypes));
    return { viewColumn, started: started.filter((one) => one !== undefined) };
  };
  const shown = showAll();
  const done = shown.then(async ({ viewColumn, started }) => {
    if (started.length === 0) return;
    await Promise.all(started.map(({ ended }) => ended));
    await returnToGroup(viewColumn);
  });
  return { shown, done };
}
