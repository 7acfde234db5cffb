import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as vscode from 'vscode';
import { showFailure } from '../../plain-text';
import { withProgress } from '../../progress';
import { promptOverWebview } from '../../prompts';
import { servePage } from './serve-page';
import type { ActionTarget } from './target';

async function pageFor({ server, picked }: ActionTarget): Promise<Buffer> {
  const directory = await mkdtemp(join(tmpdir(), 'ties-print-'));
  const file = vscode.Uri.file(join(directory, 'page.html'));
  try {
    await withProgress('Preparing to print', (options) =>
      server.request('ties/mail/export', { ...picked, format: 'print', uri: file.toString() }, options),
    );
    return await readFile(file.fsPath);
  } finally {
    await rm(directory, { recursive: true, force: true });
  }
}

/** Some remote windows forward no ports. The page can then be saved, downloaded and printed. */
async function offerFile(page: Buffer, near: vscode.Uri): Promise<void> {
  const message = 'Print the mail from your browser. If it does not show there, save the page and open that.';
  if (!(await vscode.window.showInformationMessage(message, 'Save Page…'))) return;
  const defaultUri = vscode.Uri.joinPath(near, '..', 'mail-to-print.html');
  const to = await promptOverWebview(() =>
    vscode.window.showSaveDialog({ defaultUri, filters: { 'Web Page': ['html'] } }),
  );
  if (to) await vscode.workspace.fs.writeFile(to, page);
}

/** A webview cannot print, and a browser cannot open a file on a remote machine. So the page is served to it. */
export async function print(target: ActionTarget): Promise<void> {
  const page = await pageFor(target);
  const { origin, path } = await servePage(page);
  // Some remote windows forget the path when they forward the port, so it is added afterwards.
  const root = await vscode.env.asExternalUri(vscode.Uri.parse(`${origin}/`));
  await vscode.env.openExternal(vscode.Uri.joinPath(root, path));
  offerFile(page, target.file).catch(showFailure);
}
