/** Copies of older versions of files, for the server to compare. */
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { constants, createWriteStream } from 'node:fs';
import { copyFile, mkdir, readdir, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import * as vscode from 'vscode';

/** A tab that shows a copy outlasts a reload, so copies stay for a while. */
const STALE_MS = 24 * 3600 * 1000;

/** A path with the file's own name, so that the copy is read as the file is. */
async function newPath(storage: vscode.Uri, file: vscode.Uri): Promise<string> {
  const root = join(storage.fsPath, 'compared-copies');
  const folder = join(root, randomUUID());
  await mkdir(folder, { recursive: true, mode: 0o700 });
  for (const name of await readdir(root)) {
    const made = await stat(join(root, name)).then(({ mtimeMs }) => mtimeMs, Date.now);
    if (made < Date.now() - STALE_MS)
      await rm(join(root, name), { recursive: true, force: true }).catch(() => undefined);
  }
  return join(folder, basename(file.fsPath));
}

export async function copyOfSaved(storage: vscode.Uri, file: vscode.Uri): Promise<vscode.Uri> {
  const path = await newPath(storage, file);
  await copyFile(file.fsPath, path, constants.COPYFILE_FICLONE);
  return vscode.Uri.file(path);
}

/** The Git that VS Code has found. */
function gitPath(): string {
  type Exports = { enabled: boolean; getAPI(version: 1): { git: { path: string } } };
  const extension = vscode.extensions.getExtension<Exports>('vscode.git');
  return extension?.isActive && extension.exports.enabled ? extension.exports.getAPI(1).git.path : 'git';
}

/** The file as a checkout of HEAD would have it. That runs the repository's filters, so it needs trust. */
export async function copyOfHead(storage: vscode.Uri, file: vscode.Uri): Promise<vscode.Uri> {
  if (!vscode.workspace.isTrusted) throw new Error('Comparing with HEAD needs a trusted workspace.');
  const path = await newPath(storage, file);
  const name = basename(file.fsPath);
  const git = spawn(gitPath(), ['cat-file', '--filters', `HEAD:./${name}`], { cwd: dirname(file.fsPath) });
  const [[status], complaint] = await Promise.all([
    once(git, 'close'),
    text(git.stderr),
    pipeline(git.stdout, createWriteStream(path)),
  ]);
  if (status !== 0) throw new Error(`Cannot get ${name} from HEAD. Git says: ${complaint.trim()}`);
  return vscode.Uri.file(path);
}
