import * as vscode from 'vscode';
import { plain } from '../../plain-text';
import { withProgress } from '../../progress';
import { promptOverWebview } from '../../prompts';
import { type ActionTarget, change, checkWritable, messages } from './target';

interface Choice extends vscode.QuickPickItem {
  name: string;
  removes?: boolean;
}

/** One of the choices, or the label that was typed. */
function pickLabel(choices: Choice[], known: string[]): Promise<Choice | undefined> {
  const picker = vscode.window.createQuickPick<Choice>();
  picker.title = 'Add or Remove Label';
  picker.placeholder = 'Choose a label, or type a new one';
  picker.items = choices;
  picker.onDidChangeValue((text) => {
    const name = text.trim();
    const isNew = name !== '' && !known.some((label) => label.toLowerCase() === name.toLowerCase());
    const typed = { label: plain(name), description: 'Add as a new label', name, alwaysShow: true };
    picker.items = isNew ? [...choices, typed] : choices;
  });
  return new Promise((resolve) => {
    picker.onDidAccept(() => {
      resolve(picker.selectedItems[0]);
      picker.hide();
    });
    picker.onDidHide(() => {
      resolve(undefined);
      picker.dispose();
    });
    picker.show();
  });
}

export async function editLabels(target: ActionTarget): Promise<void> {
  await checkWritable(target);
  const { count: all, labels } = await withProgress('Reading the labels', (options) =>
    target.server.request('ties/mail/labels', target.picked, options),
  );
  const removals = labels
    .filter(({ count }) => count > 0)
    .map(({ label, count }) => ({
      label: plain(label),
      description: all > 1 ? `Remove from ${messages(count)}` : 'Remove',
      name: label,
      removes: true,
    }));
  const additions = labels
    .filter(({ count }) => count < all)
    .map(({ label }) => ({ label: plain(label), description: 'Add', name: label }));
  const known = labels.map(({ label }) => label);
  const choice = await promptOverWebview(() => pickLabel([...removals, ...additions], known));
  if (choice?.removes) await change(target, 'Remove Label', { kind: 'label', remove: [choice.name] });
  else if (choice) await change(target, 'Add Label', { kind: 'label', add: [choice.name] });
}
