import { existsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import * as vscode from 'vscode';
import { failureOf } from '../../shared/channel';
import type { EditorRequests } from '../../shared/editor-messages';
import { plain, withShortPaths } from '../plain-text';
import { withProgress } from '../progress';
import { dialogOverWebview } from '../prompts';
import type { Server } from '../server';
import { isFile } from './address';
import { isMergeable, mergeDocument } from './merging';
import { removeBackup } from './recovery';
import type { TieDocument } from './tie-document';

/** Writes the document, or with `copy` a copy of it. */
export async function write(
  server: Server,
  document: TieDocument,
  { copy, overwrite }: { copy?: vscode.Uri; overwrite?: boolean },
  token?: vscode.CancellationToken,
): Promise<void> {
  if (copy && copy.scheme !== 'file')
    throw new Error(`Cannot save to ${copy.toString(true)}: it is not on a disk.`);
  if (copy?.fsPath === document.address.uri.fsPath && !isFile(document.address)) {
    throw new Error(`Cannot save ${document.title} over the file that it comes from. Choose another name.`);
  }
  await document.request((id) =>
    withProgress(
      plain(`Saving ${document.title}`),
      (options) => server.request('ties/save', { id, uri: copy?.toString(), overwrite }, options),
      token,
    ),
  );
}

function isStillThere({ info }: TieDocument): boolean {
  return info?.file !== undefined && existsSync(vscode.Uri.parse(info.file).fsPath);
}

/** Saves. If another program has changed the file, the user merges, or chooses whose version stays. `needAnswer` may throw first. */
export async function save(
  server: Server,
  document: TieDocument,
  needAnswer: (reason: string) => void,
  token?: vscode.CancellationToken,
): Promise<void> {
  try {
    await write(server, document, {}, token);
  } catch (error) {
    const { code, message } = failureOf(error);
    if (code !== 'conflict') throw error;
    needAnswer('another program has changed it');
    const choice = await dialogOverWebview(
      `${document.title} was changed by another program.`,
      message,
      ...(isMergeable(document) && isStillThere(document) ? ['Merge'] : []),
      // A view of several files has no one file to copy.
      ...(document.info?.unsavedFiles ? [] : ['Save As…']),
      'Overwrite',
      'Discard My Edits',
    );
    if (!choice) throw error;
    if (choice === 'Merge') {
      if (await mergeDocument(server, document, { with: 'disk' })) return;
      throw new vscode.CancellationError();
    }
    if (choice === 'Overwrite') return write(server, document, { overwrite: true }, token);
    if (choice === 'Save As…') {
      const { file } = await document.tie();
      const copy = await vscode.window.showSaveDialog({
        defaultUri: file ? vscode.Uri.parse(file) : undefined,
      });
      if (!copy) throw error;
      if (file && copy.fsPath === vscode.Uri.parse(file).fsPath)
        return write(server, document, { overwrite: true }, token);
      await write(server, document, { copy }, token);
      void vscode.commands.executeCommand('vscode.open', copy, { preview: false });
    }
    await document.revert();
  }
}

/** For hot exit. The backup holds the edits alone. */
export async function backUp(
  server: Server,
  document: TieDocument,
  destination: vscode.Uri,
  token: vscode.CancellationToken,
): Promise<vscode.CustomDocumentBackup> {
  const file = vscode.Uri.file(destination.fsPath);
  await mkdir(dirname(file.fsPath), { recursive: true });
  await server.request('ties/backup', { id: (await document.tie()).id, uri: file.toString() }, { token });
  return {
    id: file.toString(),
    delete: () => {
      removeBackup(file).catch((error: Error) => server.log.debug(error.message));
    },
  };
}

/** Shows a page's failure. A character that the file's encoding lacks comes with an offer to convert it; true if that was done. */
export async function showEditFailure(
  server: Server,
  document: TieDocument,
  { message, code }: EditorRequests['editor/fail'][0],
): Promise<boolean> {
  const offers = code === 'unencodable' ? ['Save as UTF-8'] : [];
  if (!(await vscode.window.showErrorMessage(plain(withShortPaths(message)), ...offers))) return false;
  const { id } = await document.tie();
  await withProgress(plain(`Saving ${document.title} as UTF-8`), (options) =>
    server.request('ties/convert', { id }, options),
  );
  const { encoding, ...options } = document.reading.options ?? {};
  if (encoding) await document.reopen({ ...document.reading, options });
  return true;
}
