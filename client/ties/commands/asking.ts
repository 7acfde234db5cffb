import * as vscode from 'vscode';
import { plain } from '../../plain-text';

/** The answer to a question. Escape ends the whole command, silently. */
export async function answered<T>(question: Thenable<T | undefined>): Promise<T> {
  const answer = await question;
  if (answer === undefined) throw new vscode.CancellationError();
  return answer;
}

export function ask(options: vscode.InputBoxOptions): Promise<string> {
  return answered(vscode.window.showInputBox({ ignoreFocusOut: true, ...options }));
}

export async function choose<T>(
  title: string,
  placeHolder: string | undefined,
  items: (vscode.QuickPickItem & { value: T })[],
): Promise<T> {
  const shown = items.map((item) => ({ ...item, label: plain(item.label) }));
  const options = { title, placeHolder, ignoreFocusOut: true, matchOnDescription: true };
  return (await answered(vscode.window.showQuickPick(shown, options))).value;
}

export async function confirm(question: string, detail: string, action: string): Promise<void> {
  await answered(vscode.window.showWarningMessage(question, { modal: true, detail }, action));
}

/** `stem`, or that with the lowest number that makes it new. */
export function freeName(stem: string, taken: string[]): string {
  for (let number = 1; ; number++) {
    const name = number > 1 ? `${stem}${number}` : stem;
    if (!taken.includes(name)) return name;
  }
}

export async function askName(title: string, stem: string, taken: string[]): Promise<string> {
  const validateInput = (name: string): string | undefined =>
    !name.trim()
      ? 'A tie needs a name.'
      : taken.includes(name.trim())
        ? 'There is a tie of this name already.'
        : undefined;
  return (await ask({ title, prompt: "The tie's name", value: freeName(stem, taken), validateInput })).trim();
}
