import { sep } from 'node:path';
import * as vscode from 'vscode';
import { failureOf } from '../shared/channel';

/**
 * Keeps text from a file from turning into an icon, `$(name)`, or a link, `[text](command:…)`, in
 * VS Code's labels and notifications. A space of no width breaks both.
 */
export function plain(text: string): string {
  return text.replace(/([$\]])\(/g, '$1\u200b(');
}

/** A notification shows about one line, which the start of a path would fill before the cause. */
export function withShortPaths(message: string): string {
  const [folder, other] = vscode.workspace.workspaceFolders ?? [];
  return folder && !other ? message.replaceAll(` ${folder.uri.fsPath}${sep}`, ' ') : message;
}

/** Tells the user of a failure, unless it is just that they cancelled. */
export function showFailure(error: unknown): void {
  const { message, cancelled } = failureOf(error);
  if (!cancelled) void vscode.window.showErrorMessage(plain(withShortPaths(message)));
}
