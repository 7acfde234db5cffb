import { setImmediate } from 'node:timers/promises';
import * as vscode from 'vscode';

/** The tabs of custom editors on a resource, or of one kind of them. */
export function tabsOf(resource: vscode.Uri, viewType?: string): vscode.Tab[] {
  const fits = ({ input }: vscode.Tab): boolean =>
    input instanceof vscode.TabInputCustom &&
    input.uri.toString() === resource.toString() &&
    input.viewType === (viewType ?? input.viewType);
  return vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs).filter(fits);
}

/** Whether it is the front tab of the active group. */
export function isActiveEditor(tab: vscode.Tab): boolean {
  return tab.isActive && tab.group.isActive;
}

/** Settles once the window has acted on the answers given so far, and its tabs show that. */
export async function tabsUpdated(): Promise<void> {
  await setImmediate();
  // The first can be answered in the same turn as what came before it.
  await vscode.commands.executeCommand('noop');
  await vscode.commands.executeCommand('noop');
}

/** `workspace.save` would also write such a tab, changed or not, and text editors make line ends uniform. */
export function isOpenAsText(resource: vscode.Uri): boolean {
  return vscode.workspace.textDocuments.some(({ uri }) => uri.toString() === resource.toString());
}
