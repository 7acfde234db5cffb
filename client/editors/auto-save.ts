import * as vscode from 'vscode';
import { plain, showFailure } from '../plain-text';

/** VS Code does not tell an editor why it saves. A setting for one language may be the one in force. */
export function maySaveByItself(uri: vscode.Uri): boolean {
  const files = vscode.workspace.getConfiguration('files', uri);
  return files.get('autoSave') !== 'off' || Boolean(files.inspect('autoSave')?.languageIds?.length);
}

/**
 * Calls off a save that needs an answer and that nobody may have asked for. A dialog would take the next key
 * for its answer; a notification takes none.
 */
export function postponeSave(title: string, reason: string, save: () => Promise<void>): never {
  vscode.window
    .showWarningMessage(plain(`${title} was not saved, because ${reason}.`), 'Save…')
    .then((chosen) => chosen && save())
    .then(undefined, showFailure);
  throw new vscode.CancellationError();
}
