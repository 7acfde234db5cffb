import { setTimeout } from 'node:timers/promises';
import * as vscode from 'vscode';
import { tabsUpdated } from './editors/tabs';

/** VS Code hands the focus back to a page 50 ms after a menu or a prompt closes. */
const REFOCUS_MS = 80;

/** Shows a prompt over an editor's page, late enough that the page does not take the focus and so dismiss it. */
export async function promptOverWebview<T>(prompt: () => PromiseLike<T>): Promise<T> {
  await setTimeout(REFOCUS_MS);
  // A busy window may not have come to that yet.
  await tabsUpdated();
  return prompt();
}

export async function focusActiveEditor(): Promise<void> {
  await vscode.commands.executeCommand('workbench.action.focusActiveEditorGroup');
}

export function showDialog(
  question: string,
  detail: string | undefined,
  ...buttons: string[]
): Promise<string | undefined> {
  return promptOverWebview(() =>
    vscode.window.showWarningMessage(question, { modal: true, detail }, ...buttons),
  );
}

/** Asks in a modal dialog over an editor's page. VS Code gives the focus back to the page's frame, where no key reaches the page. */
export async function dialogOverWebview(
  question: string,
  detail: string | undefined,
  ...buttons: string[]
): Promise<string | undefined> {
  const answer = await showDialog(question, detail, ...buttons);
  await focusActiveEditor();
  return answer;
}
