/** Has Git merge and compare tables by cell. Nothing is written before the user has seen all of it. */
import { existsSync } from 'node:fs';
import { appendFile, cp, readFile } from 'node:fs/promises';
import { basename, delimiter, dirname, join } from 'node:path';
import * as vscode from 'vscode';
import { plain } from '../plain-text';
import { dialogOverWebview } from '../prompts';
import { runGit } from './run-git';

const ATTRIBUTES = ['*.csv merge=ties diff=ties', '*.tsv merge=ties diff=ties'];
const WRITE = 'Write Them';

/** Git runs a driver in a POSIX shell, on Windows too. */
function shellWord(path: string): string {
  return `'${(process.platform === 'win32' ? path.replaceAll('\\', '/') : path).replaceAll("'", "'\\''")}'`;
}

function isOnPath(): boolean {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .some((folder) => folder !== '' && existsSync(join(folder, 'ties')));
}

async function chooseRepository(file: vscode.Uri | undefined): Promise<string | undefined> {
  const folders = vscode.workspace.workspaceFolders ?? [];
  const chosen = file || folders.length < 2 ? folders.at(0) : await vscode.window.showWorkspaceFolderPick();
  const folder = file ? dirname(file.fsPath) : chosen?.uri.fsPath;
  if (folder === undefined && folders.length > 0) return undefined;
  if (folder === undefined) throw new Error('Open the folder of a Git repository first.');
  return runGit(folder, 'rev-parse', '--show-toplevel').catch(() => {
    throw new Error(`${folder} is not in a Git repository. Run "git init" there first.`);
  });
}

export async function setUpGit(
  context: vscode.ExtensionContext,
  file: vscode.Uri | undefined,
): Promise<void> {
  if (!vscode.workspace.isTrusted) throw new Error('Setting up Git needs a trusted workspace.');
  const root = await chooseRepository(file);
  if (root === undefined) return;
  // The extension's own folder goes with its next update, so Git is given a copy that stays.
  const copy = isOnPath() ? undefined : join(context.globalStorageUri.fsPath, 'command');
  const command = copy
    ? `ELECTRON_RUN_AS_NODE=1 ${shellWord(process.execPath)} ${shellWord(join(copy, 'cli.js'))}`
    : 'ties';
  const settings = Object.entries({
    'merge.ties.driver': `${command.replaceAll('%', '%%')} merge %O %A %B --path %P --marker-size %L`,
    'diff.ties.command': `${command} diff`,
  });
  const attributes = join(root, '.gitattributes');
  const old = existsSync(attributes) ? await readFile(attributes, 'utf8') : '';
  const added = ATTRIBUTES.filter((line) => !old.split(/\r?\n/).includes(line));
  const detail = [
    ...(added.length > 0 ? ['In .gitattributes, to be committed:', ...added, ''] : []),
    "In this clone's configuration:",
    ...settings.map(([name, value]) => `${name} = ${value}`),
  ].join('\n');
  const question = plain(`Have Git merge and compare the tables in ${basename(root)} by cell?`);
  if (!(await dialogOverWebview(question, detail, WRITE))) return;

  if (copy) {
    const filter = (path: string): boolean =>
      !['webview', 'extension.js', 'server.js'].includes(basename(path));
    await cp(context.asAbsolutePath('dist'), copy, { recursive: true, filter });
  }
  for (const [name, value] of settings) await runGit(root, 'config', '--local', name, value);
  const lineBreak = old.includes('\r\n') ? '\r\n' : '\n';
  const start = old === '' || old.endsWith('\n') ? '' : lineBreak;
  if (added.length > 0) await appendFile(attributes, start + added.map((line) => line + lineBreak).join(''));
  void vscode.window.showInformationMessage('Git now merges and compares tables by cell in this clone.');
}
