import * as vscode from 'vscode';
import { plain } from '../../plain-text';
import { promptOverWebview, showDialog } from '../../prompts';

/** The answer to a question. Escape ends the whole command, silently. */
export async function answered<T>(question: Thenable<T | undefined>): Promise<T> {
  const answer = await question;
  if (answer === undefined) throw new vscode.CancellationError();
  return answer;
}

export function ask(options: vscode.InputBoxOptions): Promise<string> {
  return answered(promptOverWebview(() => vscode.window.showInputBox({ ignoreFocusOut: true, ...options })));
}

/** Asks for a text that was refused. Unlike `showInputBox`, it says why before anything is typed. */
export function askAgain(prompt: string, value: string, mistake: string): Promise<string> {
  const box = vscode.window.createInputBox();
  Object.assign(box, { prompt, value, validationMessage: mistake, ignoreFocusOut: true });
  box.valueSelection = [value.length, value.length];
  box.onDidChangeValue((text) => {
    box.validationMessage = text === value ? mistake : undefined;
  });
  const answer = new Promise<string | undefined>((resolve) => {
    box.onDidAccept(() => resolve(box.value));
    box.onDidHide(() => resolve(undefined));
  });
  box.show();
  return answered(answer.finally(() => box.dispose()));
}

export async function choose<T>(
  title: string,
  placeHolder: string | undefined,
  items: (vscode.QuickPickItem & { value: T })[],
): Promise<T> {
  const shown = items.map((item) => ({ ...item, label: plain(item.label) }));
  const options = { title, placeHolder, ignoreFocusOut: true, matchOnDescription: true, matchOnDetail: true };
  return (await answered(promptOverWebview(() => vscode.window.showQuickPick(shown, options)))).value;
}

export async function confirm(question: string, detail: string, action: string): Promise<void> {
  await answered(showDialog(question, detail, action));
}

/** `stem`, or that with the lowest number that makes it new. */
export function freeName(stem: string, taken: string[]): string {
  for (let number = 1; ; number++) {
    const name = number > 1 ? `${stem}${number}` : stem;
    if (!taken.includes(name)) return name;
  }
}

export function nameMistake(name: string, taken: string[]): string | undefined {
  if (!name.trim()) return 'A tie needs a name.';
  return taken.includes(name.trim()) ? 'There is a tie of this name already.' : undefined;
}

export async function askName(title: string, stem: string, taken: string[]): Promise<string> {
  const validateInput = (name: string): string | undefined => nameMistake(name, taken);
  return (await ask({ title, prompt: "The tie's name", value: freeName(stem, taken), validateInput })).trim();
}
