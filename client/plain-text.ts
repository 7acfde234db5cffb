import * as vscode from 'vscode';
import { failureOf } from '../shared/channel';

/**
 * Keeps text from a file from turning into an icon, `$(name)`, or a link, `[text](command:…)`, in
 * VS Code's labels and notifications. A space of no width breaks both.
 */
export function plain(text: string): string {
  return text.replace(/([$\]])\(/g, '$1\u200b(');
}

/** Tells the user of a failure, unless it is just that they cancelled. */
export function showFailure(error: unknown): void {
  const { message, cancelled } = failureOf(error);
  if (!cancelled) void vscode.window.showErrorMessage(plain(message));
}
