import { dirname, isAbsolute, relative, sep } from 'node:path';
import * as vscode from 'vscode';
import type { DefinitionsFiles } from './definitions-files';
import { withValue } from './definitions-text';
import type { LiveTie } from './live-tie';

/** The way to a value below `ties`, and what it becomes; undefined removes it. */
export type DefinitionChange = [path: string[], value: unknown];

/** The workspace's definitions file, which need not exist yet. Undefined if the user would not choose one. */
export async function chooseDefinitions(
  catalog: DefinitionsFiles,
  near?: vscode.Uri,
): Promise<vscode.Uri | undefined> {
  await catalog.ready;
  const uris = catalog.files.map(({ uri }) => uri);
  if (uris.length === 1) return uris[0];
  if (uris.length > 1) {
    const items = uris.map((uri) => ({ label: vscode.workspace.asRelativePath(uri), uri }));
    return (await vscode.window.showQuickPick(items, { title: 'Add the tie to' }))?.uri;
  }
  const folder =
    ((near && vscode.workspace.getWorkspaceFolder(near)) ?? vscode.workspace.workspaceFolders?.[0])?.uri ??
    (near && vscode.Uri.joinPath(near, '..'));
  if (!folder) throw new Error('Open a folder first: ties are defined in its ties.jsonc.');
  return vscode.Uri.joinPath(folder, 'ties.jsonc');
}

/** Relative inside the workspace, so that the definitions can be shared with it. */
export function pathIn(definitions: vscode.Uri, file: vscode.Uri): string {
  const way = relative(dirname(definitions.fsPath), file.fsPath);
  const near = !isAbsolute(way) && (way.split(sep)[0] !== '..' || vscode.workspace.getWorkspaceFolder(file));
  // A leading ~ or = would stand for another folder.
  return near ? way.replaceAll(sep, '/').replace(/^(?=[~=])/, './') : file.fsPath;
}

export function changedText(before: string, changes: DefinitionChange[]): string {
  return changes.reduce((text, [path, value]) => withValue(text, ['ties', ...path], value), before);
}

/** Changes the file as an edit that can be undone in its editor, and saves it. */
export async function changeDefinitions(
  catalog: DefinitionsFiles,
  uri: vscode.Uri,
  changes: DefinitionChange[],
): Promise<void> {
  const creation = new vscode.WorkspaceEdit();
  creation.createFile(uri, { ignoreIfExists: true });
  if (!catalog.file(uri)) await vscode.workspace.applyEdit(creation);
  const document = await vscode.workspace.openTextDocument(uri);
  const before = document.getText();
  const after = changedText(before, changes);
  const edit = new vscode.WorkspaceEdit();
  // VS Code narrows a replacement of the whole text down to what differs.
  edit.replace(uri, new vscode.Range(document.positionAt(0), document.positionAt(before.length)), after);
  await vscode.workspace.applyEdit(edit);
  if (document.isDirty && !(await document.save())) throw new Error(`Cannot save ${uri.fsPath}.`);
  await catalog.load(uri);
}

export async function revealDefinition({ uri, definition: { line } }: LiveTie): Promise<void> {
  const document = await vscode.workspace.openTextDocument(uri);
  const { firstNonWhitespaceCharacterIndex: start } = document.lineAt(Math.min(line, document.lineCount - 1));
  await vscode.window.showTextDocument(document, { selection: new vscode.Range(line, start, line, start) });
}
